import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { STANDARD_PREFIXES } from '../../src/logic/vocabulary.js';

export const CASE_NAMESPACE = 'http://example.org/case#';
const ROOT = fileURLToPath(new URL('../cases', import.meta.url));

/** One question with its right answer. test/cases/README.md describes the keys. */
export interface Check {
  readonly query?: string;
  readonly certain?: unknown[][];
  readonly possible?: unknown[][];
  readonly negation?: 'NOT_CERTAIN' | 'PER_MODEL';
  readonly repairs?: 'AR' | 'IAR' | 'BRAVE';
  readonly consistent?: boolean;
  readonly satisfiable?: string;
  readonly entails?: string;
  readonly containedIn?: string;
  readonly counting?: string[];
  readonly atLeast?: unknown[][];
  readonly expect?: boolean;
  readonly mayBeIncomplete?: boolean;
}

export interface Case {
  readonly name: string;
  readonly ontology?: string;
  readonly rules?: string;
  readonly settings?: {
    uniqueNames?: boolean;
    closed?: string[];
    minimize?: string[];
    fixed?: string[];
    prefer?: [string, string][];
  };
  readonly checks: readonly Check[];
}

export const AREAS = [
  'horn',
  'expressive',
  'rules',
  'paths',
  'closed',
  'circumscription',
  'counting',
  'containment',
  'repairs',
];

export function casesOf(area: string): Case[] {
  return readdirSync(join(ROOT, area))
    .sort()
    .map((file) => ({
      ...parse(readFileSync(join(ROOT, area, file), 'utf8')),
      name: basename(file, '.yaml'),
    }));
}

/** Writes a case's files, which last until the test ends. */
export function filesOf({ ontology = '', rules }: Pick<Case, 'ontology' | 'rules'>): {
  ontology: string[];
  rules: string[];
} {
  const folder = mkdtempSync(join(tmpdir(), 'ergoql-case-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (name: string, text: string): string[] => {
    writeFileSync(join(folder, name), text);
    return [join(folder, name)];
  };
  const prefixes = Object.entries({ '': CASE_NAMESPACE, ...STANDARD_PREFIXES }).map(
    ([prefix, iri]) => `Prefix(${prefix}:=<${iri}>)\n`,
  );
  return {
    ontology: write('case.ofn', `${prefixes.join('')}Ontology(\n${ontology ?? ''}\n)\n`),
    rules: rules ? write('case.rules', rules) : [],
  };
}

/** Rows as sorted texts, with names made bare. */
export function rowTexts(rows: readonly (readonly unknown[])[]): string[] {
  return rows
    .map((row) => `(${row.map((value) => String(value).replace(CASE_NAMESPACE, '')).join(', ')})`)
    .sort();
}
