import { type Context, yieldToEventLoop } from '../../core/context.js';
import { type Culprit, MatchingTimer } from '../../core/patterns.js';
import { quote } from '../../core/wording.js';
import type { Indicator, LineRows } from '../indicators.js';
import { HeadingWords } from './heading-words.js';
import { checkHints, type NamedHint } from './hint.js';
import { tokensOf, WordList } from './word-list.js';

/** So many lines are matched under one time limit, after which the event loop may turn. */
const LINES_AT_ONCE = 2048;
const SECONDS_PER_LINE = 1e-4;
const NO_MATCH = -1;
/** A form feed, or anything but the commonest characters that are their own composed form. */
const MAY_CHANGE = /[^\0-\v\r-\u02ff‐-‧]/;

/** What the features of a hint are called. Models hold these names, so they never change. */
export function featureNamesOf({ name }: NamedHint): { readonly match: string; readonly reach: string } {
  return { match: `the hint "${name}"`, reach: `under a heading of the hint "${name}"` };
}

/** How far a search through some lines has come, and the rows that it has found for each hint. */
interface Progress {
  row: number;
  /** The hint whose heading reaches the row. */
  heading: number;
  readonly matched: readonly number[][];
  readonly reached: readonly number[][];
}

/** Finds the lines that hints match. */
export class HintMatcher {
  /** Of the hints other than headings by their words, with the place of each. */
  private readonly searches: readonly { readonly hint: number; readonly search: RegExp | WordList }[];
  private readonly headings: HeadingWords;
  /** Where each hint matches the line in hand. */
  private readonly columns: Int32Array;
  /** The hint in hand, which is to blame if time runs out. */
  private current: number = 0;

  constructor(private readonly hints: readonly NamedHint[]) {
    checkHints(hints);
    this.columns = new Int32Array(hints.length);
    this.headings = new HeadingWords(hints);
    this.searches = hints.flatMap(({ pattern, flags, words, heading }, hint) => {
      if (words && heading) return [];
      return { hint, search: words ? new WordList(words) : new RegExp(pattern.normalize(), flags) };
    });
  }

  /** An indicator of each hint's own lines, and one of the lines that each kind of heading reaches. */
  async indicatorsOf(
    rows: LineRows,
    context: Context,
  ): Promise<{ matches: Indicator[]; reaches: Indicator[] }> {
    const { hints } = this;
    const { lines, locate } = rows;
    const [matched, reached] = [hints.map((): number[] => []), hints.map((): number[] => [])];
    const progress = { row: 0, heading: NO_MATCH, matched, reached };
    const timer = new MatchingTimer(SECONDS_PER_LINE * (1 + hints.length / 10));
    const culprit = (): Culprit => ({
      name: `the hint ${quote(hints[this.current].name)}`,
      ...locate(Math.min(progress.row, lines.length - 1)),
    });
    for (let first = 0; first < lines.length && hints.length > 0; first += LINES_AT_ONCE) {
      const some = lines.slice(first, first + LINES_AT_ONCE);
      timer.run(some, () => this.matchUpTo(first + some.length, rows, progress), culprit);
      await yieldToEventLoop(context);
    }
    return {
      matches: hints.map((each, at) => ({ name: featureNamesOf(each).match, rows: matched[at] })),
      reaches: hints.flatMap((each, at) =>
        each.heading ? { name: featureNamesOf(each).reach, rows: reached[at] } : [],
      ),
    };
  }

  private matchUpTo(end: number, { lines, firstRows }: LineRows, progress: Progress): void {
    const { hints, columns } = this;
    for (; progress.row < end; progress.row++) {
      const { row } = progress;
      const isFirst = firstRows.has(row);
      if (isFirst) progress.heading = NO_MATCH;
      this.findColumns(lines[row], isFirst ? '' : lines[row - 1]);
      // Of the headings in one line, the last reaches on.
      let headingColumn = NO_MATCH;
      for (let hint = 0; hint < hints.length; hint++) {
        if (columns[hint] === NO_MATCH || this.isPlaceTaken(hint)) continue;
        progress.matched[hint].push(row);
        if (!hints[hint].heading || columns[hint] <= headingColumn) continue;
        progress.heading = hint;
        headingColumn = columns[hint];
      }
      if (progress.heading !== NO_MATCH && headingColumn === NO_MATCH)
        progress.reached[progress.heading].push(row);
    }
  }

  /** Of the headings in one place, only the first that is listed counts. */
  private isPlaceTaken(hint: number): boolean {
    const { hints, columns } = this;
    return hints.some(
      ({ heading }, other) =>
        heading && hints[hint].heading && other < hint && columns[other] === columns[hint],
    );
  }

  private findColumns(source: string, above: string): void {
    const { columns } = this;
    const line = MAY_CHANGE.test(source) ? source.replaceAll('\f', '').normalize() : source;
    let tokens: readonly string[] | undefined;
    for (let hint = 0; hint < columns.length; hint++) columns[hint] = NO_MATCH;
    for (const { hint, search } of this.searches) {
      this.current = hint;
      if (search instanceof RegExp) columns[hint] = line.search(search);
      else columns[hint] = search.occursIn((tokens ??= tokensOf(line))) ? 0 : NO_MATCH;
    }
    this.headings.find(line, above, columns);
  }
}
