import { sum } from '../core/arrays.js';
import type { NumberFormat, TextFormat } from '../core/column-format.js';
import type { Origin } from '../core/column-origins.js';
import { LinetagError, type Place } from '../core/errors.js';
import { type Column, type ColumnOf, Frame } from '../core/frame.js';
import { type SparseMatrix, SparseMatrixBuilder } from '../core/sparse-matrix.js';
import { quote, quoteSome } from '../core/wording.js';
import { isMissingNumber } from './cell-text.js';
import type { ColumnSource, Role } from './expected.js';
import { nameFinder } from './names.js';
import { fileOf } from './places.js';
import { readNumbers, readTexts } from './read-cells.js';
import { columnFromValues, valueReader } from './values.js';

/** One file's share of a column. */
type Part = Column & { readonly rowCount: number };

/** The columns of `frame` in the order of `names`, which are those of the table in `firstFile`. */
export function columnsLike(names: readonly string[], firstFile: string | undefined, frame: Frame): Column[] {
  const unmatched = new Map(frame.columns);
  const find = nameFinder(frame.names);
  const columns: Column[] = [];
  const lacking: string[] = [];
  for (const name of names) {
    const match = find(name) ?? name;
    const column = unmatched.get(match);
    unmatched.delete(match);
    if (column) columns.push(column);
    else lacking.push(name);
  }
  const extra = [...unmatched.keys()];
  if (lacking.length === 0 && extra.length === 0) return columns;
  const differences = [
    ...(lacking.length > 0 ? [`lacks ${quoteSome(lacking)}`] : []),
    ...(extra.length > 0 ? [`adds ${quoteSome(extra)}`] : []),
  ];
  throw new LinetagError(
    `the columns differ from those of ${firstFile}: this table ${differences.join(' and ')}`,
    { file: fileOf(frame), remedy: 'Give all the tables the same columns.' },
  );
}

/** As wide as the widest. */
function stack(matrices: readonly SparseMatrix[]): SparseMatrix {
  const builder = new SparseMatrixBuilder(sum(matrices.map(({ values }) => values.length)));
  for (const { rowCount, rowStarts, columns, values } of matrices) {
    for (let row = 0; row < rowCount; row++) {
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
        builder.add(columns[entry], values[entry]);
      builder.endRow();
    }
  }
  return builder.build(matrices.reduce((widest, { columnCount }) => Math.max(widest, columnCount), 0));
}

function allOf<Type extends Column['type']>(parts: Part[], type: Type): parts is (Part & ColumnOf<Type>)[] {
  return parts.every((part) => part.type === type);
}

/** What must be the same in all the parts of a column. One that is all missing goes with any. */
function kindOf(name: string, part: Column): string | undefined {
  if (part.type === 'number' && part.values.every(Number.isNaN)) return undefined;
  if (part.type !== 'vector') return part.type === 'tokens' ? 'lists of words' : 'single values';
  // A LIBSVM file ends at the last feature that it happens to use.
  return name === 'features' ? 'vectors' : `vectors of size ${part.matrix.columnCount}`;
}

function checkKinds(name: string, parts: readonly Part[], frames: readonly Frame[]): void {
  const kinds = parts.map((part) => kindOf(name, part));
  const usual = kinds.findIndex((kind) => kind !== undefined);
  const odd = kinds.findIndex((kind) => kind !== undefined && kind !== kinds[usual]);
  if (odd < 0) return;
  throw new LinetagError(
    `column ${quote(name)} holds ${kinds[odd]}, but in ${frames[usual].locate(0).file} it holds ${kinds[usual]}`,
    { file: frames[odd].locate(0).file, remedy: 'Give it the same type in all the tables.' },
  );
}

/** One function of the row from several, each for so many rows. It holds no frame, so that those can be collected. */
function chained<Value>(
  reads: readonly ((row: number) => Value)[],
  counts: readonly number[],
): (row: number) => Value {
  let [part, start] = [0, 0];
  return (row) => {
    if (row < start) [part, start] = [0, 0];
    while (part < reads.length - 1 && row >= start + counts[part]) start += counts[part++];
    return reads[part](row - start);
  };
}

function originOf(parts: readonly Part[], needsValues: boolean): Origin {
  const counts = parts.map(({ rowCount }) => rowCount);
  const cells = parts.map(({ origin }) => origin?.cell);
  return {
    cell: cells.every((cell) => cell !== undefined) ? chained(cells, counts) : undefined,
    value: needsValues ? chained(parts.map(valueReader), counts) : undefined,
  };
}

function valuesOf(part: Part, asTyped: boolean): unknown[] {
  const read = (asTyped && part.origin?.cell) || valueReader(part);
  return Array.from({ length: part.rowCount }, (_, row) => read(row));
}

/** A file that does not show its decimal mark takes that of one which does. */
function joinNumbers(parts: readonly Part[], source: ColumnSource): Column {
  const formats = parts.map(({ format }) => format).filter((format) => format?.type === 'number');
  const best: NumberFormat | undefined = formats.find(({ isGuess }) => !isGuess) ?? formats[0];
  const values = new Float64Array(sum(parts.map(({ rowCount }) => rowCount)));
  let [start, isGrouped] = [0, formats.some((format) => format.isGrouped)];
  for (const part of parts) {
    const own = part.format?.type === 'number' ? part.format : undefined;
    const wasMisread =
      own?.isGuess && own.delimiter === best.delimiter && own.decimalMark !== best.decimalMark;
    const numbers =
      part.type === 'number' && !wasMisread
        ? part
        : readNumbers(valuesOf(part, true), best ?? { type: 'number' }, source);
    if (part.type === 'number' && wasMisread)
      isGrouped ||= numbers.values.some((value, row) => Math.abs(value) > Math.abs(part.values[row]));
    values.set(numbers.values, start);
    start += part.rowCount;
  }
  return { type: 'number', values, format: best && { ...best, isGrouped } };
}

/** The format of the largest part, with a word that any takes for a category kept as one. */
function jointTextFormat(parts: readonly Part[]): TextFormat | undefined {
  const formats = parts
    .toSorted((a, b) => b.rowCount - a.rowCount)
    .map(({ format }) => format)
    .filter((format) => format?.type === 'text');
  const isMissing = (word: string): boolean =>
    formats.every(({ missing, keepsSpace }) => keepsSpace || missing.includes(word));
  return formats[0] && { ...formats[0], missing: formats[0].missing.filter(isMissing) };
}

function showsNoText(column: Column): boolean {
  if (column.type !== 'string') return column.type === 'number';
  return column.format !== undefined && column.values.every((text) => isMissingNumber(text ?? ''));
}

function join(parts: Part[], source: ColumnSource): Column {
  const hasValues = parts.some(({ origin }) => origin?.value);
  if (allOf(parts, 'vector')) {
    const matrix = stack(parts.map((part) => part.matrix));
    const names = parts.find((part) => part.names?.length === matrix.columnCount)?.names;
    return { type: 'vector', matrix, names, isOpenEnded: parts.every((part) => part.isOpenEnded) };
  }
  const hasNumbers = parts.some((part) => part.type === 'number' && !part.values.every(Number.isNaN));
  if (allOf(parts, 'number') || (hasNumbers && parts.every(showsNoText)))
    return { ...joinNumbers(parts, source), origin: originOf(parts, hasValues) };
  const format = jointTextFormat(parts);
  const fault = parts.find((part) => part.fault)?.fault;
  if (format === undefined && allOf(parts, 'string'))
    return {
      type: 'string',
      values: parts.flatMap((part) => part.values),
      fault,
      origin: originOf(parts, hasValues),
    };
  const joined = (asTyped: boolean): unknown[] => parts.flatMap((part) => valuesOf(part, asTyped));
  if (format === undefined) return columnFromValues(joined(false), source);
  // Only to refuse a few words among many numbers.
  if (hasNumbers) columnFromValues(joined(false), source);
  return { ...readTexts(joined(true), format), fault, origin: originOf(parts, hasValues && !hasNumbers) };
}

/**
 * The rows of all the frames, read as if they had been one file. Columns match by name, whatever their order and
 * letter case. With the role `unused`, a word among numbers is no fault.
 */
export function concatFrames(all: readonly Frame[], role?: Role): Frame {
  const frames = all.filter(({ rowCount }) => rowCount > 0);
  if (frames.length <= 1) return frames[0] ?? all[0] ?? new Frame(0, []);
  const counts = frames.map(({ rowCount }) => rowCount);
  const locate: (row: number) => Place = chained(
    frames.map((frame) => frame.locate),
    counts,
  );
  const { names } = frames[0];
  const matched = frames.map((frame) => columnsLike(names, fileOf(frames[0]), frame));
  const columns = names.map((name, i) => {
    const parts = matched.map((each, file) => ({ ...each[i], rowCount: counts[file] }));
    checkKinds(name, parts, frames);
    const column = join(parts, { name, role, locate });
    return [name, parts.every(({ isSpare }) => isSpare) ? { ...column, isSpare: true } : column] as const;
  });
  return new Frame(sum(counts), columns, locate);
}
