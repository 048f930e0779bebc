// Reads delimited text of which nothing is known: each column's format is worked out from all its cells.
import { guessNumbers } from '../../columns/guess/numbers.js';
import { guessTexts } from '../../columns/guess/texts.js';
import { type Surroundings, UntypedColumn } from '../../columns/guess/untyped-column.js';
import { isNamedByCaller, sourcesOf } from '../../columns/expected.js';
import { findName } from '../../columns/names.js';
import { locateByLine } from '../../columns/places.js';
import { occurrences } from '../../core/arrays.js';
import type { Origin } from '../../core/column-origins.js';
import { type Context, yieldToEventLoop } from '../../core/context.js';
import { type Column, Frame } from '../../core/frame.js';
import { RowIndex } from '../tables/row-index.js';
import { checkTableSize } from '../tables/table-size.js';
import { Byte } from '../text/bytes.js';
import type { DelimitedText } from './dialect.js';
import { warnOfDecimalMark, warnOfLostLabels, warnOfTotals } from './doubts.js';
import type { Header } from './header.js';
import { checkRow, findLayout, warnOfLongCell } from './layout.js';
import { Scanner } from './scanner.js';

const CELLS_PER_YIELD = 50_000;

/** Enough rows for any table in these bytes. Memory that stays untouched costs nothing. */
function mostRows(bytes: Buffer, width: number): number {
  const count = 1 + occurrences(bytes, Byte.LineFeed) + occurrences(bytes, Byte.CarriageReturn);
  return Math.min(count, Math.ceil(bytes.length / width));
}

/** Calls `visit` for each row that is left, with where the search for it started, and returns their number. */
async function eachRow(
  scanner: Scanner,
  context: Context,
  visit: (row: number, offset: number) => void,
): Promise<number> {
  let row = 0;
  const visitSome = (): boolean => {
    for (let cells = 0; cells < CELLS_PER_YIELD; cells += scanner.cellCount) {
      const { offset } = scanner;
      if (!scanner.next()) return false;
      visit(row++, offset);
    }
    return true;
  };
  while (visitSome()) {
    checkTableSize(row, scanner.filledWidth(), scanner.file);
    await yieldToEventLoop(context);
  }
  return row;
}

/** Finds a cell again in the file's bytes, so that no string is kept for a number. */
function cellFinder(scanner: Scanner, offsets: Float64Array): (row: number, cell: number) => string | null {
  let current = -1;
  return (row, cell) => {
    if (row !== current) scanner.readAt(offsets[(current = row)]);
    return (cell < scanner.cellCount && scanner.text(cell)) || null;
  };
}

/** Gives each column its type. `scanAgain` fetches the spelling of numbers in columns that turn out to be text. */
async function typeColumns(
  raws: readonly UntypedColumn[],
  scanAgain: Scanner,
  offsets: Float64Array,
  around: Surroundings,
): Promise<Column[]> {
  const numbers = raws.map((raw) => guessNumbers(raw, around));
  const texts = raws.map((raw, cell) => (numbers[cell] ? [] : raw.texts()));
  const mixed = [...raws.keys()].filter((cell) => !numbers[cell] && raws[cell].plainCount > 0);
  if (mixed.length > 0) {
    await eachRow(scanAgain, around.context, (row) => {
      for (const cell of mixed) if (cell < scanAgain.cellCount) texts[cell][row] ||= scanAgain.text(cell);
    });
  }
  const cellAt = cellFinder(scanAgain, offsets);
  return numbers.map((column, cell) =>
    column ? { ...column, origin: originIn(cellAt, cell) } : guessTexts(raws[cell], texts[cell], around),
  );
}

/** A function of its own, so that the origin holds on to nothing else. */
function originIn(cellAt: (row: number, cell: number) => string | null, cell: number): Origin {
  return { cell: (row) => cellAt(row, cell) };
}

/** Leaves out columns with neither a name nor a value. Without a header, only those at the end: c2 may be a feature. */
function withoutSpares(
  raws: readonly UntypedColumn[],
  { unnamed }: Header,
  hasHeader: boolean,
): UntypedColumn[] {
  const isUsed = ({ cell, filledCount, role }: UntypedColumn): boolean =>
    !unnamed[cell] || filledCount > 0 || isNamedByCaller(role);
  return hasHeader ? raws.filter(isUsed) : raws.slice(0, raws.findLastIndex(isUsed) + 1);
}

/** Reads delimited text, however a spreadsheet or a person saved it. */
export async function readCsv(text: DelimitedText): Promise<Frame> {
  const { bytes, source } = text;
  const { name: file, options, context } = source;
  const layout = findLayout(text);
  const { guess, header, firstRow } = layout;
  const { names } = header;

  const capacity = mostRows(bytes, header.namedWidth);
  const [lines, offsets] = [new Int32Array(capacity), new Float64Array(capacity)];
  const locate = locateByLine(file, lines);
  const raws = sourcesOf(names, options, locate).map(
    ({ name, role = 'unknown' }, cell) => new UntypedColumn(name, role, cell, capacity),
  );
  const scanner = new Scanner(bytes, file, guess, firstRow);
  const rowCount = await eachRow(scanner, context, (row, offset) => {
    checkRow(scanner, layout);
    lines[row] = scanner.line;
    offsets[row] = offset;
    for (const raw of raws) raw.add(row, scanner);
  });
  for (const raw of raws) raw.numbers = raw.numbers.subarray(0, rowCount);
  warnOfLongCell(scanner, context);

  const around = {
    spelling: guess.spelling,
    locate,
    context,
    textColumn: options.textColumn && findName(names, options.textColumn),
    quotesNumbers: raws.some(
      (raw) => raw.role !== 'label' && raw.plainCount > 0 && raw.quotedCount >= raw.plainCount,
    ),
  };
  const columns = await typeColumns(raws, new Scanner(bytes, file, guess, firstRow), offsets, around);
  for (const { role, name, cell } of raws)
    if (role === 'label') warnOfLostLabels(name, columns[cell], around);
  warnOfTotals(columns[0], around);
  warnOfDecimalMark(columns, layout, context);

  const hasHeader = options.header !== false;
  const kept = withoutSpares(raws, header, hasHeader).map(({ name, cell, filledCount }) => {
    const isSpare = hasHeader && header.unnamed[cell] && 2 * filledCount < rowCount;
    return [name, isSpare ? { ...columns[cell], isSpare } : columns[cell]] as const;
  });
  return new RowIndex(header.indexName, file, context).without(new Frame(rowCount, kept, locate));
}
