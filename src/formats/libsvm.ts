import { isMissing } from '../columns/cell-text.js';
import { locateByLine } from '../columns/places.js';
import { yieldToEventLoop } from '../core/context.js';
import { LinetagError } from '../core/errors.js';
import { type Column, Frame } from '../core/frame.js';
import { LIMITS } from '../core/limits.js';
import { SparseMatrixBuilder } from '../core/sparse-matrix.js';
import { quote, thousands } from '../core/wording.js';
import type { Format, Sample } from './format.js';
import { allBytes, HEAD_BYTES } from './input/read-bytes.js';
import { checkTextSize, checkTextTable } from './tables/table-size.js';
import {
  afterLineBreak,
  Byte,
  byteAt,
  isDigit,
  isLineBreak,
  isPadding,
  withoutEndMark,
} from './text/bytes.js';
import { DecimalReader } from './text/decimal-reader.js';

const LIBSVM_ROW = /^[-+]?\d[\d.]*(?:[ \t]+qid:\d+)?(?:[ \t]+\d+:[-+]?[\d.][-+\d.e]*)*$/i;
const LONGEST_SHOWN = 200;
const LINES_PER_YIELD = 256;
const FORM = 'Write each row as: label index:value index:value…';

/** Reads `label index:value…` lines one at a time. */
class LibsvmParser {
  readonly labels: number[] = [];
  readonly lines: number[] = [];
  readonly matrix: SparseMatrixBuilder = new SparseMatrixBuilder();
  width: number = 0;
  private at: number = 0;
  private line: number = 0;
  private readonly decimals: DecimalReader;

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
  ) {
    this.decimals = new DecimalReader(bytes);
  }

  /** Reads one line, if there is one. */
  readLine(): boolean {
    const { bytes } = this;
    if (this.at >= bytes.length) return false;
    this.line++;
    if (this.findWord()) this.readRow();
    while (!isLineBreak(byteAt(bytes, this.at))) this.at++;
    this.at = afterLineBreak(bytes, this.at);
    return true;
  }

  private readRow(): void {
    // Rows that are yet to be labelled may start with their first feature.
    this.labels.push(this.word().includes(':') ? NaN : this.readValue('the label'));
    this.lines.push(this.line);
    if (this.findWord() && /^qid:\d+$/.test(this.word())) this.at = this.wordEnd();
    const indices: number[] = [];
    let isRising = true;
    while (this.findWord()) {
      const index = this.readIndex();
      isRising &&= indices.length === 0 || index > indices[indices.length - 1];
      indices.push(index);
      this.width = Math.max(this.width, index);
      const value = this.readValue('the value');
      if (Math.abs(Math.fround(value)) === Infinity) {
        this.fail(`the value of feature ${index} is too large for a 32-bit float`, 'Scale the feature down.');
      }
      this.matrix.add(index - 1, value);
    }
    if (!isRising) this.checkDistinct(indices);
    this.matrix.endRow();
  }

  private checkDistinct(indices: readonly number[]): void {
    const twice = Int32Array.from(indices)
      .sort()
      .find((index, i, sorted) => i > 0 && index === sorted[i - 1]);
    if (twice !== undefined) this.fail(`feature ${twice} is given twice`, 'Remove one of its values.');
  }

  private readIndex(): number {
    const { bytes } = this;
    let index = 0;
    let end = this.at;
    while (isDigit(byteAt(bytes, end))) index = index * 10 + (bytes[end++] - Byte.Zero);
    if (end === this.at || byteAt(bytes, end) !== Byte.Colon || this.endsWord(end + 1)) {
      this.fail(`${quote(this.word())} is not of the form index:value`, FORM);
    }
    if (index === 0) {
      this.fail(
        'a feature has the index 0, but LIBSVM counts from 1',
        'In scikit-learn, save with zero_based=False.',
      );
    }
    if (index > LIMITS.featureIndex) {
      const problem = `the index in ${quote(this.word())} is above the limit of ${thousands(LIMITS.featureIndex)}`;
      this.fail(problem, 'Number the features more densely, or hash them.');
    }
    this.at = end + 1;
    return index;
  }

  private readValue(what: string): number {
    const end = this.decimals.read(this.at, Byte.Point);
    const isNumber = end > this.at && this.endsWord(end) && Number.isFinite(this.decimals.value);
    if (!isNumber && !isMissing(this.word()))
      this.fail(`${what} ${quote(this.word())} is not a number`, FORM);
    this.at = isNumber ? end : this.wordEnd();
    return isNumber ? this.decimals.value : NaN;
  }

  /** Moves to the next word, if the line has one before any comment. */
  private findWord(): boolean {
    while (isPadding(byteAt(this.bytes, this.at))) this.at++;
    return !this.endsWord(this.at);
  }

  private endsWord(at: number): boolean {
    const byte = byteAt(this.bytes, at);
    return isPadding(byte) || byte === Byte.Hash || isLineBreak(byte);
  }

  private wordEnd(): number {
    let end = this.at;
    while (!this.endsWord(end)) end++;
    return end;
  }

  private word(): string {
    return this.bytes.toString('utf8', this.at, Math.min(this.wordEnd(), this.at + LONGEST_SHOWN));
  }

  private fail(problem: string, remedy: string): never {
    throw new LinetagError(problem, { file: this.file, line: this.line, remedy });
  }
}

/** Spark's sample files are LIBSVM under the name `.txt`. */
function looksLikeLibsvm({ text }: Sample): boolean {
  // The head may stop in the middle of a pair.
  const head = text.length < HEAD_BYTES ? text : text.slice(0, HEAD_BYTES).replace(/\s\S*$/, '');
  const lines = head.split(/[\r\n]/).map((line) => line.replace(/#.*/, '').trim());
  return (
    lines.some((line) => line.includes(':')) && lines.every((line) => line === '' || LIBSVM_ROW.test(line))
  );
}

/** The columns `label` and `features`. */
export const libsvm: Format = {
  title: 'a libsvm table',
  extensions: ['.libsvm', '.svm', '.svmlight'],
  holds: 'table',
  isLikely: looksLikeLibsvm,
  async *read(content, source) {
    const { name: file, context } = source;
    await checkTextTable('lines', () => 2, source);
    const parser = new LibsvmParser(
      withoutEndMark(await allBytes(content.utf8(), content.size, file, checkTextSize)),
      file,
    );
    for (let line = 1; parser.readLine(); line++)
      if (line % LINES_PER_YIELD === 0) await yieldToEventLoop(context);
    const { labels, lines, matrix, width } = parser;
    if (labels.length === 0) throw new LinetagError('the file is empty', { file, remedy: FORM });
    const columns = new Map<string, Column>([
      ['label', { type: 'number', values: Float64Array.from(labels) }],
      ['features', { type: 'vector', matrix: matrix.build(width), isOpenEnded: true }],
    ]);
    yield { frame: new Frame(labels.length, columns, locateByLine(file, lines)) };
  },
};
