// A review labels whole lines, and an annotated file may say more: where its passages start and end, even in a line.
import type { Passage } from '../../core/document.js';
import { NO_LABEL } from '../../core/examples.js';
import { LIMITS } from '../../core/limits.js';
import { type Growing, type LinePart, lineParts, mainLabelOf } from '../../core/passages.js';
import type { Marks } from '../marks.js';
import type { Text } from './text.js';

/** A passage of an annotated file, whose label is a place in the review's list. */
export type Span = Omit<Passage, 'label' | 'confidence'> & { readonly label: number };

export function spansOf(passages: readonly Passage[], labelOf: (name: string) => number): Span[] {
  return passages.map(({ label, startLine, startColumn, endLine, endColumn }) => ({
    label: labelOf(label),
    startLine,
    startColumn,
    endLine,
    endColumn,
  }));
}

/** The spans, as far as rows still have the labels that they gave. Any other row joins a neighbour with its label. */
export function passagesOf(
  { lines, rows }: Text,
  spans: readonly Span[],
  marks: Marks,
  names: readonly string[],
): Passage[] {
  const given = spans.map((span) => ({ ...span, label: names[span.label] }));
  const parts = lineParts({ lines, passages: given });
  const labels = rows.map((_, row) => names[marks[row]?.label ?? NO_LABEL] ?? null);
  const isKept = rows.map((index, row) => mainLabelOf(lines[index], parts[index])[0] === labels[row]);
  if (isKept.every(Boolean)) return given;

  const passages: Growing<Passage>[] = [];
  /** The passages that may yet go on, each with the span that it comes from, if any. The innermost is last. */
  let open: { span?: Passage; passage: Growing<Passage> }[] = [];
  rows.forEach((index, row) => {
    const line = index + 1;
    for (const { from, to, passage: span } of isKept[row]
      ? parts[index]
      : ([{ from: 0, to: lines[index].length }] as LinePart[])) {
      const label = isKept[row] ? span?.label : labels[row];
      const inner = open.at(-1);
      let depth = span ? open.findLastIndex((each) => each.span === span) : -1;
      if (depth < 0 && inner && inner.passage.label === label && !(span && inner.span))
        depth = open.length - 1;
      open = depth >= 0 ? open.slice(0, depth + 1) : span ? open.slice(-LIMITS.spanNesting + 1) : [];
      if (!label) continue;
      if (depth < 0) {
        passages.push({ label, startLine: line, startColumn: from, endLine: line, endColumn: to });
        open.push({ passage: passages[passages.length - 1] });
      }
      open[open.length - 1].span ??= span;
      Object.assign(open[open.length - 1].passage, { endLine: line, endColumn: to });
    }
  });
  return passages;
}
