// From the parts of rows to the spans that they make, and back.
import { type Document, isBlank, type Passage } from '../../core/document.js';
import { NO_LABEL } from '../../core/examples.js';
import { LIMITS } from '../../core/limits.js';
import { type Growing, lineParts } from '../../core/passages.js';
import { isSameLabelling, type Labelling, labellingOf, type Part, partsOf } from './parts.js';

/** A passage whose label is a place in a list. */
export type Span = Omit<Passage, 'label' | 'confidence'> & { readonly label: number };

/** The labels that have entries, and those that an entry may go on after. */
export interface Roles {
  readonly entries: readonly number[];
  readonly furniture: readonly number[];
}

export interface JoinedSpan extends Span {
  /** How many spans are around it. */
  readonly depth: number;
  /** Whether it goes on after another. */
  readonly encloses: boolean;
}

/** One for each row. */
export type Labellings = readonly (Labelling | undefined)[];
type Lines = Document['lines'];

/** The place among `lines` of each one that is not blank. */
export function rowsOf(lines: Lines): number[] {
  return [...lines.keys()].filter((index) => !isBlank(lines[index]));
}

export function spansOf(passages: readonly Passage[], labelOf: (name: string) => number): Span[] {
  return passages.map(({ label, startLine, startColumn, endLine, endColumn }) => ({
    label: labelOf(label),
    startLine,
    startColumn,
    endLine,
    endColumn,
  }));
}

/** Each save of a checked document asks for these again. Spans belong to one text. */
const labellingsOfSpans = new WeakMap<readonly Span[], Labellings>();

/** What spans give each row. */
export function labellingsFrom(lines: Lines, spans: readonly Span[]): Labellings {
  if (!labellingsOfSpans.has(spans)) labellingsOfSpans.set(spans, cutInParts(lines, spans));
  return labellingsOfSpans.get(spans)!;
}

function cutInParts(lines: Lines, spans: readonly Span[]): Labellings {
  const passages = spans.map((span) => ({ ...span, label: String(span.label) }));
  const depths = new Map<Passage, number>();
  const open: Passage[] = [];
  for (const passage of passages) {
    const hasEnded = ({ endLine, endColumn }: Passage): boolean =>
      (endLine - passage.startLine || endColumn - passage.startColumn) <= 0;
    while (open.length > 0 && hasEnded(open[open.length - 1])) open.pop();
    depths.set(passage, Math.min(open.push(passage), LIMITS.spanNesting) - 1);
  }
  const seen = new Set<Passage>();
  return lineParts({ lines, passages }).flatMap((found, index) => {
    if (!found.some(({ passage }) => passage)) return found.length > 0 ? [undefined] : [];
    const parts = found.map(({ from, to, passage }): Part => {
      const starts = passage !== undefined && !seen.has(passage);
      if (starts) seen.add(passage);
      return {
        label: Number(passage?.label ?? NO_LABEL),
        from,
        to,
        starts,
        depth: depths.get(passage!) ?? 0,
      };
    });
    return [labellingOf(lines[index], parts)];
  });
}

/** A part goes on with the open span of its label, unless it starts one. `visit` is told which span has it. */
export function joinedSpans(
  lines: Lines,
  labellings: Labellings,
  { entries, furniture }: Roles,
  visit?: (span: JoinedSpan, row: number, part: Part) => void,
): JoinedSpan[] {
  const spans: JoinedSpan[] = [];
  /** The innermost is last. */
  const open: Growing<JoinedSpan>[] = [];
  rowsOf(lines).forEach((index, row) => {
    for (const part of partsOf(lines[index], labellings[row])) {
      const { label, from, to, starts } = part;
      if (label === NO_LABEL) {
        open.length = 0;
        continue;
      }
      const isInEntry = furniture.includes(label) && entries.includes(open[0]?.label);
      const room = Math.min(open.length, Math.max(part.depth, Number(isInEntry)));
      const own = starts ? -1 : open.findLastIndex((span, at) => at <= room && span.label === label);
      const [line, depth] = [index + 1, own < 0 ? room : own];
      if (own < 0) {
        const place = { startLine: line, startColumn: from, endLine: line, endColumn: to };
        spans.push((open[depth] = { label, ...place, depth, encloses: false }));
      } else open[depth].encloses ||= own < open.length - 1;
      open.length = depth + 1;
      [open[depth].endLine, open[depth].endColumn] = [line, to];
      visit?.(open[depth], row, part);
    }
  });
  return spans;
}

export function passageOf(span: Span, names: readonly string[]): Passage {
  const { label, startLine, startColumn, endLine, endColumn } = span;
  return { label: names[label], startLine, startColumn, endLine, endColumn };
}

/** While rows have just what a file's `spans` gave them, it is those, with the white space that parts leave out. */
export function passagesOf(
  lines: Lines,
  labellings: Labellings,
  spans: readonly Span[],
  { names, roles }: { readonly names: readonly string[]; readonly roles: Roles },
): Passage[] {
  const isAsGiven =
    spans.length > 0 &&
    labellingsFrom(lines, spans).every((each, row) => isSameLabelling(each, labellings[row]));
  return (isAsGiven ? spans : joinedSpans(lines, labellings, roles)).map((span) => passageOf(span, names));
}
