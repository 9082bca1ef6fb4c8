import { basename } from 'node:path';
import { badInput, ErgoqlError, type Position } from '../../logic/errors.js';
import type { Fact } from '../../logic/facts.js';
import type { Constant, Iri } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import { SAME_AS, THING } from '../../logic/vocabulary.js';
import { type Input, quoted } from '../input.js';
import { checkTermSize } from '../limits.js';
import { readLiteral, STRING } from '../literals.js';
import type { Names } from '../names.js';
import type { TableOptions } from '../reading.js';
import { CellReader, type Convention, meansNothing } from './cells.js';
import { type Layout, layoutOf, type Row, rowsOf } from './rows.js';
import { datatypeOf, LooseNames, loosely } from './terms.js';

export interface TableContext {
  readonly names: Names;
  readonly ontology: Theory;
  readonly options: TableOptions;
}

type Column =
  | { readonly kind: 'id' | 'type' | 'unnamed' | 'ignored' }
  | { readonly kind: 'individuals'; readonly property: Iri }
  /** With `mixed`, a cell that is a full IRI is an individual. */
  | {
      readonly kind: 'values';
      readonly property: Iri;
      readonly reader: CellReader;
      readonly language?: string;
      readonly mixed: boolean;
    };

const TAGGED = /^(.+)@([a-zA-Z]{2,3}(?:-[a-zA-Z0-9]+)*)$/;
const isId = (name: string): boolean => loosely(name) === 'id';
const isType = (name: string): boolean => /^(rdf)?type$/.test(loosely(name));

/** A CSV or TSV file with a row for each individual. */
export class Table {
  /** The names of the rows. */
  readonly ids = new Set<string>();
  /** The names in other cells, each with its first line. */
  readonly references = new Map<string, number>();
  private columns: Column[] = [];
  private layout?: Layout;
  private fileClass?: Iri;
  private readonly classes: LooseNames;
  private readonly properties: LooseNames;
  private readonly typeCells = new Map<string, Iri[]>();

  private constructor(
    readonly input: Input,
    private readonly context: TableContext,
  ) {
    this.classes = new LooseNames(context.names, context.ontology, 1);
    this.properties = new LooseNames(context.names, context.ontology, 2);
  }

  /** Reads the header, notes the individuals' names, and sees how numbers and dates are written. */
  static async survey(
    input: Input,
    context: TableContext,
    individuals: Set<string>,
  ): Promise<Table> {
    const table = new Table(input, context);
    await table.readHeader();
    for await (const row of table.rows()) {
      table.eachCell(row, (cell, column) => {
        if (column.kind === 'id') table.ids.add(cell);
        for (const name of column.kind === 'individuals' ? namesIn(cell) : []) {
          if (!table.references.has(name)) table.references.set(name, row.line);
        }
        if (column.kind === 'values') column.reader.observe(cell);
      });
    }
    for (const name of [...table.ids, ...table.references.keys()]) individuals.add(name);
    return table;
  }

  async *facts(individual: (name: string) => Iri): AsyncGenerator<Fact[]> {
    const evidence = new Set(
      this.columns.flatMap((column) =>
        column.kind === 'values' ? [...column.reader.evidence] : [],
      ),
    );
    let facts: Fact[] = [];
    for await (const row of this.rows()) {
      this.readRow(row, individual, evidence, facts);
      if (facts.length < 4096) continue;
      yield facts;
      facts = [];
    }
    if (facts.length > 0) yield facts;
  }

  private async readHeader(): Promise<void> {
    const { input, context, properties } = this;
    const isKnown = (name: string): boolean =>
      isId(name) || isType(name) || properties.knows(name.replace(TAGGED, '$1'));
    this.layout = await layoutOf(input, context.options.separator, isKnown);
    if (!this.layout) return;
    const { header, sample } = this.layout;
    const ignored = new Set(context.options.ignore?.map(loosely));
    const named = header.cells.findIndex(isId);
    const first = header.cells.findIndex(
      (name, index) => name || sample.some((row) => row.cells[index]),
    );
    this.columns = header.cells.map((name, index) => {
      if (index === (named < 0 ? first : named)) return { kind: 'id' };
      if (ignored.has(loosely(name))) return { kind: 'ignored' };
      if (name === '') return { kind: 'unnamed' };
      return isType(name)
        ? { kind: 'type' }
        : this.inCell(header, index, () => this.propertyColumn(name));
    });

    const stem = basename(input.file).replace(/(\.[a-z]+)?(\.gz)?$/i, '');
    const stems = [stem, stem.replace(/[\s\d()._-]+$/, '')];
    const name = stems.find((candidate) => this.classes.candidates(candidate).length > 0);
    const typed = this.columns.some(({ kind }) => kind === 'type');
    if (name !== undefined && (!typed || this.classes.candidates(name).length === 1)) {
      this.fileClass = this.inCell(header, 0, () => this.classes.find(name));
    } else if (!typed) {
      input.warn(
        `It has no column "type", and no class is called ${quoted(stem)}, so its rows get no class.`,
      );
    }
  }

  private propertyColumn(name: string): Column {
    const { names, ontology, options } = this.context;
    const [, text = name, language] = TAGGED.exec(name) ?? [];
    const property = this.properties.find(
      text,
      ' To leave the column out, list it in "csv.ignore".',
    );
    const objects = names.signature.objectProperties.has(property) || property === SAME_AS;
    if (objects && !names.signature.dataProperties.has(property) && !language)
      return { kind: 'individuals', property };
    const reader = new CellReader(datatypeOf(property, ontology.axioms), options);
    return { kind: 'values', property, reader, language: language?.toLowerCase(), mixed: objects };
  }

  private async *rows(): AsyncGenerator<Row> {
    if (!this.layout) return;
    const { header } = this.layout;
    for await (const row of rowsOf(this.input, this.layout)) {
      // Files that were pasted together repeat their header.
      const repeated =
        header.cells.length > 1 &&
        header.cells.every((name, index) => name === (row.cells[index] ?? ''));
      if (this.isTotal(row))
        this.input.warn(`Line ${row.line} sums up the rows, and was left out.`);
      else if (!repeated && !row.cells[0].startsWith('```')) yield row;
    }
  }

  /** A row with the word "Total" for a name, and nothing but numbers beside it. */
  private isTotal({ cells }: Row): boolean {
    const name = cells[this.columns.findIndex(({ kind }) => kind === 'id')] ?? '';
    if (!/^((Grand|Sub) ?[tT]otal|Totals?|Sum|Summe|Gesamt|TOTAL):?$/.test(name)) return false;
    const others = cells.filter((cell) => cell !== '' && cell !== name);
    return others.length > 0 && others.every((cell) => !/\p{L}/u.test(cell));
  }

  private readRow(
    row: Row,
    individual: (name: string) => Iri,
    evidence: ReadonlySet<Convention>,
    facts: Fact[],
  ): void {
    const idIndex = this.columns.findIndex(({ kind }) => kind === 'id');
    const subject = this.inCell(row, idIndex, () => {
      if (!row.cells[idIndex]) throw badInput('This row has values, but no name.');
      return individual(row.cells[idIndex]);
    });
    const before = facts.length;
    let typed = false;
    const assert = (predicate: Iri, ...values: Constant[]): void => {
      facts.push({ predicate, args: [subject, ...values] });
    };
    // Spreadsheets that save with semicolons mostly write decimal commas.
    const usual = this.layout?.separator === ';' ? undefined : '.';
    this.eachCell(row, (cell, column) => {
      if (column.kind === 'type') {
        for (const iri of this.typesIn(cell)) assert(iri);
        typed ||= this.typesIn(cell).length > 0;
      } else if (column.kind === 'individuals') {
        for (const name of namesIn(cell)) assert(column.property, individual(name));
      } else if (column.kind === 'values') {
        const { property, reader, language, mixed } = column;
        if (language)
          assert(
            property,
            readLiteral(cell, STRING, language, () => ({})),
          );
        else if (mixed && /^(https?:\/\/|urn:)\S+$/.test(cell)) assert(property, cell);
        else {
          const value = reader.read(cell, evidence, usual);
          if (value) assert(property, value);
        }
      }
    });
    if (!typed && this.fileClass) assert(this.fileClass);
    if (facts.length === before) assert(THING);
  }

  private typesIn(cell: string): Iri[] {
    let types = this.typeCells.get(cell);
    if (!types) {
      const isClass = (name: string): boolean => this.classes.knows(name);
      const words = (part: string): string[] =>
        !isClass(part) && part.split(/\s+/).every(isClass) ? part.split(/\s+/) : [part];
      const parts = isClass(cell) ? [cell] : namesIn(cell.replaceAll(',', '|')).flatMap(words);
      types = parts.map((name) => this.classes.find(name));
      this.typeCells.set(cell, types);
    }
    return types;
  }

  private eachCell(row: Row, visit: (cell: string, column: Column) => void): void {
    for (const [index, cell] of row.cells.entries()) {
      if (cell === '') continue;
      this.inCell(row, index, () => {
        const column = this.columns[index];
        checkTermSize(cell.length, {});
        if (!column || column.kind === 'unnamed') {
          throw badInput(
            `${quoted(cell)} stands under no column name. Name the column, or quote a value that holds the separator.`,
          );
        }
        visit(cell, column);
      });
    }
  }

  /** A cell's column is its number in the row. */
  private inCell<Result>({ line }: Row, index: number, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof ErgoqlError)) throw error;
      const position: Position = { file: this.input.file, line, column: index + 1 };
      const name = line === this.layout?.header.line ? '' : this.layout?.header.cells[index];
      throw badInput(
        name ? `In column ${quoted(name)}: ${error.message}` : error.message,
        position,
      );
    }
  }
}

/** A cell may list several names. An IRI may hold a semicolon, but not a space after it. */
function namesIn(cell: string): string[] {
  const names = cell
    .split(cell.includes('://') ? /[|\n]|;\s/ : /[|;\n]/)
    .map((name) => name.trim());
  return names.filter((name) => name !== '' && !meansNothing(name));
}
