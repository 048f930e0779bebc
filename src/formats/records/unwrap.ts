// Puts wrapped lines back together as paragraphs.
import { withPrintedHyphens } from '../../core/wording.js';
import { CONJUNCTIONS, mended } from '../layout/hyphens.js';
import type { SetLine } from './set-lines.js';

export const PARAGRAPH_BREAK = '\n\n';

const SENTENCE_END = /[.!?。！？]["'’”»)\]]*$/u;
const LOWER_CASE_START = /^[([]?\p{Ll}/u;
/** A line may be broken after these with no space: "3–" and "5 mm", "Costa-" and "Rica", an address at a slash. */
const CLINGS_TO_NEXT = /\S[–—/\u00ad]$/;
const ENDS_IN_HYPHEN = /\S[-\u2010]$/;
/** Scripts that put no spaces between words. */
const UNSPACED = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}、。，]{2}$/u;
/** Letters differ in width, so a full line may have this much less than the measure. */
const FULL = 0.85;

/** Whether the next line's first word would have fitted on this one. */
function endsEarly(above: SetLine, below: SetLine): boolean {
  const space = below.text.indexOf(' ');
  return above.text.length + 1 + (space < 0 ? below.text.length : space) < FULL * above.measure;
}

/** What stands between two lines of a paragraph that breaks no word. */
function glueBetween(above: string, below: string): string {
  const clings =
    CLINGS_TO_NEXT.test(above) || (ENDS_IN_HYPHEN.test(above) && !CONJUNCTIONS.has(below.split(' ', 1)[0]));
  return clings || UNSPACED.test(above.at(-1)! + below[0]) ? '' : ' ';
}

/** The text of one label, gathered a line at a time. */
export class Unwrapper {
  private readonly pieces: string[];
  /** Said of the line that was added last. */
  isFirstOfParagraph: boolean = true;

  constructor(private last: SetLine) {
    this.pieces = [last.text];
  }

  /** @param isResumed Whether text of another label, which is not furniture, has come since the last line. */
  add(line: SetLine, isResumed: boolean): void {
    const { pieces } = this;
    const above = pieces[pieces.length - 1];
    const whole = mended(above, line.text, line.vocabulary);
    this.isFirstOfParagraph = whole === undefined && this.startsParagraph(line, isResumed);
    this.last = line;
    if (whole === undefined) {
      pieces.push(this.isFirstOfParagraph ? PARAGRAPH_BREAK : glueBetween(above, line.text), line.text);
      return;
    }
    pieces[pieces.length - 1] = whole[0];
    if (whole[1] !== '') pieces.push(' ', whole[1]);
  }

  text(): string {
    return withPrintedHyphens(this.pieces.join('')).replaceAll('\u00ad', '');
  }

  private startsParagraph(line: SetLine, isResumed: boolean): boolean {
    const { last } = this;
    const endsSentence = SENTENCE_END.test(last.text);
    if (!endsSentence && LOWER_CASE_START.test(line.text)) return false;
    if (endsEarly(last, line)) return true;
    // A paragraph's second line is set apart from its first, whether that is indented or hangs.
    if (line.line === last.line + 1) return line.indent !== last.indent && !this.isFirstOfParagraph;
    const turnsPage = line.formFeeds > last.formFeeds;
    return endsSentence && (turnsPage && !isResumed ? line.isIndented : true);
  }
}
