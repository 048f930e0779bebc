// What a model says of documents and tables, in the forms that writers and callers take it in.
import { frameFromRows, rowsOf } from '../columns/rows.js';
import { byLabel, isBlank, type LinePrediction } from '../core/document.js';
import type { Column, Frame } from '../core/frame.js';
import { RunJoiner } from '../core/passages.js';
import type { Section } from './text/sections.js';

/** For each row of a table, or each line that is not blank. */
export type Decided = {
  /** Rows × labels. */
  readonly probabilities: Float64Array;
  /** The index of each row's label. */
  readonly decisions: Int32Array;
};

type Labelled = Decided & { readonly input: string; readonly labels: readonly string[] };

/** Its passages agree with its decisions. A line that an annotator left without a label has the decision NO_LABEL. */
export type LabelledDocument = Labelled & Section;
export type LabelledTable = Labelled & { readonly frame: Frame };

/** A piece of an output, and whether its rows have a column for pages. */
export type Share = { readonly input: string; readonly output: Uint8Array; readonly hasPages?: boolean };

export type Result = LabelledDocument | LabelledTable | Share;

/** A table's row with what the model says of it. */
export interface RowPrediction {
  readonly [column: string]: unknown;
  readonly prediction: string;
  readonly probabilities: Readonly<Record<string, number>>;
}

/** The probabilities of one row. */
export function probabilitiesAt({ labels, probabilities }: Labelled, row: number): Float64Array {
  return probabilities.subarray(row * labels.length, (row + 1) * labels.length);
}

/** A section with the passages that a model's decisions make, in place of any that it had. */
export function labelledSection(section: Section, labelled: Labelled): LabelledDocument {
  const { labels, probabilities, decisions } = labelled;
  const { lines, firstLine = 1 } = section.document;
  const joiner = new RunJoiner();
  for (let index = 0, row = 0, start = 0, total = 0; index < lines.length; index++) {
    if (isBlank(lines[index])) continue;
    if (decisions[row] !== decisions[start]) [start, total] = [row, 0];
    joiner.add(lines[index], firstLine + index, labels[decisions[row]]);
    total += probabilities[row * labels.length + decisions[row]];
    joiner.passages[joiner.passages.length - 1].confidence = total / (++row - start);
  }
  return { ...labelled, ...section, document: { ...section.document, passages: joiner.passages } };
}

export function* linePredictions({
  document,
  labels,
  probabilities,
  decisions,
}: LabelledDocument): Generator<LinePrediction> {
  const { name, lines, pages, firstLine = 1 } = document;
  for (let index = 0, row = 0; index < lines.length; index++) {
    if (isBlank(lines[index])) continue;
    yield {
      document: name,
      ...(pages && { page: pages[index] }),
      line: firstLine + index,
      text: lines[index],
      label: labels[decisions[row]] ?? '',
      probabilities: byLabel(labels, probabilities, row++ * labels.length),
    };
  }
}

export function* rowPredictions({
  frame,
  labels,
  probabilities,
  decisions,
}: LabelledTable): Generator<RowPrediction> {
  let row = 0;
  for (const cells of rowsOf(frame)) {
    const prediction = labels[decisions[row]];
    yield { ...cells, prediction, probabilities: byLabel(labels, probabilities, row++ * labels.length) };
  }
}

/** The columns that flat formats hold the probabilities in. */
export function probabilityColumns(labels: readonly string[]): string[] {
  return labels.map((label) => `probability_${label}`);
}

/** The rows, or the lines with their places, followed by their label and a column for each label's probability. */
export function predictionFrame(labelled: LabelledDocument | LabelledTable, hasPages: boolean): Frame {
  const { labels, probabilities, decisions } = labelled;
  const [name, frame] =
    'frame' in labelled ? ['prediction', labelled.frame] : ['label', lineFrame(labelled, hasPages)];
  const shares = probabilityColumns(labels).map((column, label): [string, Column] => {
    const values = new Float64Array(decisions.length).map(
      (_, row) => probabilities[row * labels.length + label],
    );
    return [column, { type: 'number', values }];
  });
  return frame.withAll([
    [name, { type: 'string', values: Array.from(decisions, (label) => labels[label] ?? null) }],
    ...shares,
  ]);
}

function lineFrame(labelled: LabelledDocument, hasPages: boolean): Frame {
  const rows = Array.from(linePredictions(labelled), ({ document, page = null, line, text }) =>
    hasPages ? { document, page, line, text } : { document, line, text },
  );
  return frameFromRows(rows, undefined, { textColumns: ['document', 'text'] });
}
