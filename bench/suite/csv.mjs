import { writeKnowledge } from '../generators/common.mjs';
import { library } from '../generators/library.mjs';
import { answerAll } from '../harness/ergoql.mjs';
import { race } from '../harness/measure.mjs';

const ROWS = 50_000;

export const csv = {
  name: 'csv',
  about: 'A CSV file of 50,000 rows, against the same facts in Turtle.',
  async *run(context) {
    const { axioms, turtle, csv, queries } = library(ROWS);
    const options = writeKnowledge(context, 'library', { axioms, turtle: turtle.slice(0, ROWS) });
    const data = [context.file('books.csv', csv)];
    const [ours, theirs] = await race(context, [
      { name: 'CSV', run: () => answerAll(context, { ...options, data }, queries) },
      { name: 'Turtle', run: () => answerAll(context, options, queries) },
    ]);
    yield { work: '50,000 rows of CSV, load and queries', ours, theirs };
  },
};
