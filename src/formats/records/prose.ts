// What a reader sees in wrapped prose: where its sentences and run-in headings start, and which lines belong together.
import { UNSPACED_LETTER } from '../../core/word-boundaries.js';
import { endsEarly, OPEN_BRACKET, SENTENCE_END, startsParagraph } from './paragraphs.js';
import { LOWER_CASE_START, type SetLine, singleSpaced } from './set-lines.js';

/** How a sentence opens: as any does, with a heading that a mark or its type sets off, or with one that both do. */
export type Opening = 'sentence' | 'heading' | 'clear heading';

const SENTENCE_GAP = /[.!?]["'’”»)\]]*\s+(?=["'‘“„«¿¡]?\p{Lu})|[。！？]\s*(?=\S)/gu;
/** An initial, a short abbreviation such as "Fig.", or a word that stands alone as a heading does. */
const ABBREVIATION =
  /(?:^|[\s.(])(?:\p{Lu}\p{Ll}{0,2}|\p{Lu}{2}|\p{Ll}|al|ca|cf|vs)\.\s*$|(?:^\s*|[.–—-] )\p{Lu}\p{L}+\.\s*$/u;
/** A few words, and then a colon or a dash. */
const MARKED_HEADING = /^\p{Lu}\p{L}+(?: \p{L}+){0,3} ?(?::(?!\S)|[.:] ?[-–—]|—)/u;
/** No heading, name or item of a list ends so. */
const OPEN_END = /(?:,|\p{L}[\u00ad-]|\s\p{Ll}{1,3})$/u;
const UNSPACED = new RegExp(`(?:${UNSPACED_LETTER}){4}`, 'u');

const PROSE_WORD = /^\p{P}{0,2}[\p{L}\p{N}]+(?:[-‐–—.'’/]{1,2}[\p{L}\p{N}]+)*\p{P}{0,3}$|^[&×–—]$/u;
const LEAST_PROSE = 0.75;
const CODE_OR_CELLS = /^[^\p{L}\p{N}(["'‘“„«&]|[{}|_\\`]|[=:]=|\(\)|\w"|",|,,|\p{L},\p{L}/u;
const GAP = /\S(?:\t| {3}|(?: ?\.){3})/;
/** Longer lines are whole paragraphs. */
const LONGEST_WRAPPED = 400;

export function isProse({ text, source, print }: SetLine): boolean {
  if (text.length > LONGEST_WRAPPED || CODE_OR_CELLS.test(text) || !/[\p{Ll}\p{Lo}]/u.test(text))
    return false;
  if (print?.box ? print.box.isTableRow : GAP.test(source.trimEnd())) return false;
  const words = text.split(' ');
  return (
    UNSPACED.test(text) || words.filter((word) => PROSE_WORD.test(word)).length >= LEAST_PROSE * words.length
  );
}

/** Whether two lines could follow each other in one paragraph. */
export function areWrapped(above: SetLine, below: SetLine): boolean {
  return (
    (above.line + 1 === below.line || !SENTENCE_END.test(above.text)) &&
    !endsEarly({ ...above, measure: Math.max(above.measure, below.measure) }, below, false) &&
    !startsParagraph(above, below, { isAfterStart: above.isIndented, isResumed: false })
  );
}

/** Whether a sentence clearly goes on from one line in another. */
export function runsOn({ text: above }: SetLine, { text: below }: SetLine): boolean {
  return (
    !SENTENCE_END.test(above) &&
    (LOWER_CASE_START.test(below) || OPEN_END.test(above) || UNSPACED.test(above))
  );
}

export function openingAt({ source, to, print }: SetLine, column: number): Opening {
  const rest = singleSpaced(source.slice(column, to));
  const isMarked = MARKED_HEADING.test(rest);
  // Names are in italics too, but no stop follows them.
  const isSetOff = print?.emphases?.some(
    ({ text, face }) =>
      rest.startsWith(text) &&
      (face !== 'italic' || isMarked || /^\p{L}{3}.*[.:] ?$/u.test(rest.slice(0, text.length + 1))),
  );
  return isMarked && isSetOff ? 'clear heading' : isMarked || isSetOff ? 'heading' : 'sentence';
}

/** The sentences that start inside a line. */
export function sentencesIn(line: SetLine): { readonly column: number; readonly opening: Opening }[] {
  const { source, from, to } = line;
  return Array.from(source.slice(from, to).matchAll(SENTENCE_GAP)).flatMap(({ index, 0: gap }) => {
    const column = from + index + gap.length;
    const [before, opening] = [source.slice(from, column), openingAt(line, column)];
    const followsNumber = /^\s*\d+\w?\.\s*$/.test(before) && opening !== 'clear heading';
    return followsNumber || OPEN_BRACKET.test(before) || (opening === 'sentence' && ABBREVIATION.test(before))
      ? []
      : { column, opening };
  });
}
