import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Deadline, OutOfTime } from '../../logic/deadline.js';

/** A computation that yields what it must wait for, or nothing where it may be paused. */
export type Work<Value = void> = Generator<Task<unknown> | Promise<void> | undefined, Value, void>;

const SLICE_MS = 10;
const PATIENCE_MS = 50;

/**
 * Work that is done once, by whichever callers need it. One whose time is up just stops driving,
 * and the next goes on from there. Work that throws starts afresh when it is next driven.
 */
export class Task<Value> {
  done = false;
  value!: Value;
  private work?: Work<Value>;

  constructor(private start: (() => Work<Value>) | undefined) {}

  static of<Value>(value: Value): Task<Value> {
    const task = new Task<Value>(undefined);
    task.done = true;
    task.value = value;
    return task;
  }

  /** For use inside other work. The driver keeps the stack, so tasks may nest to any depth. */
  *result(): Work<Value> {
    while (!this.done) yield this;
    return this.value;
  }

  async run(deadline: Deadline): Promise<Value> {
    if (this.done) return this.value;
    deadline.check();
    const stack: Task<unknown>[] = [this];
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const awaited = top.step();
      if (top.done) stack.pop();
      else if (awaited instanceof Task) stack.push(awaited);
      else if (awaited) await patiently(awaited, deadline);
      if (!this.done && sliceIsOver()) {
        await nextTurn();
        deadline.check();
      }
    }
    return this.value;
  }

  private step(): Task<unknown> | Promise<void> | undefined {
    if (!this.start) return undefined;
    const work = this.work ?? this.start();
    this.work = undefined;
    const next = work.next();
    if (!next.done) {
      this.work = work;
      return next.value;
    }
    this.done = true;
    this.value = next.value;
    this.start = undefined;
    return undefined;
  }
}

export function* awaiting<Value>(promise: Promise<Value>): Work<Value> {
  let outcome: PromiseSettledResult<Value> | undefined;
  const settled = Promise.allSettled([promise]).then((outcomes) => {
    outcome = outcomes[0];
  });
  while (!outcome) yield settled;
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}

/** All drivers share one slice, so that many short runs in a row give the event loop a turn too. */
let sliceEnd: number | undefined;

function sliceIsOver(): boolean {
  const now = performance.now();
  if (sliceEnd !== undefined) return now > sliceEnd;
  sliceEnd = now + SLICE_MS;
  setImmediate(() => {
    sliceEnd = undefined;
  });
  return false;
}

function patiently(promise: Promise<void>, deadline: Deadline): Promise<void> {
  return new Promise((resolve, reject) => {
    const watch = setInterval(() => {
      if (deadline.remaining > 0) return;
      clearInterval(watch);
      reject(new OutOfTime());
    }, PATIENCE_MS);
    promise.then(() => {
      clearInterval(watch);
      resolve();
    });
  });
}
