import type { Deadline } from '../../logic/deadline.js';
import { shrink } from '../horn/supports.js';
import { type GroundRule, literalsOf, NO_HEAD } from './game.js';
import type { Part } from './parts.js';
import { type Copy, cyclesOf, StableSolver } from './stable.js';

/** Solver calls for shrinking covers: at first, and for each cover. They are saved up until enough. */
const FIRST_CALLS = 32;
const CALLS_PER_COVER = 4;

/** Finds a part's response to an environment, and the other environments that its choices serve. */
export class Responder {
  private readonly responses = new StableSolver();
  private readonly failures = new StableSolver();
  private readonly program: Copy;
  private readonly audit: Copy;
  private readonly choices: readonly number[];
  private readonly failure: number;
  private spareCalls = FIRST_CALLS;

  /** Atoms above `atoms` are free for its own use. */
  constructor(
    private readonly part: Part,
    private readonly atoms: number,
  ) {
    this.failure = 2 * atoms + 1;
    const { rules, choices } = auditOf(part, (atom) => atom + atoms, this.failure);
    this.choices = choices;
    this.program = this.responses.add(part.rules);
    this.audit = this.failures.add(rules);
  }

  /** Open literals of the world under which there is always a response. Undefined if it has none. */
  cover(
    plan: ReadonlySet<number>,
    world: ReadonlySet<number>,
    deadline: Deadline,
  ): readonly number[] | undefined {
    const { program, audit, responses, failures } = this;
    const [planned, met] = [literalsOf(this.part.outputs, plan), literalsOf(this.part.open, world)];
    if (!responses.solve([...planned, ...met].map(program.literal), deadline)) return undefined;
    const chosen = this.choices.map((atom) =>
      responses.sat.value(program.literal(atom)) ? atom : -atom,
    );
    const guesses = [...planned, ...chosen].map((each) => each + Math.sign(each) * this.atoms);
    const fixed = [...guesses, this.failure].map(audit.literal);
    const serves = (literals: readonly number[]): boolean =>
      !failures.solve([...fixed, ...literals.map(audit.literal)], deadline);
    if (!serves(met)) throw new Error('A response does not serve its own environment.');
    const used = met.filter((literal) => failures.sat.failed(audit.literal(literal)));
    this.spareCalls += CALLS_PER_COVER;
    if (this.spareCalls < used.length) return used;
    // Shrinking is free if it halves the cover.
    const fewest = shrink(used, serves);
    this.spareCalls -= Math.max(0, 2 * fewest.length - used.length);
    return fewest;
  }

  dispose(): void {
    this.responses.sat.dispose();
    this.failures.sat.dispose();
  }
}

/**
 * A stratified program that replays a response in any environment. It reads the plan, and each atom
 * under a recursive `not`, from a guess, and works the rest out afresh. It derives `failure` unless
 * the result is a stable model with just the planned outputs.
 */
function auditOf(
  part: Part,
  guessOf: (atom: number) => number,
  failure: number,
): { rules: GroundRule[]; choices: number[] } {
  const outputs = new Set(part.outputs);
  const heads = new Set(part.rules.map(({ head }) => head));
  const cycles = cyclesOf(part.rules, (literal) => !outputs.has(-literal));
  const choices = new Set<number>();
  const rules: GroundRule[] = [{ head: failure, body: [failure] }];
  const fail = (...body: number[]): number => rules.push({ head: failure, body });
  const guess = (literal: number): number => Math.sign(literal) * guessOf(Math.abs(literal));
  const isPlanned = (literal: number): boolean =>
    outputs.has(-literal) || (outputs.has(literal) && !heads.has(literal));
  for (const rule of part.rules) {
    const { head } = rule;
    const body = rule.body.map((literal) => (isPlanned(literal) ? guess(literal) : literal));
    if (head === NO_HEAD) {
      fail(...body);
      continue;
    }
    const chosen = body.filter((literal) => cycles.get(-literal) === cycles.get(head));
    const replayed = body.map((literal) => (chosen.includes(literal) ? guess(literal) : literal));
    rules.push({ head, body: replayed });
    if (chosen.length > 0) fail(...body, -head);
    for (const literal of chosen) {
      choices.add(-literal);
      fail(...replayed, -literal);
    }
  }
  for (const atom of part.outputs.filter((each) => heads.has(each))) {
    fail(atom, -guessOf(atom));
    fail(-atom, guessOf(atom));
  }
  return { rules, choices: [...choices] };
}
