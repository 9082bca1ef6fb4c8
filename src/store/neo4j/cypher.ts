/**
 * A label, type or key as Cypher text. The parser reads `\u0060` as a backtick even between
 * backticks, so a backslash is itself written as such an escape.
 */
export function quote(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name)) return name;
  return `\`${name.replaceAll('`', '``').replaceAll('\\', '\\u005C')}\``;
}

export function anyName(names: readonly string[]): string {
  return [...new Set(names)].map(quote).join('|');
}

/** The values of one statement. They never enter its text, so its plan is reused. */
export class Parameters {
  #count = 0;

  constructor(
    private readonly prefix = 'p',
    readonly values: Record<string, unknown> = {},
  ) {}

  add(value: unknown): string {
    const name = this.prefix + this.#count++;
    this.values[name] = value;
    return `$${name}`;
  }
}

export function and(conditions: readonly string[]): string {
  return join(conditions, ' AND ', 'true', 'false');
}

export function or(conditions: readonly string[]): string {
  return join(conditions, ' OR ', 'false', 'true');
}

export function not(condition: string): string {
  return condition === 'true' ? 'false' : condition === 'false' ? 'true' : `NOT (${condition})`;
}

export function where(conditions: readonly string[]): string {
  const condition = and(conditions);
  return condition === 'true' ? '' : ` WHERE ${condition}`;
}

function join(all: readonly string[], word: string, neutral: string, decisive: string): string {
  if (all.includes(decisive)) return decisive;
  const parts = [...new Set(all)].filter((part) => part !== neutral);
  return parts.length > 1 ? `(${parts.join(word)})` : (parts[0] ?? neutral);
}

/** Text of Cypher's for a string that is no value of a request. */
export function stringText(text: string): string {
  return JSON.stringify(text).replaceAll('\\\\', '\\u005C\\u005C');
}
