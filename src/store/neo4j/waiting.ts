import { type Deadline, OutOfTime } from '../../logic/deadline.js';

/** Settles as `work` does, or throws `OutOfTime` when the deadline passes or its client leaves. */
export function until<Value>(work: Promise<Value>, deadline?: Deadline): Promise<Value> {
  if (!deadline) return work;
  const { promise, resolve, reject } = deferred<Value>();
  const leave = (): void => reject(new OutOfTime());
  deadline.signal?.addEventListener('abort', leave);
  orFail(work, deadline.remaining, () => new OutOfTime()).then(resolve, reject);
  return promise.finally(() => deadline.signal?.removeEventListener('abort', leave));
}

export function orFail<Value>(
  work: Promise<Value>,
  milliseconds: number,
  reason: () => Error,
): Promise<Value> {
  if (milliseconds >= 2 ** 31) return work;
  const { promise, resolve, reject } = deferred<Value>();
  const timer = setTimeout(() => reject(reason()), milliseconds);
  work.then(resolve, reject);
  return promise.finally(() => clearTimeout(timer));
}

export function deferred<Value>(): {
  promise: Promise<Value>;
  resolve(value: Value): void;
  reject(reason: unknown): void;
} {
  let [resolve, reject] = [(_: Value): void => {}, (_: unknown): void => {}];
  const promise = new Promise<Value>((...settlers) => {
    [resolve, reject] = settlers;
  });
  return { promise, resolve, reject };
}
