import type { WorkBook, WorkSheet } from '@e965/xlsx';
import { findName } from '../../columns/names.js';
import { servePool } from '../../compute/threads/pool.js';
import { LinetagError } from '../../core/errors.js';
import { quote, quoteSome } from '../../core/wording.js';
import { cellWriter } from './cells.js';
import { openWorkbook, type Parse, type SheetTask } from './open-workbook.js';
import { type SheetText, sheetText } from './sheet-text.js';

function indexOfSheet(names: readonly string[], wanted: string | number, file: string): number {
  const text = String(wanted);
  const byNumber = /^\d+$/.test(text) && Number(text) <= names.length ? Number(text) - 1 : -1;
  const byName = names.indexOf(findName(names, text) ?? '');
  const index = (typeof wanted === 'number' ? [byNumber, byName] : [byName, byNumber]).find(
    (each) => each >= 0,
  );
  if (index !== undefined) return index;
  const remedy = `Give --sheet one of ${quoteSome(names)}, or its number.`;
  throw new LinetagError(`there is no sheet ${quote(wanted)}`, { file, remedy });
}

/** The sheet that is asked for, or else the first that is visible and is no chart. */
function chooseSheet(parse: Parse, { sheet: wanted, file }: SheetTask): [WorkBook, WorkSheet] {
  let book = parse(wanted === undefined ? 0 : -1);
  const { SheetNames: names, Workbook: { Sheets: settings = [] } = {} } = book;
  const visible = [...names.keys()].filter((index) => !settings[index]?.Hidden);
  for (const index of wanted === undefined ? visible : [indexOfSheet(names, wanted, file)]) {
    if (!Object.hasOwn(book.Sheets, names[index])) book = parse(index);
    const sheet = book.Sheets[names[index]] as WorkSheet | undefined;
    if (sheet === undefined) throw new Error(`its sheet ${quote(names[index])} is damaged`);
    if ((sheet['!type'] ?? 'sheet') === 'sheet') return [book, sheet];
  }
  const problem =
    wanted === undefined ? 'no visible sheet has cells' : `the sheet ${quote(wanted)} is a chart`;
  throw new LinetagError(problem, { file, remedy: `Give --sheet one of ${quoteSome(names)}.` });
}

// SheetJS writes its doubts there.
for (const method of ['log', 'warn', 'error'] as const) globalThis.console[method] = (): void => {};

servePool(() => async (task: SheetTask): Promise<SheetText> => {
  const [book, sheet] = chooseSheet(await openWorkbook(task), task);
  return sheetText(sheet, cellWriter(book), task.file);
});
