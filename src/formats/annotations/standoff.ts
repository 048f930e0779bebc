// Standoff annotations give offsets into a text that is kept apart from them.
import { lowerBound, startsOf } from '../../core/arrays.js';
import { note, warn } from '../../core/context.js';
import { isBlank } from '../../core/document.js';
import { describeProblem, LinetagError } from '../../core/errors.js';
import { sortedPassages } from '../../core/passages.js';
import { counted, quote, thousands } from '../../core/wording.js';
import type { Source } from '../format.js';
import { type LineChunk, splitLines } from '../text/lines.js';
import { type Section, sectionsOf } from '../text/sections.js';
import { type Annotation, bestIndexer, edgeFit, type Indexer, matchesQuote, type Unit } from './offsets.js';
import { type QuotationFinder, quotationFinder } from './quotations.js';

export interface Standoff {
  readonly name: string;
  readonly text: string;
  readonly annotations: readonly Annotation[];
  readonly unit: Unit;
  /** Set where the text is a file of its own, so that a quotation that it lacks means that it has been edited since. */
  readonly isStrict?: boolean;
}

/** With indices into the text. */
interface Span {
  readonly start: number;
  readonly end: number;
  readonly label: string | null;
}

type Range = Annotation['ranges'][number];

const RESTORE_TEXT = 'Give the text exactly as it was annotated, or correct the offsets.';

/** Scripts that make annotations may write an offset as text. */
function withNumericRanges(annotation: Annotation): Annotation {
  const ranges = annotation.ranges.map((range) => {
    const [start, end] = range.map((offset) => (/^\d{1,15}$/.test(String(offset)) ? Number(offset) : NaN));
    if (start <= end) return [start, end] as const;
    throw new LinetagError(`a span runs from ${quote(range[0])} to ${quote(range[1])}`, {
      ...annotation.place,
      remedy: 'Give its start and its end as whole numbers, the start first.',
    });
  });
  return { ...annotation, ranges };
}

/** The ranges of the annotations that quote other text than they point at, and whose own text can be found. */
function movedRanges(
  text: string,
  annotations: readonly Annotation[],
  indexOf: Indexer,
): Map<Annotation, Range> {
  const moved = new Map<Annotation, Range>();
  let find: QuotationFinder | undefined;
  // Offsets go further astray along a text, so each span is expected as far off as the last one was.
  let drift = 0;
  for (const annotation of annotations.toSorted((a, b) => a.ranges[0][0] - b.ranges[0][0])) {
    const { ranges, quoted } = annotation;
    if (!quoted) continue;
    const isInside = ranges.every(([, end]) => indexOf(end) !== undefined);
    if (isInside && matchesQuote(text, annotation, indexOf)) {
      drift = 0;
      continue;
    }
    const start = indexOf(ranges[0][0]) ?? ranges[0][0];
    const found = (find ??= quotationFinder(text))(quoted, start + drift);
    if (found === undefined) continue;
    moved.set(annotation, found);
    drift = found[0] - start;
  }
  return moved;
}

/** A tool may cut a span at each line break. Only other text between two fragments makes them two. */
function joinedFragments(text: string, fragments: readonly Span[]): Span[] {
  const spans: Span[] = [];
  for (const span of fragments.toSorted((a, b) => a.start - b.start)) {
    const last = spans.at(-1);
    if (last === undefined || !isBlank(text.slice(last.end, span.start))) spans.push(span);
    else spans[spans.length - 1] = { ...last, end: Math.max(last.end, span.end) };
  }
  return spans;
}

function spansOf(standoff: Standoff, { labels, context }: Source): { spans: Span[]; movedCount: number } {
  const { text, unit, isStrict } = standoff;
  const annotations = standoff.annotations.map(withNumericRanges);
  const indexOf = bestIndexer(text, annotations, unit);
  const moved = movedRanges(text, annotations, indexOf);
  const spans = annotations.flatMap((annotation) => {
    const { ranges, quoted, place } = annotation;
    const details = { ...place, remedy: RESTORE_TEXT };
    const label = labels.read(annotation.label, place);
    const range = moved.get(annotation);
    if (range) return { start: range[0], end: range[1], label };
    const own = ranges.map(([from, to]) => {
      const [start, end] = [indexOf(from), indexOf(to)];
      if (start !== undefined && end !== undefined) return { start, end, label };
      const problem = `a span ends at ${thousands(to)}, past the end of the text (${thousands(text.length)})`;
      throw new LinetagError(problem, details);
    });
    if (matchesQuote(text, annotation, indexOf)) return joinedFragments(text, own);
    const found = own.map(({ start, end }) => text.slice(start, end)).join(' ');
    const problem = `the span of ${quote(quoted)} points at ${quote(found)}`;
    if (isStrict) throw new LinetagError(problem, details);
    // Offsets alone are believed at the edges of words, or of lines where other spans have been found astray.
    const fit = Math.min(...own.flatMap(({ start, end }) => [edgeFit(text, start), edgeFit(text, end)]));
    const isLikely = moved.size === 0 ? fit > 0 : fit === 1;
    if (isLikely) warn(context, 'FAULTY_ANNOTATION', problem, details);
    else warn(context, 'LABELS_LOST', `${problem}, and is left out`, details);
    return isLikely ? joinedFragments(text, own) : [];
  });
  return { spans, movedCount: moved.size };
}

export function noteMovedSpans(count: number, { name: file, context }: Source): void {
  const problem = `moving ${counted(count, 'span')} to the quoted text, which the offsets miss`;
  if (count > 0) note(context, describeProblem(problem, { file }));
}

/** Reads a text as a document with a passage for each of its annotations. Returns how many spans were moved. */
export async function* readStandoff(standoff: Standoff, source: Source): AsyncGenerator<Section, number> {
  const { name, text } = standoff;
  const { spans, movedCount } = spansOf(standoff, source);
  const chunks: LineChunk[] = [];
  for await (const chunk of splitLines([text], { ...source, name })) chunks.push(chunk);
  const [lines, endings] = [chunks.flatMap((chunk) => chunk.lines), chunks.flatMap((chunk) => chunk.endings)];
  const starts = startsOf(lines.map((line, at) => line.length + endings[at].length));
  const placeOf = (offset: number): [line: number, column: number] => {
    const line = Math.min(lowerBound(starts, offset + 1), lines.length);
    return [line, Math.min(offset - starts[line - 1], lines[line - 1].length)];
  };
  const passages = spans.flatMap(({ start, end, label }) => {
    if (label === null || start === end) return [];
    const [[startLine, startColumn], [endLine, endColumn]] = [placeOf(start), placeOf(end)];
    return { label, startLine, startColumn, endLine, endColumn };
  });
  yield* sectionsOf({ name, lines, endings, passages: sortedPassages(passages) });
  return movedCount;
}
