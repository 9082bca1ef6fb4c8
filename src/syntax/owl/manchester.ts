/** "OWL 2 Manchester Syntax" (W3C 2012), with the `Rule:` frames that Protégé writes. */
import { knowsBuiltin } from '../../logic/builtins.js';
import { badInput, type Position } from '../../logic/errors.js';
import type { Fact } from '../../logic/facts.js';
import { didYouMean } from '../../logic/suggest.js';
import { type Iri, isLiteral } from '../../logic/terms.js';
import { LABEL } from '../../logic/vocabulary.js';
import type { Content } from '../content.js';
import { type Input, located, wholeText } from '../input.js';
import type { Kinds } from '../kinds.js';
import { Lexer, Tokens } from '../lexer.js';
import type { BareNames } from './expressions.js';
import { expandName, type Surroundings } from './functional.js';
import { asRange, Descriptions, MANCHESTER_GRAMMAR, Typing } from './manchester-expressions.js';
import { SWRLB } from './swrl.js';
import { CHARACTERISTICS, Translator } from './translator.js';
import { type Call, call, isCall, type Tree } from './tree.js';

/** A statement that waits for the declarations of all documents. */
type Deferred = (typing: Typing) => Call;
/** For each keyword, how to read one item of the list after it. */
type Sections = Record<string, () => void>;

const IDENTITIES = new Map([
  ['SameAs', 'SameIndividualAtom'],
  ['DifferentFrom', 'DifferentIndividualsAtom'],
]);

export async function* parseManchester(
  input: Input,
  content: Content,
  surroundings: Surroundings = {},
): AsyncGenerator<void> {
  const tokens = tokensOf(await wholeText(input), input);
  const expand = (name: string): Iri =>
    expandName(name, input, content.prefixes, surroundings.prefixes);
  const inDefault = (name: string): Iri => expand(`:${name.replaceAll(' ', '%20')}`);
  let labelled = new Map<string, Iri>();
  const bareNames: BareNames = (name, sort) =>
    surroundings.bareNames && !('' in content.prefixes)
      ? surroundings.bareNames(name, sort)
      : (sort !== 'individual' && labelled.get(name)) || inDefault(name);
  const translator = new Translator(content, input.base, bareNames);
  const deferred = new Frames(tokens, content, expand, translator).document();
  const labels = content.facts.filter(({ predicate }) => predicate === LABEL);
  content.pending = {
    survey() {},
    interpret(kinds) {
      const isTaken = (name: string): boolean =>
        '' in content.prefixes &&
        kinds.terms.has(content.prefixes[''] + name.replaceAll(' ', '%20'));
      labelled = termsByLabel(labels, kinds, isTaken);
      const typing = new Typing(kinds, bareNames);
      for (const build of deferred)
        translator.statement(typing.classes(typing.builtIns(build(typing))) as Call);
    },
  };
  yield;
}

/** Protégé's editor calls a class or property by its label. One that several share names none. */
function termsByLabel(
  labels: readonly Fact[],
  kinds: Kinds,
  isTaken: (name: string) => boolean,
): Map<string, Iri> {
  const found = new Map<string, Set<Iri>>();
  for (const {
    args: [subject, value],
  } of labels) {
    if (
      typeof subject !== 'string' ||
      !isLiteral(value) ||
      !kinds.terms.has(subject) ||
      isTaken(value.lexical)
    )
      continue;
    found.set(value.lexical, (found.get(value.lexical) ?? new Set<Iri>()).add(subject));
  }
  return new Map([...found].flatMap(([label, [iri, other]]) => (other ? [] : [[label, iri]])));
}

export function manchesterClass(
  text: string,
  input: Input,
  kinds: Kinds,
  { prefixes, bareNames }: Required<Surroundings>,
): Tree {
  const tokens = tokensOf(text, input);
  const tree = new Descriptions(tokens, (name) => expandName(name, input, prefixes)).description();
  if (tokens.peek().type !== 'end') throw tokens.unexpected('"and", "or" or the end');
  const typing = new Typing(kinds, bareNames);
  return typing.classes(typing.builtIns(tree));
}

function tokensOf(text: string, input: Input): Tokens {
  return new Tokens([...new Lexer(MANCHESTER_GRAMMAR, input.file).feed(text, true)]);
}

class Frames {
  private readonly deferred: Deferred[] = [];
  private readonly read: Descriptions;
  /** Of the item being read. */
  private at: Position = {};

  constructor(
    private readonly tokens: Tokens,
    private readonly content: Content,
    private readonly expand: (name: string) => Iri,
    private readonly translator: Translator,
  ) {
    this.read = new Descriptions(tokens, expand);
  }

  document(): Deferred[] {
    const { tokens } = this;
    const frames = new Map(
      Object.entries({ ...this.header(), ...this.entities(), ...this.loose() }),
    );
    while (tokens.peek().type !== 'end') {
      const { text, at } = tokens.peek();
      const frame = text.endsWith(':') ? frames.get(text.slice(0, -1)) : undefined;
      if (!frame) {
        const known = [
          ...frames.keys(),
          'SubClassOf',
          'EquivalentTo',
          'DisjointWith',
          'Domain',
          'Range',
          'Types',
          'Facts',
        ];
        const others = known.map((word) => `${word}:`).filter((word) => word !== text);
        throw tokens.unexpected(
          'a keyword that fits here, such as "Class:"',
          didYouMean(text, others),
        );
      }
      tokens.next();
      this.at = at;
      frame();
    }
    return this.deferred;
  }

  private header(): Sections {
    const { tokens, content, read } = this;
    const iri = (): Iri => {
      const name = read.name('an IRI');
      if (typeof name !== 'string') throw badInput('Expected an IRI in angle brackets.', this.at);
      return name;
    };
    return {
      Prefix() {
        if (!/^[^:]*:$/.test(tokens.peek().text)) throw tokens.unexpected('a prefix such as "ex:"');
        const prefix = tokens.next().text.slice(0, -1);
        content.prefixes[prefix] = iri();
      },
      Ontology() {
        for (let count = 0; count < 2 && read.seesName(); count++) content.names.push(iri());
      },
      Import: () => content.imports.push(iri()),
      Annotations: () => this.items(() => this.now('Annotation', ...this.annotation())),
    };
  }

  private entities(): Sections {
    const { read } = this;
    const frame = (kind: string, sections: (subject: Tree) => Sections) => (): void => {
      this.skipAnnotations();
      const subject =
        kind === 'Class'
          ? read.description()
          : kind === 'ObjectProperty'
            ? read.property()
            : read.name('a name');
      const blank = typeof subject === 'string' && subject.startsWith(this.expand('_:'));
      if (!isCall(subject) && !blank)
        this.now(
          'Declaration',
          call(kind, this.at, [kind === 'Datatype' ? asRange(subject) : subject]),
        );
      this.sections({
        ...sections(subject),
        Annotations: () => {
          const [property, value] = this.annotation();
          if (!isCall(subject)) this.now('AnnotationAssertion', property, subject, value);
        },
      });
    };
    return {
      Class: frame('Class', (subject) => this.classSections(subject)),
      ObjectProperty: frame('ObjectProperty', (subject) =>
        this.propertySections(subject, 'Object'),
      ),
      DataProperty: frame('DataProperty', (subject) => this.propertySections(subject, 'Data')),
      Individual: frame('NamedIndividual', (subject) => this.individualSections(subject)),
      Datatype: frame('Datatype', (subject) => ({
        EquivalentTo: () => this.now('DatatypeDefinition', subject, asRange(read.description())),
      })),
      AnnotationProperty: frame('AnnotationProperty', (subject) => ({
        Domain: () => this.now('AnnotationPropertyDomain', subject, read.name('a name')),
        Range: () => this.now('AnnotationPropertyRange', subject, asRange(read.name('a name'))),
        SubPropertyOf: () => this.now('SubAnnotationPropertyOf', subject, read.name('a property')),
      })),
    };
  }

  private classSections(subject: Tree): Sections {
    const { tokens, read } = this;
    return {
      SubClassOf: () => this.later('SubClassOf', subject, read.description()),
      SuperClassOf: () => this.later('SubClassOf', read.description(), subject),
      EquivalentTo: () => this.later('EquivalentClasses', subject, read.description()),
      DisjointWith: () => this.later('DisjointClasses', subject, read.description()),
      DisjointUnionOf: () =>
        this.later(
          'DisjointUnion',
          subject,
          tokens.list(',', () => read.description()),
        ),
      HasKey: () => {
        const { at } = this;
        const keys = [read.property()];
        while (tokens.accept(',') || read.seesName()) keys.push(read.property());
        this.deferred.push((typing) => {
          const list = (data: boolean): Call =>
            call(
              '',
              at,
              keys.filter((key) => typing.isData(key) === data),
            );
          return call('HasKey', at, [subject, list(false), list(true)]);
        });
      },
    };
  }

  private propertySections(subject: Tree, sort: 'Object' | 'Data'): Sections {
    const { tokens, read } = this;
    const common: Sections = {
      Domain: () => this.later(`${sort}PropertyDomain`, subject, read.description()),
      Range: () => {
        const range = read.description();
        this.later(`${sort}PropertyRange`, subject, sort === 'Data' ? asRange(range) : range);
      },
      Characteristics: () => {
        const { text } = tokens.peek();
        const known = sort === 'Data' ? ['Functional'] : [...CHARACTERISTICS.keys()];
        if (!known.includes(text))
          throw tokens.unexpected(known.join(', '), didYouMean(text, known));
        this.later(`${tokens.next().text}${sort}Property`, subject);
      },
      SubPropertyOf: () => this.later(`Sub${sort}PropertyOf`, subject, read.property()),
      SuperPropertyOf: () => this.later(`Sub${sort}PropertyOf`, read.property(), subject),
      EquivalentTo: () => this.later(`Equivalent${sort}Properties`, subject, read.property()),
      DisjointWith: () => this.later(`Disjoint${sort}Properties`, subject, read.property()),
    };
    if (sort === 'Data') return common;
    return {
      ...common,
      InverseOf: () => this.later('InverseObjectProperties', subject, read.property()),
      SubPropertyChain: () => {
        const chain = call(
          'ObjectPropertyChain',
          this.at,
          tokens.list('o', () => read.property()),
        );
        this.later('SubObjectPropertyOf', chain, subject);
      },
    };
  }

  private individualSections(subject: Tree): Sections {
    const { tokens, read } = this;
    return {
      Types: () => this.later('ClassAssertion', read.description(), subject),
      SameAs: () => this.now('SameIndividual', subject, read.name('an individual')),
      DifferentFrom: () => this.now('DifferentIndividuals', subject, read.name('an individual')),
      Facts: () => {
        const sign = tokens.accept('not') ? 'Negative' : '';
        const [property, value] = [read.property(), read.value()];
        const sort = typeof value === 'object' && value.kind === 'literal' ? 'Data' : 'Object';
        this.now(`${sign}${sort}PropertyAssertion`, property, subject, value);
      },
    };
  }

  /** The frames that have no subject. */
  private loose(): Sections {
    const { tokens, read } = this;
    const list = (item: () => Tree): Tree[] => {
      this.skipAnnotations();
      return tokens.list(',', item);
    };
    const properties = (word: string) => (): void => {
      const { at } = this;
      const args = list(() => read.property());
      this.deferred.push((typing) =>
        call(`${word}${typing.isData(args[0]) ? 'Data' : 'Object'}Properties`, at, args),
      );
    };
    return {
      EquivalentClasses: () =>
        this.later(
          'EquivalentClasses',
          list(() => read.description()),
        ),
      DisjointClasses: () =>
        this.later(
          'DisjointClasses',
          list(() => read.description()),
        ),
      EquivalentProperties: properties('Equivalent'),
      DisjointProperties: properties('Disjoint'),
      SameIndividual: () =>
        this.later(
          'SameIndividual',
          list(() => read.name('an individual')),
        ),
      DifferentIndividuals: () =>
        this.later(
          'DifferentIndividuals',
          list(() => read.name('an individual')),
        ),
      Rule: () => this.rule(),
    };
  }

  private rule(): void {
    const { tokens, at } = this;
    this.skipAnnotations();
    const body = tokens.sees('->') ? [] : tokens.list(',', () => this.atom());
    tokens.expect('->', '"," or "->"');
    const head =
      this.read.seesName() || tokens.sees('(') ? tokens.list(',', () => this.atom()) : [];
    this.deferred.push((typing) => {
      const part = (name: string, atoms: Deferred[]): Call =>
        call(
          name,
          at,
          atoms.map((build) => build(typing)),
        );
      return call('DLSafeRule', at, [part('Body', body), part('Head', head)]);
    });
  }

  private atom(): Deferred {
    const { tokens, read } = this;
    const { text, at } = tokens.peek();
    const predicate = tokens.sees('inverse') ? read.property() : read.primary();
    tokens.expect('(');
    const args = tokens.list(',', () => this.term());
    tokens.expect(')', '"," or ")"');
    const identity = IDENTITIES.get(text);
    return (typing) => {
      if (identity) return call(identity, at, args);
      // Protégé writes the standard built-ins, sameAs and differentFrom with no prefix.
      const word = args.length > 1 ? typing.undeclaredWord(predicate) : undefined;
      const lowered = IDENTITIES.get(word?.replace(/^./, (letter) => letter.toUpperCase()) ?? '');
      if (lowered) return call(lowered, at, args);
      if (word && knowsBuiltin(SWRLB + word))
        return call('BuiltInAtom', at, [SWRLB + word, ...args]);
      const builtin =
        typeof predicate === 'string' && /^http:\/\/(swrl|sqwrl)\.stanford\.edu\//.test(predicate);
      if (builtin || String(predicate).startsWith(SWRLB) || args.length > 2)
        return call('BuiltInAtom', at, [predicate, ...args]);
      if (args.length === 2) {
        const data = typing.isData(predicate, isCall(args[1]) ? undefined : args[1]);
        return call(data ? 'DataPropertyAtom' : 'ObjectPropertyAtom', at, [predicate, ...args]);
      }
      return typing.isRange(predicate)
        ? call('DataRangeAtom', at, [asRange(predicate), ...args])
        : call('ClassAtom', at, [predicate, ...args]);
    };
  }

  private term(): Tree {
    if (this.tokens.peek().type !== 'variable') return this.read.value();
    const { text, at } = this.tokens.next();
    const name = text.slice(1);
    return call('Variable', at, [
      /[:<]/.test(name) ? located(at, () => this.expand(name)) : `urn:swrl:var#${name}`,
    ]);
  }

  private sections(sections: Sections): void {
    const { tokens } = this;
    for (;;) {
      const keyword = tokens.peek().text.slice(0, -1);
      if (!Object.hasOwn(sections, keyword) || !tokens.accept(`${keyword}:`)) return;
      this.items(sections[keyword]);
    }
  }

  /** A list whose items may each have annotations, which have no logical meaning. */
  private items(item: () => void): void {
    this.tokens.list(',', () => {
      this.skipAnnotations();
      this.at = this.tokens.peek().at;
      item();
    });
  }

  private skipAnnotations(): void {
    if (this.tokens.accept('Annotations:'))
      this.tokens.nested(() => this.items(() => this.annotation()));
  }

  private annotation(): [Tree, Tree] {
    return [this.read.name('an annotation property'), this.read.value()];
  }

  private now(name: string, ...args: Tree[]): void {
    this.translator.statement(call(name, this.at, args));
  }

  private later(name: string, ...args: (Tree | Tree[])[]): void {
    const tree = call(name, this.at, args.flat());
    this.deferred.push(() => tree);
  }
}
