import { badInput, ErgoqlError } from '../logic/errors.js';
import { type Predicate, partsOf } from '../logic/facts.js';
import { BUILT_IN_PREDICATES } from '../logic/signature.js';
import type { Iri } from '../logic/terms.js';
import type { Resilience, Semantics } from '../reasoning/reasoner.js';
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
  const resilient = resilienceOf(options, names);

  return {
    uniqueNames: options.uniqueNames,
    closed: [...new Set(closed)],
    minimize: [...minimize],
    fixed: [...fixed],
    prefer,
    ...(options.repairs && { repairs: options.repairs }),
    ...(resilient && { resilient }),
  };
}

function resilienceOf(options: Options, names: Names): Resilience | undefined {
  const { resilient } = options;
  if (!resilient) return undefined;
  if (options.repairs)
    throw noMeaning('with "resilient"', 'a plan must hold for the facts as they are given');
  const refuse = (what: string, why: string): never => {
    throw badInput(`"resilient" has no defined meaning with ${what}: ${why}.`);
  };
  if (options.closed.length > 0) refuse('"closed"', 'list a closed predicate under "output"');
  for (const key of ['minimize', 'fixed'] as const) {
    if (options[key].length > 0) refuse(`"${key}"`, 'a plan must hold in every model');
  }
  if (!options.uniqueNames) refuse('"uniqueNames: false"', 'its rules tell objects apart by name');

  const [output, open] = (['output', 'open'] as const).map((role) => [
    ...new Set(
      resilient[role].flatMap((n) => inOption(`resilient.${role}`, () => called(n, names))),
    ),
  ]);
  const nameOf = (key: Predicate): string => names.shorten(partsOf(key).iri);
  const both = output.find((key) => open.includes(key));
  if (both) throw badInput(`${nameOf(both)} is in both "resilient.output" and "resilient.open".`);
  const builtIn = [...output, ...open].find((key) => BUILT_IN_PREDICATES.has(key));
  if (builtIn) throw badInput(`${nameOf(builtIn)} is built in, so "resilient" cannot list it.`);
  return { output, open };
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
