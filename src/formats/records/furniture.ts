// A model reads only text, so it may take the first line of a page for a running head, or lose its way in a long caption.
// The lines' boxes show that they belong to one paragraph, and no paragraph is furniture only in part.
import { mean, median } from '../../core/arrays.js';
import type { Chances } from './chances.js';
import { areWrapped } from './prose.js';
import type { RecordRule } from './record.js';
import type { SetLine } from './set-lines.js';

/** In ems: the furthest that the lines of a paragraph are apart. */
const WIDEST_LEADING = 1.6;
/** Type that differs by less than this share is of one size. */
const SAME_SIZE = 0.04;
/** So many lines that the model is so sure of show a paragraph to be a caption. */
const CAPTION = { lineCount: 2, chance: 0.9 };

function sizeOf({ print }: SetLine): number {
  return print?.box?.size ?? NaN;
}

function shareParagraph(above: SetLine | undefined, below: SetLine | undefined): boolean {
  if (!above?.print?.box || !below?.print?.box || above.given || below.given) return false;
  const leading = (below.print.box.baseline - above.print.box.baseline) / sizeOf(below);
  return (
    above.line + 1 === below.line &&
    leading > 0 &&
    leading <= WIDEST_LEADING &&
    Math.abs(sizeOf(above) / sizeOf(below) - 1) < SAME_SIZE &&
    areWrapped(above, below)
  );
}

/** The lines, with each paragraph that is partly furniture made all furniture or none, where the evidence is clear. */
export function withWholeParagraphs(
  lines: SetLine[],
  chances: Chances,
  { furnitureLabels, startLabel }: RecordRule,
): SetLine[] {
  const isFurniture = ({ label }: SetLine): boolean => furnitureLabels.includes(label!);
  const chanceOf = (line: SetLine): number => chances.ofAny(line, furnitureLabels);
  let [mended, usualSize]: [SetLine[], number?] = [lines];
  for (let at = 1; at < lines.length; at++) {
    if (isFurniture(lines[at - 1]) === isFurniture(lines[at]) || !shareParagraph(lines[at - 1], lines[at]))
      continue;
    let start = at - 1;
    while (shareParagraph(lines[start - 1], lines[start])) start--;
    while (shareParagraph(lines[at], lines[at + 1])) at++;
    const paragraph = lines.slice(start, at + 1);
    usualSize ??= median(lines, (line) => sizeOf(line) || 0);
    const isCaption =
      sizeOf(paragraph[0]) < (1 - SAME_SIZE) * usualSize &&
      paragraph
        .slice(0, CAPTION.lineCount)
        .every((line) => isFurniture(line) && chanceOf(line) > CAPTION.chance);
    // A list of figures often stands right under a name.
    const hasStart = paragraph.some(({ label }) => label === startLabel);
    if (hasStart || (!isCaption && mean(paragraph.map(chanceOf)) > 0.5)) continue;
    if (mended === lines) mended = lines.slice();
    let { label } = paragraph.find((line) => isFurniture(line) === isCaption)!;
    paragraph.forEach((line, index) => {
      if (isFurniture(line) === isCaption) ({ label } = line);
      else mended[start + index] = { ...line, label };
    });
  }
  return mended;
}
