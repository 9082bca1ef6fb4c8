import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { ergoql, PREFIXES, ZOO } from './run.js';

const FILES = {
  ...ZOO,
  'either.ttl': `${PREFIXES}:Pet rdfs:subClassOf [ owl:unionOf (:Cat :Dog) ] . :bo a :Pet .
    :CatDog rdfs:subClassOf :Cat, :Dog .`,
  'clash.ttl': `${PREFIXES}:tom a :Dog . :rex a :Cat .`,
  'strict.yaml': 'data: [zoo.ttl, pets.ttl, clash.ttl]',
  'ergoql.yaml': 'data: [zoo.ttl, pets.ttl, clash.ttl]\nrepairs: AR',
};
const CONFLICTS = `The facts have 2 minimal conflicts:
  Cat(rex) Dog(rex)
  Cat(tom) Dog(tom)
`;

test('check gives the profile, the tiers and the classes that can have no members', async () => {
  const run = await ergoql(folderWith(FILES), 'check', 'zoo.ttl', 'either.ttl', '--quiet');
  expect(run).toMatchInlineSnapshot(`
    {
      "status": 0,
      "stderr": "",
      "stdout": "5 classes, 1 property, 6 axioms, 0 rules, 1 assertion.
    Profile: OWL 2 DL.
      Not EL: SubClassOf(Pet ObjectUnionOf(Cat Dog))
      Not QL: SubClassOf(Pet ObjectUnionOf(Cat Dog))
      Not RL: SubClassOf(Pet ObjectUnionOf(Cat Dog))
    Every axiom and rule is used.
    Tiers for these facts:
      search (3): Animal Cat Dog
      retrieval (2): every other class
    Consistent.
    CatDog can have no members.
      DisjointClasses(Cat Dog)
      SubClassOf(CatDog Cat)
      SubClassOf(CatDog Dog)
    ",
    }
  `);
});

test('check lists all conflicts, and fails unless repairs are on', async () => {
  const folder = folderWith(FILES);
  const [strict, stored, tolerant] = await Promise.all([
    ergoql(folder, 'check', 'zoo.ttl', 'pets.ttl', 'clash.ttl'),
    ergoql(folder, 'check', '--config', 'strict.yaml'),
    ergoql(folder, 'check', '--repairs', 'iar'),
  ]);
  expect(strict).toMatchObject({ status: 1, stdout: CONFLICTS });
  expect(strict.stderr).toContain('DisjointClasses(Cat Dog)');
  expect(stored).toMatchObject({
    status: 1,
    stdout: CONFLICTS.replace('The facts', 'The files, without any later writes,'),
  });
  expect(tolerant.status).toBe(0);
  expect(tolerant.stdout).toContain('Profile: OWL 2 EL, QL, RL.');
  expect(tolerant.stdout).toContain(CONFLICTS);
});
