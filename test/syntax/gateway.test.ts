import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { NS, serve } from '../support/gateway.js';
import { STORES } from '../support/stores.js';
import { type Files, functional, turtle } from './support.js';

describe.each(STORES)('files on the $name store', ({ fresh }) => {
  /** Serves the listed files, and gives a function from a query to its rows and completeness. */
  async function serving(files: Files, listed = Object.keys(files)) {
    const folder = folderWith(files);
    const ontology = listed.map((name) => join(folder, name));
    const { post } = await serve({ ontology, prefixes: { '': NS }, store: await fresh() });
    return async (query: string) => {
      const field = 'answer(query: $query) { complete rows { values } }';
      const { data } = await post(`query ($query: String!) { reasoner { ${field} } }`, { query });
      const { rows, complete } = data.reasoner.answer;
      const names = rows.map(({ values }: { values: string[] }) => values[0].replace(/.*#/, ''));
      return { names, complete };
    };
  }

  test('ontologies that import each other resolve through a catalog', async () => {
    const ask = await serving(
      {
        'zoo.ttl': turtle(
          '<urn:zoo> a owl:Ontology ; owl:imports <http://example.org/base> . :tom a :Cat .',
        ),
        'base.ttl': turtle(
          '<http://example.org/base> a owl:Ontology ; owl:imports <urn:zoo> . :Cat rdfs:subClassOf :Animal .',
        ),
        'catalog-v001.xml':
          '<catalog><uri name="http://example.org/base" uri="base.ttl"/></catalog>',
      },
      ['zoo.ttl'],
    );
    expect(await ask('q(?x) :- Animal(?x).')).toEqual({ names: ['tom'], complete: true });
  });

  test('the roles of a punned name stay apart', async () => {
    const ask = await serving({
      'a.ttl': turtle(
        ':Eagle a owl:Class, :Species . :sam a :Eagle . :diet a owl:Class, owl:ObjectProperty .',
      ),
    });
    expect(await ask('q(?x) :- Species(?x).')).toEqual({ names: ['Eagle'], complete: true });
    expect(await ask('q(?x) :- Eagle(?x).')).toEqual({ names: ['sam'], complete: true });
  });

  test('an ontology, rules and a table saved on Windows work together', async () => {
    const windows = (text: string): string => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    const ask = await serving({
      'cats.csv': windows('ID;Weight\ntom;7,5\nkit;0,8\n'),
      'a.rules': windows('% Over 5 kg.\nHeavy(?x) :- Cat(?x), weight(?x, ?w), ?w > 5.\n'),
      'a.ttl': windows(turtle(':Cat a owl:Class .\n:weight rdfs:range xsd:decimal .')),
    });
    expect(await ask('q(?x) :- Heavy(?x).')).toEqual({ names: ['tom'], complete: true });
  });

  test('a SWRL comparison applies', async () => {
    const adult = `DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:n))
      BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> Variable(:n) "17"^^xsd:integer))
      Head(ClassAtom(:Adult Variable(:x))))`;
    const ages = turtle(':ann :age 41 . :bob :age 9 .');
    const ask = await serving({ 'a.ofn': functional(adult), 'b.ttl': ages });
    expect(await ask('q(?x) :- Adult(?x).')).toEqual({ names: ['ann'], complete: true });
  });

  test('an unknown built-in flags the answers that its rule bears on', async () => {
    const ask = await serving({
      'a.ofn': functional(`DataPropertyAssertion(:age :ann 41)
        DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:n))
          BuiltInAtom(<urn:x:prime> Variable(:n))) Head(ClassAtom(:Lucky Variable(:x))))`),
    });
    expect(await ask('q(?x) :- Lucky(?x).')).toEqual({ names: [], complete: false });
  });
});
