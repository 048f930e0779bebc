// Puts wrapped lines back together as paragraphs.
import { isBlank } from '../../core/document.js';
import { UNSPACED_LETTER } from '../../core/word-boundaries.js';
import { withPrintedHyphens } from '../../core/wording.js';
import { CONJUNCTIONS, mended } from '../layout/hyphens.js';
import { startsParagraph } from './paragraphs.js';
import type { SetLine } from './set-lines.js';

export const PARAGRAPH_BREAK = '\n\n';

/** A line may be broken after these with no space: "3–" and "5 mm", "Costa-" and "Rica", an address at a slash. */
const CLINGS_TO_NEXT = /\S[–—/\u00ad]$/;
const ENDS_IN_HYPHEN = /\S[-\u2010]$/;
const UNSPACED = new RegExp(`^(?:${UNSPACED_LETTER}|[、。，]){2}$`, 'u');

/** What stands between two lines of a paragraph that breaks no word. */
function glueBetween(above: string, below: string): string {
  const clings =
    CLINGS_TO_NEXT.test(above) || (ENDS_IN_HYPHEN.test(above) && !CONJUNCTIONS.has(below.split(' ', 1)[0]));
  return clings || UNSPACED.test(above.at(-1)! + below[0]) ? '' : ' ';
}

/** A passage's text, gathered a line at a time. */
export interface PassageText {
  add(line: SetLine): void;
  /** Goes on with a later passage of the same label, for their field. */
  append(other: this, startsAfresh: boolean): void;
  text(): string;
}

/** Joins lines into paragraphs. */
export class Unwrapper implements PassageText {
  private readonly pieces: string[];
  private last: SetLine;
  private isAfterStart: boolean = true;

  constructor(private readonly first: SetLine) {
    [this.pieces, this.last] = [[first.text], first];
  }

  add(line: SetLine): void {
    this.join(line, line.text, false);
  }

  append({ first, last, pieces: [opening, ...rest], isAfterStart }: this, startsAfresh: boolean): void {
    if (startsAfresh) this.pieces.push(PARAGRAPH_BREAK, opening);
    else this.join(first, opening, true);
    for (const piece of rest) this.pieces.push(piece);
    [this.last, this.isAfterStart] = [last, isAfterStart];
  }

  text(): string {
    return withPrintedHyphens(this.pieces.join('')).replaceAll('\u00ad', '');
  }

  private join(line: SetLine, text: string, isResumed: boolean): void {
    const { pieces } = this;
    const above = pieces[pieces.length - 1];
    const whole = mended(above, text, line.vocabulary);
    this.isAfterStart =
      whole === undefined && startsParagraph(this.last, line, { isAfterStart: this.isAfterStart, isResumed });
    this.last = line;
    if (whole === undefined) {
      pieces.push(this.isAfterStart ? PARAGRAPH_BREAK : glueBetween(above, text), text);
      return;
    }
    pieces[pieces.length - 1] = whole[0];
    if (whole[1] !== '') pieces.push(' ', whole[1]);
  }
}

/** Keeps lines as they were, with their indents and the blank lines between them. */
export class Verbatim implements PassageText {
  private whole: string = '';
  private last: SetLine;

  constructor(private readonly first: SetLine) {
    this.add((this.last = first));
  }

  add(line: SetLine): void {
    const { source, from, to } = line;
    const own = source.slice(isBlank(source.slice(0, from)) ? 0 : from, to).replaceAll('\f', '');
    // The blank lines around furniture are the page's, and not the passage's.
    const breaks =
      line.row > this.last.row + 1 || line.formFeeds > this.last.formFeeds ? 1 : line.line - this.last.line;
    this.whole += '\n'.repeat(breaks) + (to < source.length ? own.trimEnd() : own);
    this.last = line;
  }

  append({ first, last, whole }: this): void {
    this.whole += (first.line > this.last.line + 1 ? PARAGRAPH_BREAK : '\n') + whole;
    this.last = last;
  }

  text(): string {
    return this.whole;
  }
}
