import { z } from 'zod';
import { badInput } from '../../../logic/errors.js';
import { didYouMean } from '../../../logic/suggest.js';

function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `has the unknown key "${issue.keys[0]}".${didYouMean(issue.keys[0], Object.keys(shape))}`
        : 'must be a map of keys to values.',
  });
}

const text = z.string('must be a text.').min(1, 'must not be empty.');
const names = z.record(z.string(), text, 'must be a map of names to texts.').default({});
const label = z.preprocess(
  (value) => (typeof value === 'string' ? { class: value } : value),
  section({ class: text, id: text.optional() }),
);
const common = {
  writable: z.boolean('must be true or false.').default(false),
  refreshMs: z.number('must be a number.').min(0, 'must not be negative.').default(1000),
};

const neosemantics = section({ kind: z.literal('neosemantics'), ...common });
const graph = section({
  kind: z.literal('graph'),
  namespace: text.regex(/^[a-z][\w+.-]*:\S*[#/:]$/i, 'must be an IRI that ends in #, / or :.'),
  labels: z
    .record(z.string(), label, 'must be a map of labels to classes.')
    .refine((labels) => Object.keys(labels).length > 0, 'must name at least one label.'),
  types: names,
  keys: names,
  ...common,
});
const schema = z.discriminatedUnion(
  'kind',
  [neosemantics, graph],
  'must be neosemantics or graph.',
);

export type LayoutOptions = z.output<typeof schema>;
export type GraphMapping = z.output<typeof graph>;

/** Reads `store.layout`. A bare word is its `kind`. */
export function parseLayout(value: unknown): LayoutOptions {
  const result = schema.safeParse(typeof value === 'string' ? { kind: value } : value);
  if (result.success) return result.data;
  const { issues } = result.error;
  const { path, message } = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  throw badInput(`The option ${['store.layout', ...path].join('.')} ${message}`);
}
