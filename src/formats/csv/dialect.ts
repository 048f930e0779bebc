import type { Surroundings } from '../../columns/guess/untyped-column.js';
import { nameFinder } from '../../columns/names.js';
import { shownMark } from '../../columns/numbers.js';
import { frequencies } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import type { TableSource } from '../format.js';
import { givenDelimiter, type ReadOptions } from '../read-options.js';
import { type Dialect, type Position, Scanner } from './scanner.js';

/** Ties go to the earlier one: a tab or a semicolon is less likely than a comma to stand within cells. */
const DELIMITERS = ['\t', ';', ',', '|'];
/** No text has it, so each line is one cell. */
const NO_DELIMITER = '\0';
const SAMPLE_RECORDS = 200;
const SAMPLE_BYTES = 1 << 18;
const FEWEST_SAMPLE_RECORDS = 5;

/** Delimited text in UTF-8. */
export interface DelimitedText {
  readonly bytes: Buffer;
  readonly source: TableSource;
  /** The delimiter that the file's name suggests, which settles a doubt. */
  readonly usualDelimiter: string;
  /** Whether these are only the file's first lines. */
  readonly isCut?: boolean;
  /** Set for text made of a workbook's cells: it has commas, decimal points and a record for each row. */
  readonly isPlain?: boolean;
}

/** One of a file's first records. */
export interface SampleRecord {
  readonly start: Position;
  readonly line: number;
  /** Trimmed. */
  readonly cells: readonly string[];
  readonly filledWidth: number;
  /** Whether a space follows each delimiter that has something after it. */
  readonly isPadded: boolean;
}

export interface Guess extends Dialect {
  readonly spelling: Surroundings['spelling'];
  readonly sample: readonly SampleRecord[];
}

/** The commonest of the numbers; of equally common ones, the greatest. */
export function commonest(numbers: readonly number[]): number {
  return [...frequencies(numbers)].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

interface Trial {
  readonly delimiter: string;
  readonly sample: readonly SampleRecord[];
  readonly hasBackslashes?: boolean;
  readonly error?: LinetagError;
}

function tryDelimiter(
  { bytes, source, isCut, isPlain }: DelimitedText,
  delimiter: string,
  from: Position,
): Trial {
  const scanner = new Scanner(bytes, source.name, { delimiter, decimalMark: '.', isPlain }, from, isCut);
  const sample: SampleRecord[] = [];
  try {
    for (let start = from; sample.length < SAMPLE_RECORDS && scanner.next(); start = scanner.position) {
      const cells = Array.from({ length: scanner.cellCount }, (_, cell) => scanner.text(cell).trim());
      const isPadded = cells.every(
        (text, cell) => cell === 0 || text === '' || scanner.startsWithSpace(cell),
      );
      sample.push({ start, line: scanner.line, cells, filledWidth: scanner.filledWidth(), isPadded });
      if (start.offset > SAMPLE_BYTES && sample.length >= FEWEST_SAMPLE_RECORDS) break;
    }
  } catch (error) {
    if (!(error instanceof LinetagError)) throw error;
    return { delimiter, sample, error };
  }
  return { delimiter, sample, hasBackslashes: scanner.hasBackslashes };
}

/** The share of records that split into the usual number of cells; 0 if they do not split. */
function regularity({ sample, error }: Trial): number {
  const widths = sample.map(({ cells }) => cells.length);
  const usual = commonest(widths.filter((width) => width > 1));
  const regular = widths.filter((width) => width === usual).length;
  // In a single column of text, the header does not split and only some of the rows do.
  const isSingleColumn = widths[0] === 1 && 2 * regular < widths.length;
  return regular === 0 || isSingleColumn ? 0 : regular / (widths.length + (error ? 1 : 0));
}

/** The decimal mark is a guess unless a number in the sample shows it beyond doubt. */
function guessSpelling({ delimiter, sample }: Trial): Guess['spelling'] {
  const marked = sample.flatMap(({ cells }) => cells.filter((cell) => /^[^a-z]?[\d\s.,]*[.,]\d/.test(cell)));
  const shown = shownMark(marked);
  const isContinental = delimiter === ';' && marked.some((cell) => cell.includes(','));
  const decimalMark = shown ?? (isContinental ? ',' : '.');
  return { decimalMark, isGuess: shown === undefined, ...(delimiter !== NO_DELIMITER && { delimiter }) };
}

/** The header must agree with most of the rows, since lines of text may all be indented. */
function guessPadding({ sample }: Trial): boolean {
  const width = commonest(sample.map(({ cells }) => cells.length));
  const records = sample.filter(({ cells, filledWidth }) => cells.length === width && filledWidth > 1);
  const padded = records.filter(({ isPadded }) => isPadded);
  return 2 * padded.length > records.length && records[0].isPadded;
}

/** The record that names the most of these columns, and how many it names. */
export function findNames(
  sample: readonly SampleRecord[],
  { trained = [], header }: TableSource['options'],
): { index: number; count: number } {
  const find = nameFinder(header === false ? [] : trained.map(({ name }) => name));
  const counts = sample.map(({ cells }) => new Set(cells.map(find).filter(Boolean)).size);
  const count = Math.max(0, ...counts);
  return { index: counts.indexOf(count), count };
}

/** With a model, the header alone shows the delimiter, so that no row has a say in how another is split. */
function byKnownNames(trials: readonly Trial[], options: ReadOptions): Trial | 'one column' | undefined {
  const found = trials.map((trial) => ({ trial, ...findNames(trial.sample, options) }));
  const [{ trial, index, count }] = found.sort((a, b) => b.count - a.count);
  if (count === 0) return undefined;
  return trial.sample[index].cells.length > 1 ? trial : index === 0 ? 'one column' : undefined;
}

function bestTrial(text: DelimitedText, from: Position): Trial {
  const { options } = text.source;
  const trials = DELIMITERS.map((delimiter) => tryDelimiter(text, delimiter, from));
  const known = options.trained && byKnownNames(trials, options);
  if (known === 'one column')
    return tryDelimiter(text, text.usualDelimiter === '\t' ? '\t' : NO_DELIMITER, from);
  const scores = trials.map(regularity);
  const best = Math.max(...scores);
  return known ?? trials[best > 0 ? scores.indexOf(best) : DELIMITERS.indexOf(text.usualDelimiter)];
}

/** Works out from the first records how a file is written. */
export function guessDialect(text: DelimitedText): Guess {
  if (text.isPlain) {
    const { sample } = tryDelimiter(text, ',', { offset: 0, line: 1 });
    const spelling = { decimalMark: '.', isExact: true } as const;
    return { delimiter: ',', decimalMark: '.', isPlain: true, sample, spelling };
  }
  // Excel's way to declare the delimiter.
  const declared = /^"?sep=([\t -~])"?(?:\r\n?|\n)/i.exec(text.bytes.toString('latin1', 0, 16));
  const from = { offset: declared?.[0].length ?? 0, line: declared ? 2 : 1 };
  const given = givenDelimiter(text.source.options) ?? declared?.[1];
  const trial = given ? tryDelimiter(text, given, from) : bestTrial(text, from);
  if (trial.error) throw trial.error;
  const { delimiter, sample, hasBackslashes } = trial;
  const spelling = guessSpelling(trial);
  const { decimalMark } = spelling;
  return { delimiter, decimalMark, hasBackslashes, isPadded: guessPadding(trial), sample, spelling };
}
