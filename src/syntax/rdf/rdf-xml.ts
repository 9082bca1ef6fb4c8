import { DataFactory } from 'n3';
import { type IRdfXmlParserArgs, RdfXmlParser } from 'rdfxml-streaming-parser';
import { badInput, ErgoqlError, type Position } from '../../logic/errors.js';
import { STANDARD_PREFIXES } from '../../logic/vocabulary.js';
import type { Content } from '../content.js';
import { detach, type Input, resolveIri } from '../input.js';
import { checkNesting, checkTermSize, MAX_RDF_NESTING } from '../limits.js';
import { feedXml, type Sax, saxPosition } from '../xml.js';
import { blankLabels, quadSink, type RdfQuad } from './terms.js';

type Tag = Parameters<RdfXmlParser['onTag']>[0];
type ActiveTag = Parameters<RdfXmlParser['valueToUri']>[1];

const escapeXml = (text: string): string =>
  text.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;');

/**
 * The library's parser, run synchronously so that each triple has a position. It also joins text
 * that a comment or a CDATA section splits, and escapes the text of XML literals.
 */
class Reader extends RdfXmlParser {
  readonly sax = Reflect.get(this, 'saxParser') as Sax;
  private readonly tags = Reflect.get(this, 'activeTagStack') as ActiveTag[];
  private readonly sink: (quad: RdfQuad) => void;
  private text = '';
  private tagEnd: Position = {};

  constructor(
    private readonly input: Input,
    private readonly content: Content,
  ) {
    const label = blankLabels();
    const blankNode = (name?: string): unknown => DataFactory.blankNode(label(name));
    const dataFactory = {
      ...DataFactory,
      blankNode,
    } as unknown as IRdfXmlParserArgs['dataFactory'];
    super({ baseIRI: input.base, validateUri: false, trackPosition: true, dataFactory });
    this.sink = quadSink(input, content, () => this.tagEnd);
  }

  override push(quad: RdfQuad): boolean {
    this.sink(quad);
    return true;
  }

  protected override onTag(tag: Tag): void {
    const { line, column } = this.sax;
    this.tagEnd = { file: this.input.file, line, column: column + 1 };
    this.text = '';
    checkNesting(this.tags.length, this.tagEnd, MAX_RDF_NESTING);
    const inLiteral = this.tags.at(-1)?.childrenStringTags !== undefined;
    for (const attribute of inLiteral ? Object.values(tag.attributes) : []) {
      attribute.value = escapeXml(attribute.value).replace(/"/g, '&quot;');
    }
    for (const [prefix, iri] of this.tags.length === 0 ? Object.entries(tag.ns) : []) {
      const standard = prefix === '' && Object.values(STANDARD_PREFIXES).includes(iri);
      if (!standard && iri !== '')
        this.content.prefixes[detach(prefix)] = resolveIri(detach(iri), this.input.base);
    }
    super.onTag(tag);
  }

  protected override onText(text: string): void {
    this.text += text;
    checkTermSize(this.text.length, this.tagEnd);
    super.onText(this.tags.at(-1)?.childrenStringTags ? escapeXml(text) : this.text);
  }
}

export async function* parseRdfXml(input: Input, content: Content): AsyncGenerator<void> {
  const { sax } = new Reader(input, content);
  try {
    yield* feedXml(sax, input);
  } catch (error) {
    if (error instanceof ErgoqlError || !(error instanceof Error)) throw error;
    const cause = error.message.replace(/^Line \d+ column \d+: /, '');
    throw badInput(`This is not valid RDF/XML: ${cause}`, saxPosition(sax, input.file));
  }
}
