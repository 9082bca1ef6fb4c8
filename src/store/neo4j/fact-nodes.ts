/** A fact that is no label, relationship or property is a node: `(:_Fact:ships {key, fact})`. */
import { createHash } from 'node:crypto';
import type { Fact } from '../../logic/facts.js';
import { valueKey } from '../../logic/values.js';
import { columnsOf, relationKeyOf } from '../blocks.js';
import { spellingKey } from '../delta.js';

const DIGEST_LENGTH = 22;

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, DIGEST_LENGTH);
}

/** Equal for two facts exactly when they say the same, however they spell their values. */
export function meaningKey(fact: Fact): string {
  const columns = columnsOf(fact).map((arg) => (typeof arg === 'string' ? [arg] : valueKey(arg)));
  return JSON.stringify([relationKeyOf(fact), columns]);
}

/** Starts with the digest of the meaning, so that an index finds every spelling of a fact. */
export function nodeKey(fact: Fact): string {
  return digestOf(meaningKey(fact)) + digestOf(spellingKey(fact));
}
