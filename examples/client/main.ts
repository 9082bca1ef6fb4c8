import { request, subscribe } from './api.js';
import {
  AddSupplierDocument,
  ApprovedChangesDocument,
  ChoicesDocument,
  FlaggedChangesDocument,
  type IndividualWhere,
  type SupplierRowFragment,
  SuppliersDocument,
} from './generated.js';

const find = <Kind extends Element>(selector: string): Kind =>
  document.querySelector(selector) as Kind;

const [filterForm, addForm] = ['#filter', '#add'].map(find<HTMLFormElement>);
const [rows, count, problem, live] = ['tbody', '#count', '#problem', '#live'].map(
  find<HTMLElement>,
);

const STANDINGS: Readonly<Record<string, IndividualWhere>> = {
  flagged: { is: ['FlaggedSupplier'] },
  approved: { is: ['ApprovedSupplier'] },
  audited: { auditedBy: { some: {} } },
};

let newest = 0;

async function showSuppliers(): Promise<void> {
  const { name, standing } = textsOf(filterForm);
  const where = { ...STANDINGS[standing], ...(name && { label: { contains: name } }) };
  const turn = ++newest;
  const { suppliers } = await request(SuppliersDocument, { where });
  if (turn !== newest) return;
  rows.replaceChildren(...suppliers.nodes.map(rowOf));
  count.textContent = `${suppliers.complete ? '' : 'At least '}${suppliers.totalCount} found`;
}

function rowOf({ id, label, types, basedIn, buysFrom }: SupplierRowFragment): HTMLElement {
  const standing = types.includes('FlaggedSupplier')
    ? 'Flagged'
    : types.includes('ApprovedSupplier')
      ? 'Approved'
      : 'Undecided';
  const row = document.createElement('tr');
  row.className = standing.toLowerCase();
  for (const text of [
    label ?? id,
    basedIn.node?.label ?? (basedIn.atLeast ? 'Undisclosed' : ''),
    buysFrom.nodes.map((seller) => seller.label).join(', '),
    types.includes('AuditedSupplier') ? 'Yes' : '',
    standing,
  ]) {
    row.insertCell().textContent = text;
  }
  return row;
}

async function showChoices(): Promise<void> {
  const { countries, suppliers } = await request(ChoicesDocument, {});
  for (const [name, { nodes }] of Object.entries({ basedIn: countries, buysFrom: suppliers })) {
    const select = addForm.elements.namedItem(name) as HTMLSelectElement;
    const { value } = select;
    const options = nodes.map(({ id, label }) => new Option(label ?? id, id));
    select.replaceChildren(new Option('Not known', ''), ...options);
    select.value = value;
  }
}

async function addSupplier(): Promise<void> {
  const { name, basedIn, buysFrom } = textsOf(addForm);
  const ids = (id: string): string[] => (id ? [id] : []);
  const input = { label: [name], basedIn: ids(basedIn), buysFrom: ids(buysFrom) };
  await request(AddSupplierDocument, { input });
  addForm.reset();
  problem.textContent = '';
}

function textsOf(form: HTMLFormElement): Record<string, string> {
  return Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, `${value}`]));
}

function report(error: unknown): void {
  problem.textContent = error instanceof Error ? error.message : String(error);
}

/** Every supplier is approved or flagged, so the two subscriptions tell of each new standing. */
function onChange({ revision }: { revision: number }): void {
  live.textContent = `Live, at revision ${revision}`;
  Promise.all([showSuppliers(), showChoices()]).catch(report);
}

subscribe(
  ApprovedChangesDocument,
  (data) => data.approvedSuppliers && onChange(data.approvedSuppliers),
  report,
);
subscribe(
  FlaggedChangesDocument,
  (data) => data.flaggedSuppliers && onChange(data.flaggedSuppliers),
  report,
);
filterForm.addEventListener('input', () => showSuppliers().catch(report));
filterForm.addEventListener('submit', (event) => event.preventDefault());
addForm.addEventListener('submit', (event) => {
  event.preventDefault();
  addSupplier().catch(report);
});
