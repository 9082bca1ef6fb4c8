import type { Knowledge } from '../../graphql/knowledge.js';
import { ErgoqlError } from '../../logic/errors.js';

/** Counts the open subscriptions, each of which is answered again after every write. */
export class SubscriptionLimit {
  open = 0;

  constructor(private readonly most: number | false) {}

  over(knowledge: Knowledge): Knowledge {
    return { ...knowledge, watch: (listener) => this.take(() => knowledge.watch(listener)) };
  }

  private take(watch: () => () => void): () => void {
    if (this.most !== false && this.open >= this.most) {
      const message = `The server has ${this.most} open subscriptions (limits.maxSubscriptions).`;
      throw new ErgoqlError('LIMIT_EXCEEDED', message);
    }
    const stop = watch();
    this.open++;
    return () => {
      this.open--;
      stop();
    };
  }
}
