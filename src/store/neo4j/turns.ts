/** Runs tasks one after another. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Value>(task: () => Promise<Value>): Promise<Value> {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }
}

/**
 * Runs a task one call at a time. Callers that come while it runs share the next call, so each
 * gets a result that was begun after it asked, or the failure of the call before.
 */
export function shared<Value>(task: () => Promise<Value>): () => Promise<Value> {
  let running: Promise<Value> | undefined;
  let next: Promise<Value> | undefined;
  const call = (): Promise<Value> => {
    if (running) {
      next ??= running.then(call);
      return next;
    }
    running = task().finally(() => {
      [running, next] = [undefined, undefined];
    });
    return running;
  };
  return call;
}
