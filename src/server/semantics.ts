import { badInput, ErgoqlError } from '../logic/errors.js';
import { type Predicate, partsOf } from '../logic/facts.js';
import { BUILT_IN_PREDICATES } from '../logic/signature.js';
import type { Iri } from '../logic/terms.js';
import type { Semantics } from '../reasoning/reasoner.js';
import { noMeaning } from '../reasoning/repairs/meaning.js';
import type { Names } from '../syntax/names.js';
import type { Options } from './options.js';

/** Turns the names in the options into predicates, and refuses settings that contradict. */
export function semanticsOf(options: Options, names: Names): Semantics {
  const classes = (key: string, list: readonly string[]): Iri[] =>
    list.map((name) => inOption(key, () => names.predicate(name, 1)));
  const closed = options.closed.flatMap((name) => inOption('closed', () => called(name, names)));
  const minimize = new Set(classes('minimize', options.minimize));
  const fixed = new Set(classes('fixed', options.fixed));
  const prefer = options.prefer.map((pair) => classes('prefer', pair) as [Iri, Iri]);

  const refuse = (iri: Iri | undefined, fault: string): void => {
    if (iri !== undefined) throw badInput(`The class ${names.shorten(iri)} ${fault}.`);
  };
  const both = [...fixed].find((iri) => minimize.has(iri));
  refuse(both, 'is in both "minimize" and "fixed"');
  const stray = prefer.flat().find((iri) => !minimize.has(iri));
  refuse(stray, 'is in "prefer", so it must be in "minimize" too');
  refuse(onCycle(prefer), 'comes before itself in "prefer"');
  if (options.repairs && options.resilient)
    throw noMeaning('with "resilient"', 'a plan must hold for the facts as they are given');

  return {
    uniqueNames: options.uniqueNames,
    closed: [...new Set(closed)],
    minimize: [...minimize],
    fixed: [...fixed],
    prefer,
    ...(options.repairs && { repairs: options.repairs }),
  };
}

/** A punned name stands for its predicates of every arity. */
function called(name: string, names: Names): Predicate[] {
  const iri = names.predicate(name);
  const known = [...names.signature.predicates, ...BUILT_IN_PREDICATES];
  return known.filter((key) => partsOf(key).iri === iri);
}

function inOption<Result>(key: string, resolve: () => Result): Result {
  try {
    return resolve();
  } catch (error) {
    if (!(error instanceof ErgoqlError)) throw error;
    throw new ErgoqlError(error.code, `In the option "${key}": ${error.message}`, { option: key });
  }
}

function onCycle(pairs: readonly (readonly [Iri, Iri])[]): Iri | undefined {
  const successors = new Map<Iri, Iri[]>();
  for (const [from, to] of pairs) if (!successors.get(from)?.push(to)) successors.set(from, [to]);
  return [...successors.keys()].find((start) => {
    const reached = new Set(successors.get(start));
    for (const iri of reached) for (const next of successors.get(iri) ?? []) reached.add(next);
    return reached.has(start);
  });
}
