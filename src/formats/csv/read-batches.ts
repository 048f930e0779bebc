// Reads delimited text for a trained model: as its columns were read in training, and a batch of rows at a time.
import { type ExpectedColumns, type ColumnSource, sourcesOf } from '../../columns/expected.js';
import { locateByLine } from '../../columns/places.js';
import { columnFromCells } from '../../columns/values.js';
import { type Context, warn, yieldToEventLoop } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { joinedBytes } from '../../core/file-bytes.js';
import { Frame } from '../../core/frame.js';
import type { Stream } from '../../core/streams.js';
import type { Parts } from '../format.js';
import { RowIndex } from '../tables/row-index.js';
import { BATCH_ROWS, checkTableSize } from '../tables/table-size.js';
import { Byte, withoutEndMark } from '../text/bytes.js';
import type { DelimitedText } from './dialect.js';
import { warnOfLostLabels, warnOfOtherSpelling } from './doubts.js';
import { checkRow, findLayout, type Layout, warnOfLongCell } from './layout.js';
import { Scanner } from './scanner.js';

class BatchReader {
  /** The batch in hand: a list of cells for each column, and the line of each row. */
  private cells: (string | null)[][];
  private lines: number[] = [];
  private sources?: ColumnSource[];
  private readonly rowIndex: RowIndex;
  private hasWarnedOfWidth: boolean = false;

  constructor(
    readonly layout: Layout,
    private readonly options: ExpectedColumns,
    private readonly context: Context,
  ) {
    this.cells = layout.header.names.map(() => []);
    this.rowIndex = new RowIndex(layout.header.indexName, layout.file, context);
  }

  get rowCount(): number {
    return this.lines.length;
  }

  get hasGiven(): boolean {
    return this.sources !== undefined;
  }

  add(scanner: Scanner): void {
    const { cells, lines } = this;
    checkRow(scanner, this.layout);
    lines.push(scanner.line);
    for (let cell = 0; cell < cells.length; cell++)
      cells[cell].push((cell < scanner.cellCount && scanner.text(cell)) || null);
    if (scanner.cellCount <= cells.length || this.hasWarnedOfWidth || scanner.filledWidth() <= cells.length)
      return;
    this.hasWarnedOfWidth = true;
    warn(this.context, 'COLUMN_LOST', 'a column without a name starts here, and is left out of the output', {
      file: this.layout.file,
      line: scanner.line,
      remedy: 'Name it in the header to keep it.',
    });
  }

  take(): Frame {
    const { cells, lines } = this;
    const { file, guess, header } = this.layout;
    const locate = locateByLine(file, lines);
    const isFirst = !this.hasGiven;
    [this.cells, this.lines] = [cells.map(() => []), []];
    this.sources ??= sourcesOf(header.names, this.options, locate);
    const columns = this.sources.map((source, cell) => {
      const column = columnFromCells(cells[cell], { ...source, locate }, guess.spelling);
      // What came out as text goes on doing so.
      if (column.type === 'string' && !source.format) this.sources![cell] = { ...source, role: 'text' };
      if (source.role === 'label') warnOfLostLabels(source.name, column, { locate, context: this.context });
      return [source.name, column] as const;
    });
    if (isFirst) warnOfOtherSpelling(this.sources, this.layout, this.context);
    return this.rowIndex.without(new Frame(lines.length, columns, locate));
  }
}

/** Where the last whole line ends. A carriage return at the very end may be half of a line break. */
function endOfLines(bytes: Buffer): number {
  return (
    1 + Math.max(bytes.lastIndexOf(Byte.LineFeed), bytes.subarray(0, -1).lastIndexOf(Byte.CarriageReturn))
  );
}

/** Enough to find the header even of a table with very long rows. */
const FEWEST_FIRST_BYTES = 2 ** 22;

/** Each piece of UTF-8, with whether more follow. The first are joined in one go, since a pipe's may be tiny. */
async function* withLookahead(pieces: Stream<Buffer>): AsyncGenerator<[Buffer, boolean]> {
  const held: Buffer[] = [];
  let byteCount = 0;
  for await (const piece of pieces) {
    if (piece.length === 0) continue;
    if (byteCount >= FEWEST_FIRST_BYTES) yield [joinedBytes(held.splice(0)), true];
    held.push(piece);
    byteCount += piece.length;
  }
  yield [withoutEndMark(joinedBytes(held)), false];
}

const LONGEST_ROW = 2 ** 26;
/** Ends a batch of long rows early. */
const MOST_BATCH_BYTES = 2 ** 23;

export async function* readCsvBatches(
  pieces: Stream<Buffer>,
  about: Omit<DelimitedText, 'bytes' | 'isCut'>,
): Parts<Frame> {
  const { name: file, options, context } = about.source;
  let reader: BatchReader | undefined;
  let rest: Buffer = Buffer.alloc(0);
  let [line, batchBytes, hasWarned] = [1, 0, false];
  for await (const [piece, isCut] of withLookahead(pieces)) {
    rest = rest.length === 0 ? piece : Buffer.concat([rest, piece]);
    if (rest.length > LONGEST_ROW) {
      const remedy = 'Check its quotation marks and line breaks.';
      const problem = `the row does not end within ${LONGEST_ROW / 2 ** 20} MB`;
      throw new LinetagError(problem, { code: 'LIMIT_EXCEEDED', file, line, remedy });
    }
    const bytes = isCut ? rest.subarray(0, endOfLines(rest)) : rest;
    if (isCut && !reader && bytes.length < FEWEST_FIRST_BYTES) continue;
    const isFirst = reader === undefined;
    reader ??= new BatchReader(findLayout({ ...about, bytes, isCut }), options, context);
    const { layout } = reader;
    const from = isFirst ? layout.firstRow : { offset: 0, line };
    const scanner = new Scanner(bytes, file, layout.guess, from, isCut);
    while (scanner.next()) {
      reader.add(scanner);
      if (reader.rowCount % BATCH_ROWS > 0) continue;
      await yieldToEventLoop(context);
      if (options.inBatches) yield reader.take();
      else checkTableSize(reader.rowCount, layout.header.names.length, file);
      batchBytes = 0;
    }
    if (!hasWarned) warnOfLongCell(scanner, context);
    hasWarned ||= scanner.longCell !== undefined;
    [rest, line] = [rest.subarray(scanner.position.offset), scanner.position.line];
    batchBytes += scanner.position.offset;
    const isDue = !isCut || (options.inBatches && batchBytes > MOST_BATCH_BYTES);
    if (!isDue || (reader.rowCount === 0 && reader.hasGiven)) continue;
    yield reader.take();
    batchBytes = 0;
  }
}
