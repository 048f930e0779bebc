// A model labels whole lines, but in wrapped prose a section may start inside one. Where the label changes within a
// paragraph, the change moves to the run-in heading or the sentence that is nearest to where the model puts it.
import { UNSPACED_LETTER } from '../../core/word-boundaries.js';
import { SENTENCE_END, startsParagraph } from './paragraphs.js';
import { LOWER_CASE_START, type SetLine, singleSpaced } from './set-lines.js';

/** The model's probability of a label for a line. */
export type Chance = (line: SetLine, label: string) => number;

/** Where a section could start. `offset` counts characters from the break between two lines. */
type Candidate = {
  readonly line: SetLine;
  readonly column: number;
  readonly offset: number;
  readonly strength: number;
};

const SENTENCE_GAP = /[.!?]["'’”»)\]]*\s+(?=["'‘“„«¿¡]?\p{Lu})|[。！？]\s*(?=\S)/gu;
/** An initial, a short abbreviation such as "Fig.", or the number that a line opens with. */
const NO_SENTENCE_END = /(?:(?:^|[\s.(])(?:\p{Lu}\p{Ll}{0,2}|\p{Ll}|al|ca|cf|vs)|^\s*\d+\w?)\.\s+$/u;
const IN_BRACKETS = /[([][^()[\]]*$/;
/** A few words, and then a colon or a dash that marks them off. */
const RUN_IN_HEADING = /^\p{Lu}\p{L}+((?: \p{L}+){0,3}) ?(?::(?!\S)|[.:] ?[-–—]|—)/u;
/** A word that no heading, name or item of a list ends with. */
const OPEN_END = /(?:[,\u00ad-]|\s\p{Ll}{1,3})$/u;
const PROSE_WORD = /^\p{P}{0,2}[\p{L}\p{N}]+(?:[-‐–—.'’/]{1,2}[\p{L}\p{N}]+)*\p{P}{0,3}$|^[&×–—]$/u;
const CODE_OR_CELLS = /^[^\p{L}\p{N}(["'‘“„«&]|[{}|_\\`]|[=:]=|\(\)|\w"|",|,,/u;
const GAP = /\S(?:\t| {3,}|\s*(?:\. ?){4,})\s*\S/;
const UNSPACED = new RegExp(`(?:${UNSPACED_LETTER}){4}`, 'u');
const LEAST_PROSE = 0.75;
/** What a heading counts for, in lines of distance. Its type and its being a single word each add to that. */
const STRENGTH = {
  heading: Number(process.env.H ?? 0.6),
  emphasis: Number(process.env.EM ?? 0.6),
  oneWord: Number(process.env.OW ?? 0.3),
};
/** The share of a line that the model must give to the other label, if a sentence ends with the line. */
const LEAST_MIXTURE = Number(process.env.MIX ?? 0.2);

function isProse({ text, source, print }: SetLine): boolean {
  if (CODE_OR_CELLS.test(text) || (print?.box ? print.box.isTableRow : GAP.test(source))) return false;
  const words = text.split(' ');
  return (
    UNSPACED.test(text) || words.filter((word) => PROSE_WORD.test(word)).length >= LEAST_PROSE * words.length
  );
}

/** How much the text from a column on looks like a run-in heading. */
function headingStrength({ source, to, print }: SetLine, column: number): number {
  const rest = singleSpaced(source.slice(column, to));
  const [marked, moreWords] = RUN_IN_HEADING.exec(rest) ?? [];
  // A name in italics is no heading.
  const isSetOff = print?.emphases?.some(
    ({ text, face }) =>
      rest.startsWith(text) &&
      (face !== 'italic' || marked || /^\p{L}{3}.*[.:]$/u.test(rest.slice(0, text.length + 1).trimEnd())),
  );
  if (!marked && !isSetOff) return 0;
  return (
    STRENGTH.heading +
    (marked && isSetOff ? STRENGTH.emphasis : 0) +
    (moreWords === '' ? STRENGTH.oneWord : 0)
  );
}

function candidatesIn(line: SetLine, columnOfBreak: number): Candidate[] {
  const { source, from, to } = line;
  return Array.from(source.slice(from, to).matchAll(SENTENCE_GAP)).flatMap(({ index, 0: gap }) => {
    const column = from + index + gap.length;
    const [before, strength] = [source.slice(from, column), headingStrength(line, column)];
    const isFalse =
      IN_BRACKETS.test(before) ||
      (NO_SENTENCE_END.test(before) && (strength === 0 || !/\p{L}/u.test(before)));
    return isFalse ? [] : { line, column, offset: column - columnOfBreak, strength };
  });
}

/** Where the lower line's label really starts, unless that is at the break between them. */
function cutBetween(above: SetLine, below: SetLine, chance: Chance): Candidate | undefined {
  const shareOfOther = (line: SetLine, { label }: SetLine): number =>
    chance(line, label!) / (chance(line, label!) + chance(line, line.label!)) || 0;
  const [early, late] = [shareOfOther(above, below), shareOfOther(below, above)];
  const endsSentence = SENTENCE_END.test(above.text);
  const runsOn =
    !endsSentence &&
    (LOWER_CASE_START.test(below.text) || OPEN_END.test(above.text) || UNSPACED.test(above.text));
  const candidates = [...candidatesIn(above, above.to), ...candidatesIn(below, below.from)].filter(
    ({ line, strength }) =>
      runsOn || (strength > 0 && (!endsSentence || (line === above ? early : late) >= LEAST_MIXTURE)),
  );
  if (candidates.length === 0 || !isProse(above) || !isProse(below)) return undefined;

  const width = Math.max(above.text.length, below.text.length);
  const expected = late * below.text.length - early * above.text.length;
  const scoreOf = ({ offset, strength }: Pick<Candidate, 'offset' | 'strength'>): number =>
    strength - Math.abs(offset - expected) / width;
  const [best] = candidates.sort((a, b) => scoreOf(b) - scoreOf(a));
  const ofBreak = runsOn
    ? -Infinity
    : scoreOf({ offset: 0, strength: endsSentence ? headingStrength(below, below.from) : 0 });
  return scoreOf(best) > ofBreak ? best : undefined;
}

function partOf(line: SetLine, from: number, to: number, label?: string, cutFrom?: string): SetLine {
  return { ...line, text: singleSpaced(line.source.slice(from, to)), from, to, label, cutFrom };
}

/** The lines, with those that two passages share cut in two. Entries and annotated passages keep their ends. */
export function withCuts(
  lines: readonly SetLine[],
  chance: Chance,
  furniture: readonly string[],
  entries: readonly string[],
): SetLine[] {
  const mayMove = ({ label, given }: SetLine): boolean =>
    label !== undefined && !given && !entries.includes(label);
  const cut: SetLine[] = [];
  let last = -1;
  for (const below of lines) {
    cut.push(below);
    if (furniture.includes(below.label!)) continue;
    const above = cut[last] as SetLine | undefined;
    const found =
      above &&
      above.label !== below.label &&
      mayMove(above) &&
      mayMove(below) &&
      (above.line + 1 === below.line || !SENTENCE_END.test(above.text)) &&
      !startsParagraph(above, below, { isAfterStart: above.isIndented, isResumed: false }) &&
      cutBetween(above, below, chance);
    if (found) {
      const { line, column } = found;
      const parts = [
        partOf(line, line.from, column, above.label, below.label),
        partOf(line, column, line.to, below.label, above.label),
      ];
      cut.splice(line === above ? last : cut.length - 1, 1, ...parts);
    }
    last = cut.length - 1;
  }
  return cut;
}
