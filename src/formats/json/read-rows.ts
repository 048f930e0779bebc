import { distinctNames } from '../../columns/names.js';
import { yieldToEventLoop } from '../../core/context.js';
import { LinetagError, messageOf, type Place } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import type { Stream } from '../../core/streams.js';
import { quote, thousands } from '../../core/wording.js';
import type { Fields, Row, Source } from '../format.js';
import type { ReadOptions } from '../read-options.js';
import { wantedColumns } from '../tables/wanted-columns.js';

/** A row may hold a whole document, so it may be far longer than a line. */
const LONGEST_ROW = 64 * 2 ** 20;
const REMEDY = 'Write one JSON object on each line, or one array of objects.';
const STRING_OR_NON_FINITE = /("[^"\\]*(?:\\.[^"\\]*)*")|\b(NaN|Infinity)\b/g;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;
const STRING_OR_BRACE = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g;

const [LF, CR, QUOTE, BACKSLASH, COLON, OPEN, CLOSE, OPEN_LIST, CLOSE_LIST] = [...'\n\r"\\:{}[]'].map(
  (character) => character.charCodeAt(0),
);

/** Quotes the whole numbers that a double would round, such as long ids, so that they keep their digits. */
function withLongIntegersQuoted(json: string): string {
  if (!/(?<![\d.])\d{16}/.test(json)) return json;
  return json.replace(STRING_OR_NUMBER, (found, number: string = '') =>
    /^-?\d+$/.test(number) && number.length > 15 && String(Number(number)) !== number ? `"${number}"` : found,
  );
}

function parse(json: string, place: Place): Row {
  try {
    return { fields: JSON.parse(withLongIntegersQuoted(json)) as Fields, place };
  } catch (cause) {
    // Python writes NaN and Infinity, which are not JSON.
    const repaired = json.replace(
      STRING_OR_NON_FINITE,
      (found, string?: string) => string ?? (found === 'NaN' ? 'null' : '1e999'),
    );
    if (repaired !== json) return parse(repaired, place);
    // V8 appends a piece of the row, control characters and all.
    const reason = messageOf(cause).replace(/, (\.{3})?"[^]*|\p{Cc}/gu, '');
    throw new LinetagError(`the row is not valid JSON (${reason})`, { ...place, remedy: REMEDY });
  }
}

/** Of a key that a row has twice, as one from an SQL join may, JSON.parse would keep only the last value. */
function withDistinctKeys(json: string, options: ReadOptions, place: Place): string {
  const keys = new Map<number, string>();
  let depth = 0;
  for (const { 0: found, 1: key, 2: colon, index } of json.matchAll(STRING_OR_BRACE)) {
    if (key === undefined) depth += found === '{' ? 1 : -1;
    else if (colon && depth === 1) keys.set(index, JSON.parse(key) as string);
  }
  const expected = { layouts: options.known?.layouts, wantedAmong: wantedColumns(options) };
  const names = distinctNames([...keys.values()], expected, place);
  let next = 0;
  return json.replace(STRING_OR_BRACE, (found, _key, _colon, index: number) =>
    keys.has(index) ? `${JSON.stringify(names[next++])}:` : found,
  );
}

/** Finds the outermost objects by their braces, so that JSON Lines and arrays, indented or not, all stream. */
class RowScanner {
  private line: number = 1;
  private rowLine: number = 1;
  private unfinished: string = '';
  private depth: number = 0;
  private listDepth: number = 0;
  private keyCount: number = 0;
  private previous: number = 0;
  private inArray: boolean = false;
  private inString: boolean = false;
  private isEscaped: boolean = false;

  constructor(
    private readonly file: string,
    private readonly options: ReadOptions,
  ) {}

  scan(text: string): Row[] {
    const rows: Row[] = [];
    let start = 0;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code === CR || (code === LF && this.previous !== CR)) this.endLine();
      this.previous = code;
      if (this.inString) {
        this.inString = this.isEscaped || code !== QUOTE;
        this.isEscaped = !this.isEscaped && code === BACKSLASH;
      } else if (code === OPEN) {
        if (this.depth++ === 0) [start, this.rowLine, this.listDepth, this.keyCount] = [i, this.line, 0, 0];
        this.checkNesting();
      } else if (this.depth === 0) this.skip(text, i);
      else if (code === QUOTE) this.inString = true;
      else if (code === COLON && this.depth === 1) this.keyCount++;
      else if (code === CLOSE_LIST) this.listDepth--;
      else if (code === OPEN_LIST) {
        this.listDepth++;
        this.checkNesting();
      } else if (code === CLOSE && --this.depth === 0) {
        rows.push(this.rowOf(this.unfinished + text.slice(start, i + 1)));
        this.unfinished = '';
      }
    }
    if (this.depth > 0) this.unfinished += text.slice(start);
    if (this.unfinished.length > LONGEST_ROW) this.fail('the row does not end within 64 MB', this.rowLine);
    return rows;
  }

  end(): void {
    if (this.depth > 0) this.fail('the JSON object that starts here is never closed', this.rowLine);
    if (this.inArray) this.fail('the file ends before its JSON array does', this.line);
  }

  private rowOf(json: string): Row {
    const place = { file: this.file, line: this.rowLine };
    const row = parse(json, place);
    const isWhole = Object.keys(row.fields).length === this.keyCount;
    return isWhole ? row : parse(withDistinctKeys(json, this.options, place), place);
  }

  /** Whatever walks through a value would run out of stack. */
  private checkNesting(): void {
    if (this.depth + this.listDepth <= LIMITS.jsonNesting) return;
    const problem = `the row's lists and objects are nested more than ${thousands(LIMITS.jsonNesting)} deep`;
    const remedy = 'Flatten that value, or leave it out.';
    throw new LinetagError(problem, { code: 'LIMIT_EXCEEDED', file: this.file, line: this.rowLine, remedy });
  }

  private endLine(): void {
    if (this.inString) this.fail('a JSON string is still open at the end of the line', this.line);
    this.line++;
  }

  /** Checks a character between rows. */
  private skip(text: string, at: number): void {
    if (text[at] === (this.inArray ? ']' : '[')) this.inArray = !this.inArray;
    else if (!/[\s,]/.test(text[at])) {
      this.fail(`${quote(text.slice(at, at + 40).split(/[\r\n]/)[0])} is not a JSON object`, this.line);
    }
  }

  private fail(problem: string, line: number): never {
    throw new LinetagError(problem, { file: this.file, line, remedy: REMEDY });
  }
}

/** The objects of JSON Lines or of a JSON array, in batches that are never empty. */
export async function* readJsonRows(
  chunks: Stream<string>,
  { name, options, context }: Source,
): AsyncGenerator<Row[]> {
  const scanner = new RowScanner(name, options);
  for await (const chunk of chunks) {
    const rows = scanner.scan(chunk);
    if (rows.length > 0) yield rows;
    await yieldToEventLoop(context);
  }
  scanner.end();
}
