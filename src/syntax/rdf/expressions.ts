/** Tables 11 to 13 of "OWL 2 Mapping to RDF Graphs" (W3C 2012), read from right to left. */
import { badInput, type Position } from '../../logic/errors.js';
import { type Constant, type Iri, isLiteral } from '../../logic/terms.js';
import { ANY_LITERAL, RDFS, THING } from '../../logic/vocabulary.js';
import type { Content } from '../content.js';
import type { Kinds } from '../kinds.js';
import { checkNesting, FREE_PARTS, PARTS_PER_TRIPLE } from '../limits.js';
import { type Call, call, type Tree, unreadable } from '../owl/tree.js';
import { type Graph, isBlank, termOf } from './graph.js';
import { isDataRange } from './survey.js';

const SETS = new Map([
  ['owl:intersectionOf', 'IntersectionOf'],
  ['owl:unionOf', 'UnionOf'],
  ['owl:oneOf', 'OneOf'],
  ['owl:complementOf', 'ComplementOf'],
  ['owl:datatypeComplementOf', 'ComplementOf'],
]);

const RESTRICTIONS = new Map([
  ['owl:someValuesFrom', 'SomeValuesFrom'],
  ['owl:allValuesFrom', 'AllValuesFrom'],
  ['owl:hasValue', 'HasValue'],
  ['owl:hasSelf', 'HasSelf'],
  ['owl:minCardinality', 'MinCardinality'],
  ['owl:maxCardinality', 'MaxCardinality'],
  ['owl:cardinality', 'ExactCardinality'],
  ['owl:minQualifiedCardinality', 'MinCardinality'],
  ['owl:maxQualifiedCardinality', 'MaxCardinality'],
  ['owl:qualifiedCardinality', 'ExactCardinality'],
]);

const EXPRESSION_TYPES =
  /^(owl:(Class|Restriction|DataRange|ObjectProperty)|rdfs:(Class|Datatype)|rdf:List|swrl:AtomList)$/;

/** Whether a triple with this predicate says which class or data range its subject is. */
export function isDefinition(key: string): boolean {
  return SETS.has(key) || RESTRICTIONS.has(key) || key === 'owl:onDatatype';
}

/** Builds the trees that nodes stand for, and uses up their triples. */
export class Nodes {
  private readonly open = new Set<Iri>();
  private at: Position = {};
  private size = 0;

  constructor(
    readonly graph: Graph,
    readonly kinds: Kinds,
    private readonly content: Content,
  ) {}

  call(name: string, ...args: (Tree | Tree[])[]): Call {
    return call(name, this.at, args.flat());
  }

  /** Starts on the next axiom. */
  moveTo(at: Position): void {
    this.at = at;
  }

  /** A class expression, or a data range. */
  set(node: Constant, data: boolean): Tree {
    if (typeof node !== 'string') return node;
    if (node === `${RDFS}Resource`) return data ? ANY_LITERAL : THING;
    if (!isBlank(node)) {
      const { kinds } = this;
      const isClass = node === THING || kinds.is('class', node);
      const misplaced = data !== kinds.is('datatype', node) && data === isClass;
      return misplaced
        ? this.unreadable(
            `it has a ${data ? 'class' : 'datatype'} in the place of a ${data ? 'datatype' : 'class'}`,
            node,
          )
        : node;
    }
    if (this.open.has(node)) return this.unreadable('an expression contains itself', node);
    const definitions = this.graph.about(node).filter(({ key }) => isDefinition(key));
    if (definitions.length !== 1) {
      return this.unreadable(
        `a blank node in it has ${definitions.length ? 'several definitions' : 'no definition'}`,
        node,
      );
    }
    checkNesting(this.open.add(node).size, this.at);
    this.consume(node);
    const tree = this.definition(node, definitions[0].key, definitions[0].object, data);
    this.open.delete(node);
    return tree;
  }

  /** What one defining triple says that the node is. */
  definition(node: Iri, key: string, object: Constant, data: boolean): Tree {
    this.grow(1);
    this.graph.take(node, key);
    const sort = data ? 'Data' : 'Object';
    const name = SETS.get(key);
    if (name === 'ComplementOf') return this.call(sort + name, this.set(object, data));
    if (name === 'OneOf')
      return this.call(
        sort + name,
        this.list(object, (item) => item),
      );
    if (name)
      return this.call(
        sort + name,
        this.list(object, (item) => this.set(item, data)),
      );
    if (key !== 'owl:onDatatype') return this.restriction(node, key, object);
    const facets = this.list(this.only(node, 'owl:withRestrictions'), (item) => this.facet(item));
    return this.call('DatatypeRestriction', object, facets);
  }

  property(node: Constant | undefined): Tree {
    if (node === undefined) return this.unreadable('a property is missing or given twice');
    if (!isBlank(node)) {
      return termOf(node)
        ? this.unreadable('it uses the built-in vocabulary as a property', node)
        : node;
    }
    const inverse = this.only(node, 'owl:inverseOf');
    if (inverse === undefined || isBlank(inverse))
      return this.unreadable('a property is a blank node', node);
    this.consume(node);
    return this.call('ObjectInverseOf', this.property(inverse));
  }

  isData(property: Constant | undefined): boolean {
    return typeof property === 'string' && !isBlank(property) && this.kinds.isData(property);
  }

  /** Whether a property is a data property where it has this value, which may be a set. */
  isDataWith(property: Constant | undefined, value: Constant | undefined): boolean {
    if (typeof property !== 'string' || isBlank(property) || value === undefined)
      return this.isData(property);
    const { kinds } = this;
    const settled = kinds.is('objectProperty', property) !== kinds.is('dataProperty', property);
    if (settled || value === `${RDFS}Resource`) return this.isData(property);
    return isDataRange(this.graph, kinds, value);
  }

  list(head: Constant | undefined, read: (item: Constant) => Tree | Tree[]): Tree[] {
    const cells = head === undefined ? undefined : this.graph.cells(head);
    if (!cells) return [this.unreadable('a list in it is missing or malformed', head)];
    this.grow(cells.length);
    return cells.flatMap(({ node, item }) => {
      this.graph.take(node, 'rdf:first');
      this.graph.take(node, 'rdf:rest');
      this.consume(node);
      return read(item);
    });
  }

  /** The object of the one such triple. */
  only(node: Constant, key: string): Constant | undefined {
    const objects = this.graph.take(node, key);
    return objects.length === 1 ? objects[0] : undefined;
  }

  /** Notes that a node is no individual. */
  consume(node: Iri): void {
    this.content.scaffolding.add(node);
    for (const triple of this.graph.about(node)) {
      if (triple.key === 'rdf:type' && EXPRESSION_TYPES.test(termOf(triple.object) ?? ''))
        triple.used = true;
    }
  }

  /** Uses up all that hangs on a blank node, and keeps the names in it. */
  unreadable(reason: string, start?: Constant): Call {
    const parts = new Set<Constant>();
    const nodes = new Set(start === undefined ? [] : [start]);
    for (const node of nodes) {
      if (!isBlank(node)) {
        parts.add(node);
        continue;
      }
      this.consume(node);
      for (const triple of this.graph.about(node)) {
        if (!isPart(triple.key)) continue;
        triple.used = true;
        if (!triple.key.startsWith('rdf:')) parts.add(triple.predicate);
        if (termOf(triple.object) !== 'rdf:nil') nodes.add(triple.object);
      }
    }
    this.grow(nodes.size);
    return unreadable(reason, this.at, [...parts]);
  }

  private restriction(node: Iri, key: string, object: Constant): Tree {
    const name = RESTRICTIONS.get(key) as string;
    if (this.graph.peek(node, 'owl:onProperty').length !== 1) {
      return this.unreadable('a restriction needs exactly one owl:onProperty', node);
    }
    const property = this.only(node, 'owl:onProperty');
    const build = (data: boolean, ...args: (Tree | Tree[])[]): Tree =>
      this.call((data ? 'Data' : 'Object') + name, ...args);
    const role = this.property(property);
    if (name === 'HasSelf') {
      const holds = isLiteral(object) && /^(true|1)$/.test(object.lexical);
      return holds ? build(false, role) : this.unreadable('owl:hasSelf must be true', property);
    }
    if (!name.endsWith('Cardinality')) {
      const data = this.isDataWith(property, object);
      return build(data, role, name === 'HasValue' ? object : this.set(object, data));
    }
    const fillers = [
      ...this.graph.take(node, 'owl:onClass'),
      ...this.graph.take(node, 'owl:onDataRange'),
    ];
    if (fillers.length !== (/qualified/i.test(key) ? 1 : 0)) {
      return this.unreadable(
        'a cardinality needs one class or data range if it is qualified, and none otherwise',
        node,
      );
    }
    const data = this.isDataWith(property, fillers[0]);
    return build(
      data,
      object,
      role,
      fillers.map((filler) => this.set(filler, data)),
    );
  }

  private facet(node: Constant): Tree[] {
    const facets = this.graph
      .about(node)
      .filter(({ key }) => key.startsWith('xsd:') || key === 'rdf:langRange');
    if (facets.length === 0) return [this.unreadable('a facet is missing', node)];
    this.consume(node as Iri);
    return facets.flatMap((triple) => {
      triple.used = true;
      return [triple.predicate, triple.object];
    });
  }

  /** Shared blank nodes are written out each time, which can take exponential space. */
  private grow(parts: number): void {
    this.size += parts;
    const limit = FREE_PARTS + PARTS_PER_TRIPLE * this.graph.triples.length;
    if (this.size <= limit) return;
    throw badInput(
      `Shared blank nodes make the axioms larger than the limit of ${limit} parts.`,
      this.at,
    );
  }
}

/** Whether such a triple belongs to the expression, list or atom that its blank subject is. */
function isPart(key: string): boolean {
  return (
    isDefinition(key) ||
    /^(rdf:(first|rest)$|owl:(on|withRestrictions|inverseOf)|xsd:|swrl:)/.test(key)
  );
}
