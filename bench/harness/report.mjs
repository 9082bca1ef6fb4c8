// A row is `{ work, ours, theirs, quantity, atMost, note }`, or `{ work }` with `skipped`, `failed`
// or `text`. It compares the medians of two sides, in `seconds` unless `quantity` is `mib`.
import { existsSync, readFileSync } from 'node:fs';
import { cpus, loadavg, totalmem } from 'node:os';
import { median } from './measure.mjs';

const MARKED = /(?<=<!-- results -->\n)[\s\S]*(?=<!-- end of results -->)/;

export function describeMachine(quick) {
  const hardware = `${cpus().length} cores (${cpus()[0].model.trim()})`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const load = `load average ${loadavg()[0].toFixed(1)} at the start`;
  return `${quick ? 'Quick' : 'Full'} run on ${hardware}, ${memory}, Node ${process.versions.node}; ${load}.`;
}

export function rounded(number) {
  return number >= 100 ? String(Math.round(number)) : number.toPrecision(number < 1 ? 2 : 3);
}

function duration(seconds) {
  return seconds < 1 ? `${rounded(seconds * 1000)} ms` : `${rounded(seconds)} s`;
}

const wasStopped = (side) => side.runs.some((run) => run.stopped);
const middle = (side, key) => median(side.runs.map((run) => run[key]));

/** If a side was stopped, the ratio is only a bound, and `sign` says which. */
export function judge({ ours, theirs, quantity = 'seconds', atMost }) {
  const ratio = middle(ours, quantity) / middle(theirs, quantity);
  if (Number.isNaN(ratio) || (wasStopped(ours) && wasStopped(theirs))) return { verdict: 'open' };
  const sign = wasStopped(theirs) ? '< ' : wasStopped(ours) ? '> ' : '';
  const cpuRatio = quantity === 'seconds' ? middle(ours, 'cpu') / middle(theirs, 'cpu') : NaN;
  if (atMost === undefined) return { ratio, sign, cpuRatio, verdict: '' };
  const within = ratio <= atMost;
  const isOpen = sign === (within ? '> ' : '< ');
  return { ratio, sign, cpuRatio, verdict: isOpen ? 'open' : within ? 'met' : 'missed' };
}

function figuresOf(side, quantity = 'seconds') {
  if (side.skipped) return `skipped, as ${side.skipped}`;
  if (wasStopped(side)) return `stopped after ${duration(side.runs.at(-1).seconds)}`;
  const values = side.runs.map((run) => run[quantity]);
  const [value, cpu, mib] = [quantity, 'cpu', 'mib'].map((key) => middle(side, key));
  if (Number.isNaN(value)) return 'not measured';
  const spread = Math.round((50 * (Math.max(...values) - Math.min(...values))) / value);
  const rounds = side.name === 'allowance' ? '' : ` (n=${values.length})`;
  const range = values.length > 1 ? ` ±${spread}%${rounds}` : rounds;
  if (quantity === 'mib') return `${Math.round(value)} MiB${range}`;
  const more = [cpu && `CPU ${duration(cpu)}`, mib && `${Math.round(mib)} MiB`];
  return [`${duration(value)}${range}`, ...more.filter(Boolean)].join(', ');
}

function cellsOf(row) {
  const { ratio, sign, cpuRatio, verdict } = judge(row);
  return {
    ours: figuresOf(row.ours, row.quantity),
    theirs: `${row.theirs.name}: ${figuresOf(row.theirs, row.quantity)}`,
    ratio: ratio === undefined ? '' : `${sign}${rounded(ratio)}`,
    cpuRatio: cpuRatio ? rounded(cpuRatio) : '',
    target: row.atMost === undefined ? '' : `≤ ${row.atMost}: ${verdict}`,
  };
}

function remarkOf({ skipped, failed, text }) {
  return skipped ? `skipped, as ${skipped}` : failed ? `FAILED: ${failed}` : text;
}

export function lineOf(row) {
  if (!row.ours) return `${row.work}: ${remarkOf(row)}`;
  const { ours, theirs, ratio, cpuRatio, target } = cellsOf(row);
  const outcome = [ratio && `ratio ${ratio}`, cpuRatio && `by CPU ${cpuRatio}`, target];
  const lines = [`${row.ours.name}: ${ours}`, theirs, outcome.filter(Boolean).join(', '), row.note];
  return [row.work, ...lines.filter(Boolean)].join('\n    ');
}

/** The results alone, or the file's text with them between its marks. */
export function markdownOf(rows, machine, file) {
  const tableRow = (cells) => `| ${cells.join(' | ')} |`;
  const compared = rows.filter((row) => row.ours);
  const remarks = rows.filter((row) => row.note || (!row.ours && !row.isScript));
  const table = [
    `${machine}\n`,
    tableRow(['Work', 'ergoql', 'Against', 'Ratio', 'By CPU time', 'Target']),
    tableRow(Array(6).fill('---')),
    ...compared.map((row) => tableRow([row.work, ...Object.values(cellsOf(row))])),
    '',
    ...remarks.map((row) => `- ${row.work}: ${(row.note ?? remarkOf(row)).split('\n')[0]}`),
    '',
  ].join('\n');
  const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
  return MARKED.test(text) ? text.replace(MARKED, () => table) : `${text}${table}`;
}
