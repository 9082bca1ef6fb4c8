import type { Iri } from '../logic/terms.js';
import type { ClassModel, Model } from './model/model.js';

export interface Example {
  readonly title: string;
  readonly query: string;
}

/** Queries that are valid for any ontology. They use the first favourite that the schema shows. */
export function exampleQueries(model: Model, favourites: readonly Iri[]): Example[] {
  const classes = [...model.classes.values()];
  const type =
    favourites
      .map((iri) => model.classes.get(iri))
      .find((found) => found && found !== model.thing) ??
    classes[1] ??
    model.thing;
  return [members(type), ...filtered(type), rules(type)];
}

function members({ name, list, fields }: ClassModel): Example {
  const values = fields.filter((field) => field.kind === 'data').slice(0, 2);
  const links = fields.filter((field) => field.kind === 'object' && !field.inverse).slice(0, 1);
  const lines = [
    ...['id', 'label', 'types', ...values.map((field) => field.name)],
    ...links.map((field) => `${field.name}(first: 3) { atLeast nodes { id } }`),
  ];
  return {
    title: 'Members',
    query: `# Every ${name}, asserted or inferred. The other tabs have more examples.
query Members {
  ${list}(first: 10) {
    totalCount
    complete
    nodes {
      ${lines.join('\n      ')}
    }
  }
}
`,
  };
}

function filtered({ list, fields }: ClassModel): Example[] {
  const link = fields.find((field) => field.kind === 'object');
  if (!link) return [];
  const query = `# A filter is met by what must exist, even if nobody knows its name.
query Filter {
  ${list}(where: { ${link.name}: { some: {} } }, first: 10) {
    totalCount
    nodes {
      id
      ${link.name}(first: 3) { atLeast totalCount }
    }
  }
}
`;
  return [{ title: 'Filter', query }];
}

function rules({ iri }: ClassModel): Example {
  return {
    title: 'Reasoner',
    query: `# Questions that no class field can ask stand under "reasoner".
query Reasoner {
  reasoner {
    consistent { holds }
    answer(query: ${JSON.stringify(`q(?x) :- <${iri}>(?x).`)}, first: 10) {
      complete
      rows { values }
    }
  }
}
`,
  };
}
