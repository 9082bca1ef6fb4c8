/**
 * "OWL 2 Mapping to RDF Graphs" (W3C 2012), section 3. Where that asks for a declaration and there
 * is none, `Kinds` supplies it, so that RDFS and careless OWL read too.
 */
import { atom } from '../../logic/rules.js';
import { type Constant, type Iri, literal, variable } from '../../logic/terms.js';
import { OWL, SAME_AS, XSD } from '../../logic/vocabulary.js';
import type { Content } from '../content.js';

import type { Kinds } from '../kinds.js';
import { unmarked, wellTyped } from '../literals.js';
import { CHARACTERISTICS, Translator } from '../owl/translator.js';
import { type Tree, unreadable } from '../owl/tree.js';
import { isDefinition, Nodes } from './expressions.js';
import { type Graph, isBlank, type Triple, termOf } from './graph.js';
import { DECLARING, isDataRange } from './survey.js';
import { ruleTree } from './swrl.js';

const SCHEMA_DATATYPE =
  /^https?:\/\/schema\.org\/(Text|URL|Number|Integer|Float|Boolean|Date|DateTime|Time|CssSelectorType|XPathType|PronounceableText)$/;
const REIFICATION = ['owl:annotatedSource', 'owl:annotatedProperty', 'owl:annotatedTarget'];

export function mapToOwl(graph: Graph, kinds: Kinds, content: Content, base: Iri): void {
  const mapping = new Mapping(graph, kinds, content, base);
  for (const triple of graph.triples) if (!triple.used) mapping.axiom(triple);
  for (const triple of graph.triples) if (!triple.used) mapping.looseExpression(triple);
  for (const triple of graph.triples) if (!triple.used) mapping.leftover(triple);
}

function characteristicIn(type: string): string {
  return /^owl:(\w+)Property$/.exec(type)?.[1] ?? '';
}

class Mapping {
  private readonly nodes: Nodes;
  private readonly translator: Translator;

  constructor(
    private readonly graph: Graph,
    private readonly kinds: Kinds,
    private readonly content: Content,
    base: Iri,
  ) {
    this.nodes = new Nodes(graph, kinds, content);
    this.translator = new Translator(content, base);
  }

  /** Reads the axiom that the triple is the root of, if there is one. */
  axiom(triple: Triple): void {
    const { subject, key, object } = triple;
    this.nodes.moveTo(triple.at);
    const done =
      key === 'rdf:type'
        ? this.typing(subject, object)
        : this.classAxiom(subject, key, object) || this.propertyAxiom(triple);
    if (done) triple.used = true;
  }

  /** An expression that no axiom uses says nothing. */
  looseExpression({ subject, key, at }: Triple): void {
    if (!isBlank(subject)) return;
    this.nodes.moveTo(at);
    if (key === 'owl:inverseOf') this.nodes.property(subject);
    else if (key.startsWith('swrl:') && this.content.scaffolding.has(subject))
      this.nodes.unreadable('', subject);
    else if (isDefinition(key))
      this.nodes.set(subject, isDataRange(this.graph, this.kinds, subject));
    else if (key === 'rdf:type' && !this.graph.hasType(subject, 'rdf:List'))
      this.nodes.consume(subject);
  }

  leftover({ subject, key, predicate, object, at }: Triple): void {
    const { facts } = this.content;
    this.nodes.moveTo(at);
    if (key === 'rdf:first' || key === 'rdf:rest')
      facts.push({ predicate, args: [subject, object] });
    else if (termOf(object) === 'rdf:List')
      facts.push({ predicate: object as Iri, args: [subject] });
    else {
      const reason = `${key === 'rdf:type' ? (termOf(object) ?? key) : key} has no meaning in OWL 2 DL here`;
      const node = (part: Constant): Tree =>
        isBlank(part) ? this.nodes.unreadable(reason, part) : part;
      this.translator.tolerate(
        unreadable(reason, at, [node(subject), predicate, node(wellTyped(object))]),
      );
    }
  }

  private emit(name: string, ...args: (Tree | Tree[])[]): true {
    this.translator.tolerate(this.nodes.call(name, ...args));
    return true;
  }

  private remark({
    subject,
    predicate,
    object,
  }: Pick<Triple, 'subject' | 'predicate' | 'object'>): true {
    this.content.annotations.push({ subject, property: predicate, value: unmarked(object) });
    if (isBlank(object)) this.nodes.unreadable('', object);
    return true;
  }

  private typing(subject: Iri, object: Constant): boolean {
    const { nodes, graph, content } = this;
    if (isBlank(object)) return this.emit('ClassAssertion', nodes.set(object, false), subject);
    const type = termOf(object) ?? '';
    const scaffold = (): true => {
      content.scaffolding.add(subject);
      return true;
    };
    if (/^swrl:(Variable|Builtin|\w+Atom)$/.test(type)) return scaffold();
    switch (type) {
      case 'owl:Ontology':
        return !isBlank(subject) || scaffold();
      case 'owl:Axiom':
      case 'owl:Annotation':
        for (const key of REIFICATION) graph.take(subject, key);
        return scaffold();
      case 'swrl:Imp':
        this.translator.tolerate(ruleTree(nodes, subject));
        return scaffold();
      case 'owl:AllDifferent':
      case 'owl:AllDisjointClasses':
      case 'owl:AllDisjointProperties':
        return this.group(subject, type) && scaffold();
      case 'owl:NegativePropertyAssertion':
        return this.negativeAssertion(subject) && scaffold();
      default:
        return this.declaration(subject, type) || this.characteristic(subject, type);
    }
  }

  private declaration(subject: Iri, type: string): boolean {
    const kind = DECLARING.get(type);
    const open = /^(rdf:Property|owl:DeprecatedProperty|rdfs:ContainerMembershipProperty)$/.test(
      type,
    );
    if (isBlank(subject) || !(kind || open)) return false;
    if (type.includes('Deprecated')) {
      this.remark({
        subject,
        predicate: `${OWL}deprecated`,
        object: literal('true', `${XSD}boolean`),
      });
    }
    // Files declare OWL's own words to please tools. That makes none of them the user's.
    if (termOf(subject) && !termOf(subject)?.startsWith('schema:')) this.kinds.terms.add(subject);
    else
      for (const found of kind ? [kind] : this.kindsOf(subject)) {
        if (found !== 'class' || !this.kinds.is('datatype', subject))
          this.content.declare(found, subject);
      }
    return true;
  }

  /** Of an `rdf:Property`. With no better evidence, schema.org's expected types say which. */
  private kindsOf(property: Iri): ('objectProperty' | 'dataProperty')[] {
    const { kinds } = this;
    if (kinds.isTyped(property) || kinds.isAnnotation(property)) return [];
    const expected = this.graph.peek(property, 'schema:rangeIncludes');
    const sorts =
      expected.length > 0
        ? expected.map((type) => SCHEMA_DATATYPE.test(String(type)))
        : [kinds.isData(property)];
    return [...new Set(sorts)].map((data) => (data ? 'dataProperty' : 'objectProperty'));
  }

  private characteristic(subject: Iri, type: string): boolean {
    const name = characteristicIn(type);
    if (!CHARACTERISTICS.has(name)) return false;
    const data = this.nodes.isData(subject);
    if (data && name === 'InverseFunctional') {
      // OWL Full, as in FOAF, but a plain first-order sentence all the same.
      const [x, y, value] = ['x', 'y', 'value'].map(variable);
      this.content.declare('dataProperty', subject);
      this.content.rules.push({
        head: [atom(SAME_AS, x, y)],
        body: [atom(subject, x, value), atom(subject, y, value)],
      });
      return true;
    }
    if (data && name !== 'Functional') return false;
    return this.emit(`${name}${data ? 'Data' : 'Object'}Property`, this.nodes.property(subject));
  }

  private group(node: Iri, type: string): boolean {
    const { nodes, graph } = this;
    const lists = [...graph.take(node, 'owl:members'), ...graph.take(node, 'owl:distinctMembers')];
    for (const list of lists) {
      if (type === 'owl:AllDifferent')
        this.emit(
          'DifferentIndividuals',
          nodes.list(list, (item) => item),
        );
      else if (type === 'owl:AllDisjointClasses')
        this.emit(
          'DisjointClasses',
          nodes.list(list, (item) => nodes.set(item, false)),
        );
      else
        this.between(
          'Disjoint*Properties',
          graph.cells(list)?.map(({ item }) => item) ?? [],
          nodes.list(list, (item) => nodes.property(item)),
        );
    }
    return true;
  }

  private negativeAssertion(node: Iri): boolean {
    const { nodes, graph } = this;
    const source = nodes.only(node, 'owl:sourceIndividual');
    const property = nodes.property(nodes.only(node, 'owl:assertionProperty'));
    const targets = [
      ...graph.take(node, 'owl:targetIndividual'),
      ...graph.take(node, 'owl:targetValue'),
    ];
    const sort = typeof targets[0] === 'object' ? 'Data' : 'Object';
    return this.emit(`Negative${sort}PropertyAssertion`, property, source ?? [], targets);
  }

  private classAxiom(subject: Iri, key: string, object: Constant): boolean {
    const { nodes, graph, kinds } = this;
    const asClass = (node: Constant): Tree => nodes.set(node, false);
    const isRange = (node: Constant): boolean => isDataRange(graph, kinds, node);
    switch (key) {
      case 'rdfs:subClassOf':
        if (CHARACTERISTICS.has(characteristicIn(termOf(object) ?? ''))) {
          this.content.warnings.push(
            `<${subject}> is a subclass of ${termOf(object)}, which OWL 2 DL does not allow. Its members do not become such properties.`,
          );
        }
        return this.emit('SubClassOf', asClass(subject), asClass(object));
      case 'owl:equivalentClass': {
        const [name, range] =
          isBlank(subject) || subject.startsWith(XSD) ? [object, subject] : [subject, object];
        const defines =
          isRange(range) &&
          !isBlank(name) &&
          !(typeof name === 'string' && kinds.is('class', name) && !isRange(name));
        if (defines) return this.emit('DatatypeDefinition', name, nodes.set(range, true));
        return this.emit('EquivalentClasses', asClass(subject), asClass(object));
      }
      case 'owl:disjointWith':
        return this.emit('DisjointClasses', asClass(subject), asClass(object));
      case 'owl:disjointUnionOf':
        return this.emit('DisjointUnion', asClass(subject), nodes.list(object, asClass));
      case 'owl:hasKey': {
        const objects: Tree[] = [];
        const data: Tree[] = [];
        const faults = nodes.list(object, (item) => {
          (nodes.isData(item) ? data : objects).push(nodes.property(item));
          return [];
        });
        return this.emit(
          'HasKey',
          asClass(subject),
          nodes.call('', objects, faults),
          nodes.call('', data),
        );
      }
    }
    if (isBlank(subject) || !isDefinition(key)) return false;
    // OWL 1 lets a named class carry its definition. Each of its definitions holds.
    const data = isRange(subject);
    const definitions = graph
      .peek(subject, key)
      .map((value) => nodes.definition(subject, key, value, data));
    for (const tree of definitions)
      this.emit(data ? 'DatatypeDefinition' : 'EquivalentClasses', subject, tree);
    return true;
  }

  private propertyAxiom(triple: Triple): boolean {
    const { nodes, kinds } = this;
    const { subject, key, object } = triple;
    const pair = (): Tree[] => [nodes.property(subject), nodes.property(object)];
    const isRemark = (node: Constant): boolean =>
      typeof node === 'string' && kinds.isAnnotation(node);
    switch (key) {
      case 'schema:domainIncludes':
      case 'schema:rangeIncludes':
        return this.remark(triple);
      case 'rdfs:domain':
      case 'rdfs:range': {
        if (isRemark(subject) || termOf(object) === 'rdfs:Resource') return this.remark(triple);
        const isRange = key === 'rdfs:range';
        const data = nodes.isDataWith(subject, isRange ? object : undefined);
        const name = `${data ? 'Data' : 'Object'}Property${isRange ? 'Range' : 'Domain'}`;
        return this.emit(name, nodes.property(subject), nodes.set(object, data && isRange));
      }
      case 'rdfs:subPropertyOf':
      case 'owl:equivalentProperty': {
        // As of schema:additionalType. Until a fact uses the property, nothing follows from this.
        if (
          key === 'rdfs:subPropertyOf' &&
          termOf(object) === 'rdf:type' &&
          !kinds.used.has(subject)
        ) {
          this.content.warnings.push(
            `<${subject}> is a subproperty of rdf:type, which OWL 2 DL does not allow. Its values do not become classes.`,
          );
          return this.remark(triple);
        }
        const ends = [subject, object];
        const untyped = ends.every((node) => typeof node === 'string' && !kinds.isTyped(node));
        if (
          untyped &&
          (isRemark(subject) || (isRemark(object) && !this.graph.hasType(subject, 'rdf:Property')))
        )
          return this.remark(triple);
        return this.between(
          key === 'rdfs:subPropertyOf' ? 'Sub*PropertyOf' : 'Equivalent*Properties',
          ends,
          pair(),
        );
      }
      case 'owl:propertyDisjointWith':
        return this.between('Disjoint*Properties', [subject, object], pair());
      case 'owl:inverseOf':
        if (isBlank(subject) || [subject, object].some((node) => nodes.isData(node))) return false;
        return this.emit('InverseObjectProperties', pair());
      case 'owl:propertyChainAxiom': {
        const link = (item: Constant): Tree =>
          nodes.isData(item)
            ? nodes.unreadable('a chain has a data property', item)
            : nodes.property(item);
        return this.emit(
          'SubObjectPropertyOf',
          nodes.call('ObjectPropertyChain', nodes.list(object, link)),
          link(subject),
        );
      }
      default:
        return false;
    }
  }

  /** An axiom over properties that must be of one kind. The `*` in its name stands for that. */
  private between(name: string, properties: readonly Constant[], trees: Tree[]): true {
    const typed = properties.filter(
      (node) => isBlank(node) || (typeof node === 'string' && this.kinds.isTyped(node)),
    );
    const sorts = new Set(
      (typed.length > 0 ? typed : properties.slice(0, 1)).map((node) => this.nodes.isData(node)),
    );
    if (sorts.size > 1) {
      this.translator.unsupported(
        this.nodes.call(name.replace('*', ''), trees),
        'it mixes object and data properties',
      );
      return true;
    }
    return this.emit(name.replace('*', sorts.has(true) ? 'Data' : 'Object'), trees);
  }
}
