import { judge, rounded } from './report.mjs';

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [940, 440, 60, 56, 24];
const COLOURS = { met: '#2a7f62', missed: '#c4552d', open: '#8a8f98' };

function text(x, y, anchor, content) {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped}</text>`;
}

function line(x, top, bottom, colour, width = 1) {
  return `<path d="M${x} ${top}V${bottom}" stroke="${colour}" stroke-width="${width}"/>`;
}

/** Each time ratio that has a target, as a bar from 1 on a logarithmic axis. */
export function chartOf(rows) {
  const bars = rows
    .filter((row) => row.ours && row.atMost && !row.quantity && row.theirs.name !== 'allowance')
    .map((row) => ({ ...row, ...judge(row) }))
    .filter(({ ratio }) => ratio !== undefined);
  const powers = [0.1, 10, ...bars.flatMap((bar) => [bar.ratio, bar.atMost])].map(Math.log10);
  const [low, high] = [Math.floor(Math.min(...powers)), Math.ceil(Math.max(...powers))];
  const xOf = (ratio) =>
    Math.round(LEFT + ((Math.log10(ratio) - low) / (high - low)) * (WIDTH - LEFT - RIGHT - 20));
  const bottom = TOP + bars.length * ROW;

  const axis = Array.from({ length: high - low + 1 }, (_, i) => Number(`1e${low + i}`)).flatMap(
    (ratio) => [
      line(xOf(ratio), TOP, bottom, ratio === 1 ? '#555' : '#ddd'),
      text(xOf(ratio), TOP - 8, 'middle', `${ratio}×`),
    ],
  );
  const marks = bars.flatMap(({ work, theirs, ratio, sign, atMost, verdict }, index) => {
    const y = TOP + index * ROW;
    const [from, to] = [xOf(1), xOf(ratio)].sort((a, b) => a - b);
    return [
      text(LEFT - 12, y + 16, 'end', `${work}, against ${theirs.name}`),
      `<rect x="${from}" y="${y + 5}" width="${to - from || 1}" height="14" fill="${COLOURS[verdict]}"/>`,
      line(xOf(atMost), y + 2, y + 22, '#111', 2),
      text(WIDTH - 10, y + 16, 'end', `${sign}${rounded(ratio)}×`),
    ];
  });
  const title =
    'Ratios of wall time; further left is faster. A black tick is the target, and red misses it.';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(WIDTH / 2, 22, 'middle', title),
    ...axis,
    ...marks,
    '</svg>\n',
  ].join('\n');
}
