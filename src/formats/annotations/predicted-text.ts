import { cellText } from '../../columns/cell-text.js';
import { findColumn } from '../../columns/names.js';
import { rowsOf } from '../../columns/rows.js';
import { startsOf } from '../../core/arrays.js';
import { isBlank } from '../../core/document.js';
import type { Fields, Writer } from '../format.js';
import type { LabelledDocument } from '../predictions.js';

export interface PredictedSpan {
  /** Indices into the text, in UTF-16 units. */
  readonly start: number;
  readonly end: number;
  readonly label: string;
  /** The passage's confidence, or 1 where a person gave it. */
  readonly score: number;
}

/** A document as annotation tools take it: one string, and spans in rising order. */
export interface PredictedText {
  /** Where it came from. */
  readonly name: string;
  readonly text: string;
  readonly spans: readonly PredictedSpan[];
}

/** A table's row with its predicted class. */
export interface PredictedRow {
  readonly cells: Readonly<Record<string, unknown>>;
  readonly label: string;
  readonly score: number;
}

/** Gives each passage a span, from its first visible character to its last. The text starts with `lead`. */
export function predictedText({ document }: LabelledDocument, lead: string = ''): PredictedText {
  const { name, lines, endings, passages = [], firstLine = 1 } = document;
  const ended = lines.map((line, i) => line + (endings?.[i] ?? '\n'));
  const [text, starts] = [lead + ended.join(''), startsOf(ended.map(({ length }) => length))];
  const spans = passages.flatMap(
    ({ label, startLine, startColumn, endLine, endColumn, confidence: score = 1 }) => {
      const start = lead.length + starts[startLine - firstLine] + startColumn;
      const own = text.slice(start, lead.length + starts[endLine - firstLine] + endColumn);
      return isBlank(own)
        ? []
        : { start: start + own.search(/\S/), end: start + own.trimEnd().length, label, score };
    },
  );
  return { name, text, spans };
}

/** Both tools show the key `text`. It gets the column of text, or else a line for each cell but the label. */
function textToShow(cells: Fields, textColumn: string | undefined): string {
  if (textColumn) return cellText(cells[textColumn]) ?? '';
  return Object.entries(cells)
    .filter(([name]) => name !== 'label')
    .map(([name, value]) => `${name}: ${cellText(value) ?? ''}`)
    .join('\n');
}

/** The writer of a tool that imports a task for each document or row. A document without text has none. */
export function taskWriter(
  extension: string,
  taskText: (predicted: PredictedText | PredictedRow) => string,
): Writer {
  return {
    extensions: [extension],
    isForTool: true,
    document: (labelled) => (labelled.decisions.length > 0 ? [taskText(predictedText(labelled))] : []),
    *table({ frame, labels, decisions, probabilities }, textColumn) {
      const shown = textColumn && findColumn(frame, textColumn);
      let row = 0;
      for (const given of rowsOf(frame)) {
        const cells = 'text' in given ? given : { ...given, text: textToShow(given, shown) };
        const label = decisions[row];
        yield taskText({ cells, label: labels[label], score: probabilities[row++ * labels.length + label] });
      }
    },
  };
}
