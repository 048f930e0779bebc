// Puts wrapped lines back together as paragraphs.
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

/** The text of one label, gathered a line at a time. */
export class Unwrapper {
  private readonly pieces: string[];
  private isAfterStart: boolean = true;

  constructor(private last: SetLine) {
    this.pieces = [last.text];
  }

  /** @param isResumed Whether text of another label, which is not furniture, has come since the last line. */
  add(line: SetLine, isResumed: boolean): void {
    const { pieces } = this;
    const above = pieces[pieces.length - 1];
    const whole = mended(above, line.text, line.vocabulary);
    this.isAfterStart =
      whole === undefined && startsParagraph(this.last, line, { isAfterStart: this.isAfterStart, isResumed });
    this.last = line;
    if (whole === undefined) {
      pieces.push(this.isAfterStart ? PARAGRAPH_BREAK : glueBetween(above, line.text), line.text);
      return;
    }
    pieces[pieces.length - 1] = whole[0];
    if (whole[1] !== '') pieces.push(' ', whole[1]);
  }

  text(): string {
    return withPrintedHyphens(this.pieces.join('')).replaceAll('\u00ad', '');
  }
}
