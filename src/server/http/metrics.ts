import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Exchange } from './exchange.js';

/** Read when the metrics are asked for. */
export interface Gauges {
  running(): number;
  subscriptions(): number;
  /** Undefined while the store is unavailable. */
  revision(): Promise<number | undefined>;
}

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/** No label takes its values from a client or from the ontology, so the series stay few. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly durations = new Histogram({
    name: 'ergoql_request_duration_seconds',
    help: 'Time until the response begins.',
    labelNames: ['route', 'operation', 'status'],
    buckets: BUCKETS,
    registers: [this.registry],
  });
  private readonly errors = new Counter({
    name: 'ergoql_errors_total',
    help: 'Responses with an error of this code.',
    labelNames: ['code'],
    registers: [this.registry],
  });
  private readonly questions = new Histogram({
    name: 'ergoql_reasoning_duration_seconds',
    help: 'Time for one question to the reasoner, by the tier that answered it.',
    labelNames: ['tier'],
    buckets: BUCKETS,
    registers: [this.registry],
  });

  constructor({ running, subscriptions, revision }: Gauges) {
    this.gauge('ergoql_requests_running', 'Requests that have no response yet.', running);
    this.gauge('ergoql_subscriptions_open', 'Open subscriptions.', subscriptions);
    this.gauge('ergoql_store_up', '1 if the store answers.', async () =>
      Number((await revision()) !== undefined),
    );
    this.gauge('ergoql_revision', 'The revision of the facts.', revision);
    this.gauge('process_resident_memory_bytes', 'Resident memory.', process.memoryUsage.rss);
  }

  noteRequest(
    { route, operation = 'none', errors = [] }: Exchange,
    status: number,
    ms: number,
  ): void {
    this.durations.observe({ route, operation, status }, ms / 1000);
    for (const code of errors) this.errors.inc({ code });
  }

  noteQuestion(tier: string, ms: number): void {
    this.questions.observe({ tier }, ms / 1000);
  }

  async response(): Promise<Response> {
    const headers = { 'content-type': this.registry.contentType };
    return new Response(await this.registry.metrics(), { headers });
  }

  private gauge(
    name: string,
    help: string,
    read: () => number | Promise<number | undefined>,
  ): void {
    new Gauge({
      name,
      help,
      registers: [this.registry],
      async collect() {
        const value = await read();
        if (value !== undefined) this.set(value);
      },
    });
  }
}
