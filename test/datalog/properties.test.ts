import { describe, expect, it } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import { type Fact, type Predicate, partsOf, predicateOf } from '../../src/logic/facts.js';
import { variable } from '../../src/logic/terms.js';
import { Database, type Facts, type Table } from '../../src/reasoning/datalog/database.js';
import type { DatalogRule } from '../../src/reasoning/datalog/program.js';
import { MemoryDictionary } from '../../src/store/dictionary.js';
import { factsOver } from './facts.js';
import { NaiveModel, textOf } from './naive.js';
import { CHAIN, DERIVED, DOMAIN, INDIVIDUALS, Random, SAME } from './random.js';

const RUNS = Number(process.env.ERGOQL_TEST_RUNS ?? 40);
const { NEVER } = Deadline;

const keyOf = (fact: Fact): string => `${fact.predicate} ${textOf(fact.args)}`;

class Trial {
  readonly random: Random;
  readonly dictionary = new MemoryDictionary();
  readonly equality: Predicate | undefined;
  readonly facts: Fact[];
  readonly strata: DatalogRule[][];

  constructor(
    readonly seed: number,
    equality: boolean,
  ) {
    this.random = new Random(seed, equality);
    this.equality = equality ? SAME : undefined;
    this.facts = this.random.some(5, 30, () => this.random.fact());
    this.strata = this.random.strata();
  }

  stored(facts: readonly Fact[]): Facts {
    return factsOver(this.dictionary, facts);
  }

  database(facts = this.facts, strata = this.strata): Database {
    const options = { individuals: INDIVIDUALS, equality: this.equality };
    return new Database(this.stored(facts), strata.flat(), options);
  }

  model(facts = this.facts, strata = this.strata): NaiveModel {
    return new NaiveModel(facts, strata, DOMAIN, this.equality);
  }

  /** Each row with every alias in each column. */
  async texts(database: Database, { arity, size, data }: Table): Promise<string[]> {
    const { aliases } = await database.equalities(NEVER);
    const texts: string[] = [];
    for (let row = 0; row < size; row++) {
      let rows: number[][] = [[]];
      for (const code of data.subarray(row * arity, (row + 1) * arity)) {
        rows = rows.flatMap((start) => aliases(code).map((alias) => [...start, alias]));
      }
      for (const codes of rows)
        texts.push(textOf(codes.map((code) => this.dictionary.decode(code))));
    }
    return texts.sort();
  }

  /** Asks all at once for some predicates, whole or for some subjects. */
  async compare(database: Database, model: NaiveModel): Promise<void> {
    const questions = this.random.some(4, 12, async () => {
      const predicate = this.random.pick([...DERIVED.flat(), 'x:r/2', CHAIN, SAME]);
      const subjects =
        partsOf(predicate).arity > 0 && this.random.below(2)
          ? this.random.some(0, 3, () => this.random.pick(INDIVIDUALS))
          : undefined;
      const given = subjects && Int32Array.from(subjects, (iri) => this.dictionary.encode(iri));
      const table = await database.tuples(predicate, NEVER, given);
      const aliases = model.rows(SAME).filter(([a]) => subjects?.includes(a as string));
      const asked = subjects && [...subjects, ...aliases.map(([, b]) => b)];
      const rows = model.rows(predicate).filter(([first]) => asked?.includes(first) ?? true);
      const texts = await this.texts(database, table);
      expect(texts, `${predicate}, seed ${this.seed}`).toEqual(rows.map(textOf).sort());
    });
    await Promise.all(questions);
  }
}

describe.each([false, true])('against a naive evaluator, with equality %s', (equality) => {
  const property = (name: string, check: (trial: Trial) => Promise<void>) =>
    it(name, { timeout: 600_000 }, async () => {
      for (let seed = 0; seed < RUNS; seed++) await check(new Trial(seed, equality));
    });

  property('derives the same tuples', async (trial) => {
    const model = trial.model();
    const database = trial.database();
    await trial.compare(database, model);
    await trial.compare(database, model);
    await trial.compare(trial.database(), model);
  });

  property('extends a database and leaves it as it was', async (trial) => {
    const { random, strata, facts } = trial;
    const parent = trial.database();
    const before = trial.model();
    if (random.below(2)) await trial.compare(parent, before);
    const more = random.strata(2);
    const added = random.some(0, 3, () => random.fact());
    const stored = trial.stored(added);
    const tuples = new Map<Predicate, Table>();
    for (const [predicate, { count }] of stored.predicates) {
      const data = await stored.tuples(predicate);
      tuples.set(predicate, { arity: partsOf(predicate).arity, size: count, data });
    }
    const child = parent.extend(more.flat(), { tuples });
    const all = strata.map((rules, stratum) => [...rules, ...more[stratum]]);
    await trial.compare(child, trial.model([...facts, ...added], all));
    await trial.compare(parent, before);
    const delta = { added: [], removed: facts.filter((fact) => predicateOf(fact) === 'x:r/2') };
    const left = facts.filter((fact) => !delta.removed.includes(fact));
    const next = child.advance(trial.stored(left), delta);
    await trial.compare(next, trial.model([...left, ...added], all));
  });

  property('follows changes, from any version, and keeps old versions right', async (trial) => {
    const { random } = trial;
    const versions = [{ facts: trial.facts, database: trial.database(), model: trial.model() }];
    await trial.compare(versions[0].database, versions[0].model);
    for (let step = 0; step < 5; step++) {
      const from = random.below(4) ? versions[step] : random.pick(versions);
      const present = new Set(from.facts.map(keyOf));
      const added = random.some(0, 4, () => random.fact()).filter((f) => !present.has(keyOf(f)));
      const removed = from.facts.filter(() => random.below(8) === 0);
      const gone = new Set(removed.map(keyOf));
      const facts = [...from.facts.filter((fact) => !gone.has(keyOf(fact))), ...added];
      const database = from.database.advance(trial.stored(facts), { added, removed });
      versions.push({ facts, database, model: trial.model(facts) });
      const asked = [versions[step + 1], random.pick(versions)].slice(random.below(4) ? 0 : 1);
      await Promise.all(asked.map((each) => trial.compare(each.database, each.model)));
    }
  });

  property('lists the instances of a rule', async (trial) => {
    const database = trial.database();
    const model = trial.model();
    for (const rule of trial.random.some(3, 3, () => trial.random.rule(2))) {
      const table = await database.instances(rule, NEVER);
      const terms = table.variables.map(variable);
      const expected = model.matches(rule.body).map((value) => textOf(terms.map(value)));
      expect(await trial.texts(database, table), `seed ${trial.seed}`).toEqual(expected.sort());
    }
  });
});
