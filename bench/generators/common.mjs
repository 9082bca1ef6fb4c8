export const NAMESPACE = 'http://example.org/bench#';

export const times = (length, make) => Array.from({ length }, (_, index) => make(index));

/** Gives `below(n)`, a repeatable random integer under n (Park and Miller 1988). */
export function seeded(seed = 2) {
  let state = seed;
  return (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
}

/** Writes axioms in functional syntax and facts in Turtle, and gives a gateway's options. */
export function writeKnowledge(context, name, { axioms, turtle, settings }) {
  const prefixes = `Prefix(:=<${NAMESPACE}>) Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)`;
  const data = turtle && `@prefix : <${NAMESPACE}> .\n${turtle.join('\n')}\n`;
  return {
    ontology: [context.file(`${name}.ofn`, `${prefixes}\nOntology(\n${axioms}\n)\n`)],
    data: data ? [context.file(`${name}.ttl`, data)] : [],
    prefixes: { '': NAMESPACE },
    ...settings,
  };
}
