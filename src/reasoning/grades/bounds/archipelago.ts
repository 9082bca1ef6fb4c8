import type { Deadline } from '../../../logic/deadline.js';
import { predicate, predicateOf } from '../../../logic/facts.js';
import type { Query } from '../../../logic/rules.js';
import { Mentions } from '../../../logic/signature.js';
import { SAME_AS, THING } from '../../../logic/vocabulary.js';
import { memoise } from '../../normal/graph.js';
import { KnowledgeBase } from '../../plan/knowledge-base.js';
import { individualsOf } from '../../questions/possible.js';
import { only } from '../../repairs/parts.js';
import { factsOf } from '../../repairs/regions.js';
import { pause, Undecided } from '../../repairs/turns.js';
import { loadHighs } from '../../solvers/linear.js';
import { isCrisp, unsigned } from '../graded-facts.js';
import { individualsIn } from '../overlay.js';
import { Group, type Setting } from './group.js';
import { type Island, membersIn, merged, NOBODY, type Renamed, renamed, split } from './islands.js';
import { Labels } from './labels.js';
import type { Aim } from './oracle.js';
import { hasIslands, holdsByIslands, isGround, staysAtHome } from './reach.js';
import type { Worlds } from './worlds.js';

/** The islands of a knowledge base for one query, and a linear program for each shape of island. */
export class Archipelago {
  private readonly groups = new Map<string, Promise<Group>>();
  private readonly values = memoise((_?: Aim) => new Map<string, number | undefined>());
  private readonly islands: ReadonlyMap<number, Island>;
  /** Those that the query names. */
  private readonly asked: readonly number[];
  private readonly pinned: ReadonlySet<number>;
  /** For each weighted rule, the members that an island needs for it to apply. */
  private readonly homes: readonly (readonly number[])[];
  /** Where the query of a row can be matched. */
  private readonly reach: 'home' | 'any island' | 'everywhere';

  private constructor(
    private readonly worlds: Worlds,
    private readonly whole: Island,
    query: Query,
    private readonly setting: Setting,
  ) {
    const { loose } = worlds;
    const { dictionary } = loose.snapshot;
    const labels = new Labels(loose, query);
    const { theory } = loose.contents;
    const rules = theory.rules.map((rule) => labels.rule(rule));
    const outline = {
      program: loose.program,
      contents: { ...loose.contents, theory: { ...theory, rules } },
    };
    const bare = { ...query, rules: query.rules.map((rule) => labels.rule(rule)) };
    const named = ({ rules }: Query): number[] =>
      membersIn(
        rules.map(({ head, body }) => ({ head: head.filter(({ args }) => args.length > 0), body })),
        dictionary,
      );
    const inTheory = loose.program.individuals.map((iri) => dictionary.encode(iri));
    this.asked = named(bare);
    this.pinned = new Set([...inTheory, ...named(query)]);
    this.homes = worlds.rules.map((rule) => membersIn([labels.rule(rule)], dictionary));
    const startsWithValue = [...whole.facts, ...whole.weighted].some(
      ({ row }) => row.length > 0 && dictionary.sortOf(row[0]) === 'literal',
    );
    const ties = rules.filter(isGround).map((rule) => membersIn([rule], dictionary));
    const isSplit =
      !startsWithValue && hasIslands(outline) && ties.every(({ length }) => length > 0);
    this.islands = isSplit ? split(whole, ties, labels, dictionary) : new Map([[NOBODY, whole]]);
    if (isSplit && staysAtHome(outline, bare)) this.reach = 'home';
    else this.reach = isSplit && holdsByIslands(outline, bare) ? 'any island' : 'everywhere';
  }

  static async open(worlds: Worlds, query: Query, deadline: Deadline): Promise<Archipelago> {
    const { base, loose, weighted, rules } = worlds;
    const names = new Mentions();
    for (const axiom of base.contents.theory.axioms) names.axiom(axiom);
    for (const rule of [...base.contents.theory.rules, ...query.rules]) names.rule(rule);
    const matters = (key: string): boolean =>
      names.predicates.has(unsigned(key)) || (isCrisp(key) && key !== predicate(THING, 1));
    const facts = await factsOf(
      base,
      [...base.snapshot.predicates.keys()].filter(matters),
      deadline,
    );
    const named = [...names.individuals].map((iri) => base.snapshot.dictionary.encode(iri));
    const members = [...new Set([...(await individualsOf(loose)), ...named, NOBODY])];
    const atoms = rules
      .flatMap(({ head, body }) => [...head, ...body])
      .filter((part) => part.kind === 'atom');
    const keys = [...weighted.map((fact) => fact.predicate), ...atoms.map(predicateOf)];
    if (base.program.hasAliases) keys.push(predicate(SAME_AS, 2));
    const weights = { keys: [...new Set([...new Set(keys)].map(unsigned))], rules };
    const setting = { highs: await loadHighs(), weights, deadline };
    return new Archipelago(worlds, { members, facts, weighted }, query, setting);
  }

  async isFeasible(): Promise<boolean> {
    for (const island of new Set(this.islands.values())) {
      if (island.weighted.length + this.worlds.rules.length === 0) continue;
      if ((await this.solve(island)) === undefined) return false;
    }
    return true;
  }

  /** The greatest probability that the query holds for the row, which `aim` asserts. */
  greatestTrue(aim: Aim, row: Int32Array): Promise<number> {
    const homes = [...row, ...this.asked].flatMap((code) => this.islands.get(code) ?? []);
    return this.greatest(
      this.reach === 'everywhere' ? this.whole : merged([...new Set(homes)]),
      aim,
      row,
    );
  }

  /** The same for its failing. The islands may as well all fail together, as far as each can. */
  async greatestFalse(aim: Aim, row: Int32Array): Promise<number> {
    if (this.reach !== 'any island') return this.greatestTrue(aim, row);
    let least = 1;
    for (const island of new Set(this.islands.values()))
      least = Math.min(least, await this.greatest(island, aim, row));
    return least;
  }

  /** Some distribution must fit. */
  private async greatest(island: Island, aim: Aim, row: Int32Array): Promise<number> {
    const value = await this.solve(island, aim, row);
    if (value === undefined) throw new Undecided('The weights fit too narrowly to be bounded.');
    return value;
  }

  private async solve(island: Island, aim?: Aim, row?: Int32Array): Promise<number | undefined> {
    await pause(this.setting.deadline);
    const pinned = island === this.whole ? new Set(island.members) : this.pinned;
    const standard = renamed(island, pinned, this.worlds.base.snapshot.dictionary);
    const target = aim && row && { aim, row: standard.rename(row) };
    const weights = standard.weighted.map(({ weight }) => weight);
    const numbers = weights.map(({ lower, upper }) => `${lower} ${upper}`);
    const [known, key] = [this.values(aim), `${standard.key}\n${target?.row} ${numbers}`];
    if (!known.has(key))
      known.set(key, await (await this.groupFor(standard)).greatest(weights, target));
    return known.get(key);
  }

  private groupFor({ key, members, facts, weighted }: Renamed): Promise<Group> {
    const known = this.groups.get(key);
    if (known) return known;
    const { base, loose, rules } = this.worlds;
    const mentioned = individualsIn([...facts, ...weighted], base.snapshot.dictionary);
    const individuals = Int32Array.from(new Set([...members, ...mentioned])).filter(
      (code) => code !== NOBODY,
    );
    const part = ({ contents }: KnowledgeBase, kept: Island['facts']): KnowledgeBase =>
      new KnowledgeBase({ ...contents, snapshot: only(contents.snapshot, kept, individuals) });
    const distinct = new Map([...facts, ...weighted].map((f) => [`${f.row} ${f.predicate}`, f]));
    const here = new Set(members);
    const applies = (index: number): boolean => this.homes[index].every((code) => here.has(code));
    const shape = {
      base: part(base, facts),
      loose: part(loose, [...distinct.values()]),
      members: here,
      facts: weighted,
      rules: [...rules.keys()].filter(applies),
    };
    const group = Group.open(shape, this.setting);
    this.groups.set(key, group);
    return group;
  }
}
