/** A fenced code block of a Markdown page. */
export interface Block {
  readonly language: string;
  /** The rest of the opening line. */
  readonly tags: string;
  readonly text: string;
  readonly line: number;
  /** The text of the next block, if that is JSON. */
  readonly answer?: string;
}

export function blocksOf(page: string): Block[] {
  const blocks = [...page.matchAll(/^( *)```(\w*)(.*)\n([\s\S]*?)^ *```$/gm)].map((match) => ({
    language: match[2],
    tags: match[3].trim(),
    text: match[4].replace(new RegExp(`^${match[1]}`, 'gm'), ''),
    line: page.slice(0, match.index).split('\n').length,
  }));
  return blocks.map((block, at) => {
    const next = blocks.at(at + 1);
    return next?.language === 'json' && !next.tags ? { ...block, answer: next.text } : block;
  });
}
