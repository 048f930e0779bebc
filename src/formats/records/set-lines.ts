// How each line of a document stands in its column, which is what tells where a paragraph ends.
import { median, quantile } from '../../core/arrays.js';
import type { Document, Passage, Print } from '../../core/document.js';
import { lineCutter, type LinePart } from '../../core/passages.js';
import { vocabularyOf } from '../layout/hyphens.js';

/** A line that is not blank, or a part of one. Its lengths are those of the whole line's box, or without one are in characters. */
export interface SetLine {
  /** With single spaces, and none at its ends. */
  readonly text: string;
  /** All of its line, and the columns between which it stands there. */
  readonly source: string;
  readonly from: number;
  readonly to: number;
  readonly label?: string;
  /** The annotated passage that gave it its label, if a model did not. */
  readonly given?: Passage;
  /** Set where it is one of the two parts that a line was cut into, to the label of the other. */
  readonly cutFrom?: string;
  /** Counts the lines that are not blank, from 0. */
  readonly row: number;
  readonly line: number;
  readonly page?: number;
  /** How many form feeds have come so far. Text files have those and no `page`. */
  readonly formFeeds: number;
  readonly print?: Print;
  /** Where it starts and ends, from the margin of its column. */
  readonly indent: number;
  readonly extent: number;
  /** Whether it starts further in than the line after it. */
  isIndented: boolean;
  /** The extent that a full line has here. Infinity where the text is not wrapped. */
  measure: number;
  /** Gives the words of its document. */
  readonly vocabulary: () => ReadonlySet<string>;
}

/** No page has lines of this many characters, so where a tenth of them are longer, each line is a paragraph. */
const WIDEST_PAGE = 200;
/** Columns and sizes of type differ within a document, so a line's measure is taken from this many on each side, in its block. */
const NEIGHBOURS = 4;
/** Shorter lines are headings, names or cells more often than wrapped text. */
const SHORTEST_WRAPPED = 30;
export const LOWER_CASE_START = /^[([]?\p{Ll}/u;
export const WORD_CHARACTER = /[\p{L}\p{N}]/u;
const ODD_SPACING = /[^\S ]| {2}/;

function measureLines(lines: readonly SetLine[]): void {
  const isWrapped = quantile(lines, 0.9, ({ text }) => text.length) <= WIDEST_PAGE;
  const usual = median(lines, ({ extent }) => extent);
  // Where a sentence runs on into the next line, a box shows the measure, however narrow its column is.
  const runsOn = lines.map(
    ({ text, print, line }, at) =>
      print?.box &&
      text.length > SHORTEST_WRAPPED &&
      lines[at + 1]?.line === line + 1 &&
      LOWER_CASE_START.test(lines[at + 1].text),
  );
  lines.forEach((line, at) => {
    line.isIndented = line.indent > (lines[at + 1] ?? line).indent + (line.print?.box?.size ?? 0) / 2;
    let least = isWrapped ? usual : Infinity;
    for (
      let near = Math.max(0, at - NEIGHBOURS);
      near <= Math.min(lines.length - 1, at + NEIGHBOURS);
      near++
    ) {
      if (lines[near].label !== line.label || lines[near].line - line.line !== near - at) continue;
      line.measure = Math.max(line.measure, lines[near].extent);
      if (runsOn[near]) least = 0;
    }
    line.measure = Math.max(line.measure, least);
  });
}

export function isByPerson({ given }: SetLine): boolean {
  return given !== undefined && given.confidence === undefined;
}

export function singleSpaced(text: string): string {
  const trimmed = text.trim();
  return ODD_SPACING.test(trimmed) ? trimmed.replace(/\s+/g, ' ') : trimmed;
}

/** A model's label for a row, if it has one. */
export type Guess = (row: number) => string | undefined;

/** The label for what a span leaves of a line. The span ends there for a reason, so a neighbour's is likelier than its own. */
function labelOfRest(parts: readonly LinePart[], at: number, row: number, guess: Guess): string | undefined {
  const own = guess(row);
  if (own !== parts[at - 1]?.passage?.label && own !== parts[at + 1]?.passage?.label) return own;
  return guess(at === 0 ? row - 1 : at === parts.length - 1 ? row + 1 : row) ?? own;
}

/** The lines that are not blank, cut where passages start and end. `formFeeds` came before them. */
export function setLinesOf(
  document: Omit<Document, 'name'>,
  formFeeds: number,
  guess: Guess = () => undefined,
): SetLine[] {
  const { lines, pages, prints, firstLine = 1 } = document;
  let [words, row]: [ReadonlySet<string> | undefined, number] = [undefined, 0];
  const vocabulary = (): ReadonlySet<string> => (words ??= vocabularyOf([lines]));
  const set: SetLine[] = [];
  const cut = lineCutter(document);
  lines.forEach((source, index) => {
    const parts = cut(source, index);
    const [print, whole] = [prints?.[index], singleSpaced(source)];
    if (source.includes('\f')) formFeeds++;
    parts.forEach(({ from, to, passage: given }, at) => {
      const text = parts.length === 1 ? whole : singleSpaced(source.slice(from, to));
      const isLeftOut = !given && parts.length > 1 && !WORD_CHARACTER.test(text);
      set.push({
        text,
        source,
        from,
        to,
        label:
          given?.label ??
          (isLeftOut ? undefined : parts.length === 1 ? guess(row) : labelOfRest(parts, at, row, guess)),
        given,
        cutFrom: undefined,
        row,
        line: firstLine + index,
        page: pages?.[index],
        formFeeds,
        print,
        indent:
          print?.box?.indent ?? source.length - source.trimStart().length - Number(source.startsWith('\f')),
        extent: print?.box?.extent ?? whole.length,
        isIndented: false,
        measure: 0,
        vocabulary,
      });
    });
    if (parts.length > 0) row++;
  });
  if (set.length > 0) measureLines(set);
  return set;
}
