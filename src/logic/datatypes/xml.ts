const START_TAG = /<([^\s<>/!?]+)((?:\s+[^\s<>=]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*)\s*(\/?)>/g;
const ATTRIBUTE = /([^\s<>=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

/** Spells tags as Canonical XML does: sorted attributes, double quotes and explicit end tags. */
export function canonicalXml(text: string): string {
  return text
    .replace(START_TAG, (_, name: string, attributes: string, empty: string) => {
      const spelled = [...attributes.matchAll(ATTRIBUTE)].map(
        ([, key, double, single]) => ` ${key}="${double ?? single.replaceAll('"', '&quot;')}"`,
      );
      return `<${name}${spelled.sort().join('')}>${empty ? `</${name}>` : ''}`;
    })
    .replace(/(<\/[^\s<>]+)\s+>/g, '$1>');
}
