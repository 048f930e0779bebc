// Data augmentation: copies of training excerpts in other layouts, so that a model cannot lean on the one layout
// that its corpus happens to have.
import { isBlank } from '../core/document.js';
import { Random } from '../core/random.js';
import { characterCount, type Texts } from './feature-set.js';

/** Excerpts laid out anew. Rows count the lines that are not blank, through all the texts. */
export interface Reflowed {
  readonly texts: Texts;
  /** For each row of the copies, the first and the last original row that it has words of. */
  readonly firstSources: Int32Array;
  readonly lastSources: Int32Array;
}

/** Consecutive lines with one label, and no blank line or page break between them. */
interface Paragraph {
  readonly firstRow: number;
  readonly lines: readonly string[];
  readonly startsPage: boolean;
}

interface Layout {
  /** Infinite for a paragraph on each line. */
  readonly width: number;
  readonly blankLines: boolean;
  /** Of a paragraph's first line. */
  readonly indent: number;
  readonly hyphenates: boolean;
  readonly formFeeds: boolean;
}

type Labels = readonly ArrayLike<unknown>[];

const RANDOM_STREAM = 0x7e1;
/** The widths of printed lines, in characters. A longer line is taken for a whole paragraph. */
const NARROWEST = 36;
const WIDEST = 130;
/** Each excerpt of about this many characters gets a layout of its own. */
const EXCERPT_CHARACTERS = 30_000;
/** So much text is copied, within the limits below: a small corpus twice over, and of a large one only a sample. */
const COPIED_CHARACTERS = 12_000_000;
const FEWEST_COPIES = 0.2;
const MOST_COPIES = 2;

function* paragraphsOf(
  lines: readonly string[],
  labels: Labels[number],
  firstRow: number,
): Generator<Paragraph> {
  const goesOn = (line: number): boolean =>
    labels[line] === labels[line - 1] &&
    !isBlank(lines[line]) &&
    !lines[line].includes('\f') &&
    lines[line - 1].length <= WIDEST;
  let startsPage = false;
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    startsPage ||= lines[start].includes('\f');
    if (isBlank(lines[start])) continue;
    while (end < lines.length && goesOn(end)) end++;
    yield { firstRow, lines: lines.slice(start, end), startsPage };
    startsPage = false;
    firstRow += end - start;
  }
}

function excerptsOf(texts: Texts, labels: Labels): Paragraph[][] {
  const excerpts: Paragraph[][] = [];
  let row = 0;
  texts.forEach((lines, document) => {
    let characters = Infinity;
    for (const paragraph of paragraphsOf(lines, labels[document], row)) {
      if (characters >= EXCERPT_CHARACTERS) {
        // A copy of a document's middle must not pass for a first page.
        excerpts.push([{ ...paragraph, startsPage: characters < Infinity }]);
        characters = 0;
      } else excerpts[excerpts.length - 1].push(paragraph);
      characters += characterCount([paragraph.lines]);
      row += paragraph.lines.length;
    }
  });
  return excerpts;
}

function randomLayout(random: Random, excerpt: readonly Paragraph[]): Layout {
  const chance = (probability: number): boolean => random.uniform() < probability;
  const unwraps = excerpt.some(({ lines }) => lines.length > 1) && chance(0.3);
  return {
    width: unwraps ? Infinity : Math.round(NARROWEST * (WIDEST / NARROWEST) ** random.uniform()),
    blankLines: chance(0.5),
    indent: !unwraps && chance(0.25) ? 2 + random.below(3) : 0,
    hyphenates: chance(0.25),
    formFeeds: chance(0.8),
  };
}

/** Where a line that starts at `start` ends, and whether that is inside a word. */
function lineEnd(
  text: string,
  start: number,
  width: number,
  hyphenates: boolean,
): [end: number, isHyphenated: boolean] {
  const limit = start + width;
  if (limit >= text.length) return [text.length, false];
  if (hyphenates && /^\p{L}{7}$/u.test(text.slice(limit - 4, limit + 3))) return [limit - 1, true];
  const space = text.lastIndexOf(' ', limit);
  if (space > start) return [space, false];
  // A word longer than the line, or a script without spaces.
  return [limit, false];
}

/** Calls `emit` with each line of the paragraph in this layout, and the first and last row that it draws on. */
function typeset(
  { firstRow, lines, startsPage }: Paragraph,
  { width, indent, hyphenates, formFeeds }: Layout,
  emit: (line: string, firstSource: number, lastSource: number) => void,
): void {
  const sources = lines.map((line) => line.trim().replace(/\s{2,}|[^\S ]/g, ' '));
  const text = sources.join(' ');
  let [source, sourceEnd] = [0, sources[0].length];
  const rowAt = (place: number): number => {
    while (place >= sourceEnd) sourceEnd += 1 + sources[++source].length;
    return firstRow + source;
  };
  for (
    let start = 0, margin = (startsPage && formFeeds ? '\f' : '') + ' '.repeat(indent);
    start < text.length;
    margin = ''
  ) {
    const [end, isHyphenated] = lineEnd(text, start, width - margin.length, hyphenates);
    emit(margin + text.slice(start, end) + (isHyphenated ? '-' : ''), rowAt(start), rowAt(end - 1));
    start = text[end] === ' ' ? end + 1 : end;
  }
}

/** Lays a sample of the excerpts out at random. No new line mixes the words of two `labels`. */
export function reflow(texts: Texts, labels: Labels, seed: number): Reflowed {
  const random = new Random(seed, RANDOM_STREAM);
  const excerpts = random.shuffle(excerptsOf(texts, labels));
  const copyCount = Math.max(FEWEST_COPIES, Math.min(MOST_COPIES, COPIED_CHARACTERS / characterCount(texts)));
  const [firstSources, lastSources]: number[][] = [[], []];
  const copies = Array.from({ length: Math.ceil(copyCount * excerpts.length) }, (_, copy) => {
    const excerpt = excerpts[copy % excerpts.length];
    const layout = randomLayout(random, excerpt);
    const lines: string[] = [];
    for (const paragraph of excerpt) {
      typeset(paragraph, layout, (line, firstSource, lastSource) => {
        lines.push(line);
        firstSources.push(firstSource);
        lastSources.push(lastSource);
      });
      if (layout.blankLines) lines.push('');
    }
    return lines;
  });
  return {
    texts: copies,
    firstSources: Int32Array.from(firstSources),
    lastSources: Int32Array.from(lastSources),
  };
}
