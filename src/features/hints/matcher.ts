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

/** What the features of a hint are called. Models hold these names, so they never change. */
export function featureNamesOf({ name }: NamedHint): { readonly match: string; readonly reach: string } {
  return { match: `the hint "${name}"`, reach: `under a heading of the hint "${name}"` };
}

/** Finds the lines that hints match. */
export class HintMatcher {
  private readonly searches: readonly (RegExp | WordList | undefined)[];
  private readonly headings: HeadingWords;
  /** The hint in hand, which is to blame if time runs out. */
  private current: number = 0;

  constructor(private readonly hints: readonly NamedHint[]) {
    checkHints(hints);
    this.headings = new HeadingWords(hints);
    this.searches = hints.map(({ pattern, flags, words, heading }) => {
      if (words === undefined) return new RegExp(pattern.normalize(), flags);
      return heading ? undefined : new WordList(words);
    });
  }

  /** An indicator of each hint's own lines, and one of the lines that each kind of heading reaches. */
  async indicatorsOf(
    { lines, firstRows, locate }: LineRows,
    context: Context,
  ): Promise<{ matches: Indicator[]; reaches: Indicator[] }> {
    const { hints } = this;
    const [matched, reached] = [hints.map((): number[] => []), hints.map((): number[] => [])];
    const columns = new Int32Array(hints.length);
    let [row, heading] = [0, NO_MATCH];
    const isTaken = (column: number, hint: number): boolean =>
      hints.some(({ heading: isHeading }, other) => isHeading && other < hint && columns[other] === column);
    const matchNext = (line: string): void => {
      const isFirst = firstRows.has(row);
      if (isFirst) heading = NO_MATCH;
      this.findColumns(line, isFirst ? '' : lines[row - 1], columns);
      // Of the headings in one place, only the first that is listed counts. Of those in one line, the last reaches on.
      let headingColumn = NO_MATCH;
      for (let hint = 0; hint < hints.length; hint++) {
        const column = columns[hint];
        if (column === NO_MATCH || (hints[hint].heading && isTaken(column, hint))) continue;
        matched[hint].push(row);
        if (column > headingColumn && hints[hint].heading) [heading, headingColumn] = [hint, column];
      }
      if (heading !== NO_MATCH && headingColumn === NO_MATCH) reached[heading].push(row);
      row++;
    };
    const timer = new MatchingTimer(SECONDS_PER_LINE * (1 + hints.length / 10));
    const culprit = (): Culprit => ({
      name: `the hint ${quote(hints[this.current].name)}`,
      ...locate(Math.min(row, lines.length - 1)),
    });
    while (row < lines.length && hints.length > 0) {
      const some = lines.slice(row, row + LINES_AT_ONCE);
      timer.run(some, () => some.forEach(matchNext), culprit);
      await yieldToEventLoop(context);
    }
    return {
      matches: hints.map((each, at) => ({ name: featureNamesOf(each).match, rows: matched[at] })),
      reaches: hints.flatMap((each, at) =>
        each.heading ? { name: featureNamesOf(each).reach, rows: reached[at] } : [],
      ),
    };
  }

  /** Writes the column at which each hint matches a line. */
  private findColumns(source: string, above: string, columns: Int32Array): void {
    const line = source.replaceAll('\f', '').normalize();
    let tokens: readonly string[] | undefined;
    for (let hint = 0; hint < columns.length; hint++) {
      const search = this.searches[(this.current = hint)];
      if (search instanceof RegExp) columns[hint] = line.search(search);
      else columns[hint] = search?.occursIn((tokens ??= tokensOf(line))) ? 0 : NO_MATCH;
    }
    this.headings.find(line, above, columns);
  }
}
