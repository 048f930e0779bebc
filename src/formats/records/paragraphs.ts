// Where paragraphs end: by the boxes and the type of lines where they have those, and otherwise by their characters.
import { LOWER_CASE_START, type SetLine } from './set-lines.js';

export const SENTENCE_END = /[.!?。！？]["'’”»)\]]*$/u;
const LINK = /^(https?:\/\/|doi:)/;
export const OPEN_BRACKET = /[([][^()[\]]*$/;
const CLOSING_BRACKET = /^[^()[\]]*[)\]]/;
/** Letters differ in width, so a full line may have only this share of the measure. */
const FULL = 0.85;
/** In ems: the width of a letter, what a full line may leave free besides the next word, and the least change of indent. */
const [LETTER, SLACK, INDENT] = [0.5, 1.5, 0.5];
/** Type that differs by this share is of another size. */
const OTHER_SIZE = 0.08;

export interface LinePair {
  /** Whether the upper line starts a paragraph itself. */
  readonly isAfterStart: boolean;
  /** Whether text of another label, which is not furniture, stands between the two. */
  readonly isResumed: boolean;
}

/** Whether the next line's first word would have fitted on this one. Within a sentence that takes more room to believe. */
export function endsEarly(above: SetLine, below: SetLine, endsSentence: boolean): boolean {
  const [box, letters] = [above.print?.box, `${below.text} `.indexOf(' ') + 1];
  if (box === undefined) return above.extent + letters < FULL * above.measure;
  const needed = above.extent + LETTER * letters * box.size;
  if (endsSentence) return needed + SLACK * box.size < above.measure;
  // A heading may be centred.
  return needed - Math.max(0, above.indent - below.indent) < FULL * above.measure;
}

/** Whether a line opens with a heading, in bold or larger type, or goes over to smaller type. */
function changesType({ text: before, print: above }: SetLine, { text, print: below }: SetLine): boolean {
  const [last, first] = [above?.emphases?.at(-1), below?.emphases?.[0]];
  const opensBold = first && first.face !== 'italic' && text.startsWith(first.text);
  if (opensBold && !(last?.face === first.face && before.endsWith(last.text))) return true;
  return Math.abs((below?.box?.size ?? NaN) / (above?.box?.size ?? NaN) - 1) > OTHER_SIZE;
}

export function startsParagraph(
  above: SetLine,
  below: SetLine,
  { isAfterStart, isResumed }: LinePair,
): boolean {
  const endsSentence = SENTENCE_END.test(above.text);
  if ((!endsSentence && LOWER_CASE_START.test(below.text)) || LINK.test(below.text)) return false;
  if (CLOSING_BRACKET.test(below.text) && OPEN_BRACKET.test(above.text)) return false;
  if (above.print?.box?.isTableRow || below.print?.box?.isTableRow) return true;
  if (endsEarly(above, below, endsSentence) || (endsSentence && changesType(above, below))) return true;
  const [upper, lower] = [above.print?.box, below.print?.box];
  const turns = below.formFeeds > above.formFeeds || (upper && lower && lower.baseline < upper.baseline);
  if (turns && !isResumed) return endsSentence && below.isIndented;
  if (below.line > above.line + 1) return endsSentence;
  // A paragraph's second line is set apart from its first, whether that is indented or hangs.
  return !isAfterStart && Math.abs(below.indent - above.indent) > (upper ? INDENT * upper.size : 0);
}
