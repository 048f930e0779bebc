// How each line of a labelled document stands on its page, which is what tells where a paragraph ends.
import { isBlank } from '../../core/document.js';
import { vocabularyOf } from '../layout/hyphens.js';
import type { LabelledDocument } from '../predictions.js';

export interface SetLine {
  /** With single spaces, and none at its ends. */
  readonly text: string;
  readonly label: string;
  /** Of that label. */
  readonly probability: number;
  readonly line: number;
  readonly page?: number;
  /** How many form feeds have come so far. Text files have those and no `page`. */
  readonly formFeeds: number;
  readonly indent: number;
  /** Whether it starts further in than the lines after it. */
  isIndented: boolean;
  /** The characters that a full line has here. Infinity where the text is not wrapped. */
  measure: number;
  /** Gives the words of its document. */
  readonly vocabulary: () => ReadonlySet<string>;
}

/** No page has lines this long, so where a tenth of them are, each line is a paragraph. */
const WIDEST_PAGE = 200;
/** Columns and sizes of type differ within a document, so a line's measure is taken from this many on each side, in its block. */
const NEIGHBOURS = 4;
const ODD_SPACING = /[^\S ]| {2}/;

function measureLines(lines: readonly SetLine[]): void {
  const lengths = Int32Array.from(lines, ({ text }) => text.length).sort();
  const isWrapped = lengths[Math.floor(0.9 * lengths.length)] <= WIDEST_PAGE;
  lines.forEach((line, at) => {
    line.isIndented = line.indent > (lines[at + 1] ?? line).indent;
    line.measure = isWrapped ? lengths[lengths.length >> 1] : Infinity;
    for (let near = Math.max(0, at - NEIGHBOURS); near <= Math.min(lines.length - 1, at + NEIGHBOURS); near++)
      if (lines[near].label === line.label && lines[near].line - line.line === near - at)
        line.measure = Math.max(line.measure, lines[near].text.length);
  });
}

/** The lines that are not blank. `formFeeds` came before them. */
export function setLinesOf(
  { document, labels, probabilities, decisions }: LabelledDocument,
  formFeeds: number,
): SetLine[] {
  const { lines, pages, firstLine = 1 } = document;
  let words: ReadonlySet<string> | undefined;
  const vocabulary = (): ReadonlySet<string> => (words ??= vocabularyOf([lines]));
  const visible: SetLine[] = [];
  lines.forEach((raw, index) => {
    if (raw.includes('\f')) formFeeds++;
    if (isBlank(raw)) return;
    const [row, text] = [visible.length, raw.trim()];
    visible.push({
      text: ODD_SPACING.test(text) ? text.replace(/\s+/g, ' ') : text,
      label: labels[decisions[row]],
      probability: probabilities[row * labels.length + decisions[row]],
      line: firstLine + index,
      page: pages?.[index],
      formFeeds,
      indent: raw.length - raw.trimStart().length - Number(raw.startsWith('\f')),
      isIndented: false,
      measure: 0,
      vocabulary,
    });
  });
  measureLines(visible);
  return visible;
}
