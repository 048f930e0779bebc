import { type Context, yieldToEventLoop } from '../../core/context.js';
import { type Culprit, MatchingTimer } from '../../core/patterns.js';
import { quote } from '../../core/wording.js';
import type { Indicator, LineRows } from '../indicators.js';
import { checkHints, type Hint, type NamedHint } from './hint.js';
import { headingOf, tokensOf, WordList } from './word-list.js';

/** So many lines are matched under one time limit, after which the event loop may turn. */
const LINES_AT_ONCE = 2048;
const SECONDS_PER_LINE = 1e-4;
const NO_MATCH = -1;

/** A line, and the forms of it that hints ask for. */
class Line {
  /** Without a page break, and with its accents composed. */
  readonly text: string;
  private ownTokens?: readonly string[];
  private ownHeading?: string;

  constructor(source: string) {
    this.text = source.replaceAll('\f', '').normalize();
  }

  get tokens(): readonly string[] {
    return (this.ownTokens ??= tokensOf(this.text));
  }

  get heading(): string {
    return (this.ownHeading ??= headingOf(this.text));
  }
}

/** Gives the column at which a hint matches. */
type Search = (line: Line) => number;

function searchFor({ pattern, flags, words, heading }: Hint): Search {
  if (words === undefined) {
    const expression = new RegExp(pattern.normalize(), flags);
    return ({ text }) => text.search(expression);
  }
  if (heading) {
    const headings = new Set(words.map(headingOf).filter(Boolean));
    return (line) => (headings.has(line.heading) ? 0 : NO_MATCH);
  }
  const list = new WordList(words);
  return ({ tokens }) => (list.occursIn(tokens) ? 0 : NO_MATCH);
}

/** What the features of a hint are called. Models hold these names, so they never change. */
export function featureNamesOf({ name }: NamedHint): { readonly match: string; readonly reach: string } {
  return { match: `the hint "${name}"`, reach: `under a heading of the hint "${name}"` };
}

/** Finds the lines that hints match. */
export class HintMatcher {
  private readonly searches: readonly Search[];

  constructor(private readonly hints: readonly NamedHint[]) {
    checkHints(hints);
    this.searches = hints.map(searchFor);
  }

  /** An indicator of each hint's own lines, and one of the lines that each kind of heading reaches. */
  async indicatorsOf(
    rows: LineRows,
    context: Context,
  ): Promise<{ matches: Indicator[]; reaches: Indicator[] }> {
    const { hints, searches } = this;
    const [matched, reached] = [hints.map((): number[] => []), hints.map((): number[] => [])];
    let [row, hint, heading] = [0, 0, NO_MATCH];
    const matchNext = (source: string): void => {
      const line = new Line(source);
      if (rows.firstRows.has(row)) heading = NO_MATCH;
      // Of the headings in one line, the last reaches on. Of those in one place, the first that is listed does.
      let headingColumn = NO_MATCH;
      for (hint = 0; hint < hints.length; hint++) {
        const column = searches[hint](line);
        if (column !== NO_MATCH) matched[hint].push(row);
        if (column > headingColumn && hints[hint].heading) [heading, headingColumn] = [hint, column];
      }
      if (heading !== NO_MATCH && headingColumn === NO_MATCH) reached[heading].push(row);
      row++;
    };
    const timer = new MatchingTimer(SECONDS_PER_LINE * (1 + hints.length / 10));
    const culprit = (): Culprit => ({
      name: `the hint ${quote(hints[hint % hints.length].name)}`,
      ...rows.locate(Math.min(row, rows.lines.length - 1)),
    });
    while (row < rows.lines.length && hints.length > 0) {
      const some = rows.lines.slice(row, row + LINES_AT_ONCE);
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
}
