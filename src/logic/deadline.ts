/** Thrown inside a computation when its deadline has passed, and caught where rows are returned. */
export class OutOfTime extends Error {}

/** When a request's reasoning must stop: at a time, or when its client has gone. */
export class Deadline {
  static readonly NEVER = new Deadline(Number.POSITIVE_INFINITY);

  /** `at` is in milliseconds since the epoch, which means the same in every thread. */
  constructor(
    readonly at: number,
    readonly signal?: AbortSignal,
  ) {}

  static after(milliseconds: number | false, signal?: AbortSignal): Deadline {
    const span = milliseconds === false ? Number.POSITIVE_INFINITY : milliseconds;
    return new Deadline(Date.now() + span, signal);
  }

  get remaining(): number {
    return this.signal?.aborted ? 0 : Math.max(0, this.at - Date.now());
  }

  check(): void {
    if (this.remaining === 0) throw new OutOfTime();
  }
}

/** Undefined if the work takes longer. */
export async function within<Result>(
  milliseconds: number,
  work: Promise<Result>,
): Promise<Result | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(resolve, milliseconds, undefined);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
