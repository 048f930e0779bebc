// How each line of a document stands in its column, which is what tells where a paragraph ends.
import { median, quantile } from '../../core/arrays.js';
import type { Document, Passage, Print } from '../../core/document.js';
import { LineCutter, type LinePart } from '../../core/passages.js';
import { WORD_CHARACTER } from '../../core/word-boundaries.js';
import { vocabularyOf } from '../layout/hyphens.js';
import type { Vocabulary } from '../layout/vocabulary.js';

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
  readonly vocabulary: () => Vocabulary;
}

/** No page has lines of this many characters, so where a tenth of them are longer, each line is a paragraph. */
const WIDEST_PAGE = 200;
/** Columns and sizes of type differ within a document, so a line's measure is taken from this many on each side, in its block. */
const NEIGHBOURS = 4;
/** Shorter lines are headings, names or cells more often than wrapped text. */
const SHORTEST_WRAPPED = 30;
export const LOWER_CASE_START = /^[([]?\p{Ll}/u;
const ODD_SPACING = /[^\S ]| {2}/;

/** Where a sentence runs on into the next line, a box shows the measure, however narrow its column is. */
function showsMeasure(lines: readonly SetLine[], at: number): boolean {
  const { text, print, line } = lines[at];
  return (
    print?.box !== undefined &&
    text.length > SHORTEST_WRAPPED &&
    lines.at(at + 1)?.line === line + 1 &&
    LOWER_CASE_START.test(lines[at + 1].text)
  );
}

function measureLines(lines: readonly SetLine[]): void {
  const isWrapped = quantile(lines, 0.9, ({ text }) => text.length) <= WIDEST_PAGE;
  const usual = isWrapped ? median(lines, ({ extent }) => extent) : Infinity;
  const shows = lines.map((_, at) => showsMeasure(lines, at));
  for (let at = 0, last = lines.length - 1; at <= last; at++) {
    const line = lines[at];
    line.isIndented = line.indent > lines[Math.min(at + 1, last)].indent + (line.print?.box?.size ?? 0) / 2;
    let longest = 0;
    let least = usual;
    for (let near = Math.max(0, at - NEIGHBOURS); near <= Math.min(last, at + NEIGHBOURS); near++) {
      if (lines[near].line - line.line !== near - at || lines[near].label !== line.label) continue;
      longest = Math.max(longest, lines[near].extent);
      if (shows[near]) least = 0;
    }
    line.measure = Math.max(longest, least);
  }
}

export function isByPerson({ given }: SetLine): boolean {
  return given !== undefined && given.confidence === undefined;
}

export function singleSpaced(text: string): string {
  const trimmed = text.trim();
  return ODD_SPACING.test(trimmed) ? trimmed.replace(/\s+/g, ' ') : trimmed;
}

/** The label for what a span leaves of a line. The span ends there for a reason, so a neighbour's is likelier than its own. */
function labelOfRest(
  parts: readonly LinePart[],
  at: number,
  row: number,
  guesses: readonly string[],
): string | undefined {
  const own = guesses[row];
  if (own !== parts[at - 1]?.passage?.label && own !== parts[at + 1]?.passage?.label) return own;
  return guesses[at === 0 ? row - 1 : at === parts.length - 1 ? row + 1 : row] ?? own;
}

/**
 * The lines that are not blank, cut where passages start and end. `formFeeds` came before them.
 * @param guesses A model's label for each of them.
 */
export function setLinesOf(
  document: Omit<Document, 'name'>,
  formFeeds: number,
  guesses: readonly string[] = [],
): SetLine[] {
  const { lines, pages, prints, firstLine = 1 } = document;
  let words: Vocabulary | undefined;
  const vocabulary = (): Vocabulary => (words ??= vocabularyOf([lines]));
  const set: SetLine[] = [];
  const cutter = new LineCutter(document);
  for (let index = 0, row = 0; index < lines.length; index++) {
    const source = lines[index];
    if (source.includes('\f')) formFeeds++;
    const parts = cutter.partsOf(source, index);
    if (parts.length === 0) continue;
    const print = prints?.[index];
    const whole = singleSpaced(source);
    for (let at = 0; at < parts.length; at++) {
      const { from, to, passage: given } = parts[at];
      const text = parts.length === 1 ? whole : singleSpaced(source.slice(from, to));
      const isLeftOut = !given && parts.length > 1 && !WORD_CHARACTER.test(text);
      set.push({
        text,
        source,
        from,
        to,
        label:
          given?.label ??
          (isLeftOut ? undefined : parts.length === 1 ? guesses[row] : labelOfRest(parts, at, row, guesses)),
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
    }
    row++;
  }
  if (set.length > 0) measureLines(set);
  return set;
}
