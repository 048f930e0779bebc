// GROBID's lines as linetag's PDF reader would give them: with indents, mended words, and a table's cells in rows.
import { isBlank } from '../../../src/core/document.js';
import { mended, vocabularyOf } from '../../../src/formats/layout/hyphens.js';
import type { Vocabulary } from '../../../src/formats/layout/vocabulary.js';
import type { Annotated } from '../annotated.js';
import type { Dice } from '../dice.js';

interface Line {
  text: string;
  label: string | null;
  /** Whether a blank line stands before it. */
  isSpaced: boolean;
}

const MARGINAL: readonly (string | null)[] = ['Running-head', 'Page-number'];
const PROSE: readonly (string | null)[] = ['Body', 'Appendix', 'Acknowledgements', 'Footnote'];
const LONGEST_CELL = 24;

function pagesOf({ lines, labels }: Annotated): Line[][] {
  const pages: Line[][] = [[]];
  lines.forEach((line, at) => {
    if (line.includes('\f')) pages.push([]);
    // GROBID puts spaces round a superscript.
    const text = line.trim().replace(/ (\d+(?:,\d+)*)? ?(?=[,.;)])/g, '$1');
    if (!isBlank(line))
      pages.at(-1)!.push({ text, label: labels[at], isSpaced: isBlank(lines[at - 1] ?? '') });
  });
  return pages.filter((page) => page.length > 0);
}

/** GROBID gives running heads in the order of the file, and the reader from left to right. */
function inReadingOrder(page: readonly Line[], isLeftHand: boolean): Line[] {
  const bodyStart = Math.max(
    0,
    page.findIndex(({ label }) => !MARGINAL.includes(label)),
  );
  const rank = ({ label }: Line): number => Number((label === 'Page-number') !== isLeftHand);
  const head = page.slice(0, bodyStart).sort((a, b) => rank(a) - rank(b));
  return [...head, ...page.slice(bodyStart)].map((line, at) => ({
    ...line,
    isSpaced: line.isSpaced || at <= bodyStart,
  }));
}

function joined(page: readonly Line[], words: Vocabulary, width: number, dice: Dice): Line[] {
  const lines: Line[] = [];
  for (const [at, line] of page.entries()) {
    const above = lines.at(-1);
    const isCell =
      at > 0 && !line.isSpaced && Math.max(page[at - 1].text.length, line.text.length) <= LONGEST_CELL;
    if (above?.label !== line.label) lines.push({ ...line });
    else if (isCell && above.text.length + line.text.length < width && dice.chance(0.8))
      above.text += `   ${line.text}`;
    else {
      const [whole, rest = line.text] = mended(above.text, line.text, () => words) ?? [];
      above.text = whole ?? above.text;
      // GROBID often ends a block in the middle of a sentence.
      const goesOn = whole !== undefined || (/^\p{Ll}{2}/u.test(rest) && above.text.length > 0.8 * width);
      if (rest !== '') lines.push({ ...line, text: rest, isSpaced: line.isSpaced && !goesOn });
    }
  }
  return lines;
}

export function asRead(paper: Annotated, dice: Dice): Annotated {
  const words = vocabularyOf([paper.lines]);
  const lengths = paper.lines
    .filter((line) => !isBlank(line))
    .map(({ length }) => length)
    .sort((a, b) => a - b);
  const width = lengths[Math.floor(0.8 * lengths.length)];
  const [indent, hang] = [0.7, 0.7].map((share) => (dice.chance(share) ? dice.between(2, 5) : 0));
  const [centresFront, spacesParagraphs] = [dice.chance(0.6), indent === 0 || dice.chance(0.2)];
  const headShifts = [0, 1].map(() => dice.oneOf([0, 0, dice.below(width)]));

  const [lines, labels]: [string[], (string | null)[]] = [[], []];
  pagesOf(paper).forEach((given, number) => {
    joined(inReadingOrder(given, number % 2 === 1), words, width, dice).forEach(
      ({ text, label, isSpaced }, at, page) => {
        const above = page[at - 1]?.text ?? '';
        const isFull = text.length > 0.7 * width;
        const followsEnd = above.endsWith('.') && (above.length < 0.9 * width || isSpaced);
        const startsParagraph = PROSE.includes(label) && followsEnd && isFull && /^\p{Lu}/u.test(text);
        const centre = Math.max(0, (width - text.length) >> 1);
        let shift = startsParagraph ? indent : 0;
        if (label === 'References' && !isSpaced && !followsEnd && !/^\[?\d+[\].]/.test(text)) shift = hang;
        else if (label === 'Running-head') shift = headShifts[number % 2];
        else if (
          label === 'Front'
            ? centresFront
            : label !== 'Page-number' && isSpaced && !isFull && dice.chance(0.3)
        )
          shift = centre;
        const hasGap =
          at === 0 || (isSpaced && (spacesParagraphs || !startsParagraph || page[at - 1].label !== label));
        if (hasGap && lines.length > 0) [lines[lines.length], labels[labels.length]] = ['', null];
        lines.push((at === 0 && number > 0 ? '\f' : '') + ' '.repeat(shift) + text);
        labels.push(label);
      },
    );
  });
  return { name: `${paper.name}, as read`, lines, labels };
}
