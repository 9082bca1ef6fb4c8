export { readDocuments } from './documents.js';
export { Names } from './names.js';
export { parseAxioms, parseClassExpression } from './questions.js';
export type { Document, Reading, ReadOptions, StoredDocument, TableOptions } from './reading.js';
export { parseQuery } from './rules/query.js';
