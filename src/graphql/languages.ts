import type { Literal } from '../logic/terms.js';
import { compareConstants } from '../logic/values.js';

/** Basic filtering (RFC 4647): `en` matches `en-GB`. The empty range matches untagged values. */
export function matchesLanguage({ language = '' }: Literal, range: string): boolean {
  const [tag, wanted] = [language.toLowerCase(), range.trim().toLowerCase()];
  return tag === wanted || tag.startsWith(`${wanted}-`) || (wanted === '*' && tag !== '');
}

/**
 * The best value for a list of preferences such as `de-CH, fr`. Each is tried as it stands and
 * then shortened (RFC 4647, lookup). After them come untagged values, English, and any other.
 */
export function inLanguage(values: readonly Literal[], preferences = ''): Literal | undefined {
  const sorted = [...values].sort(compareConstants);
  const ranges = [...preferences.toLowerCase().split(',').flatMap(shortenings), '', 'en'];
  for (const range of ranges) {
    const found =
      sorted.find(({ language = '' }) => language.toLowerCase() === range) ??
      sorted.find((value) => matchesLanguage(value, range));
    if (found) return found;
  }
  return sorted[0];
}

function shortenings(preference: string): string[] {
  const parts = preference.split(';')[0].trim().split('-', 8).filter(Boolean);
  return parts.map((_, index) => parts.slice(0, parts.length - index).join('-'));
}
