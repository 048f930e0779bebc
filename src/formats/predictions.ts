// What a model says of documents and tables, in the forms that writers and callers take it in.
import { frameFromRows, rowsOf } from '../columns/rows.js';
import { byLabel, isBlank, type LinePrediction, type Passage } from '../core/document.js';
import { isLikely } from '../core/doubt.js';
import { NO_LABEL } from '../core/examples.js';
import type { Column, Frame } from '../core/frame.js';
import { passageStarts, RunJoiner } from '../core/passages.js';
import type { Section } from './text/sections.js';

/** For each row of a table, or each line that is not blank. */
export type Decided = {
  /** Rows × labels. */
  readonly probabilities: Float64Array;
  /** The index of each row's label. */
  readonly decisions: Int32Array;
  /** Where there are entries: the probability that each row starts one, or NaN if its label has none. */
  readonly entryStarts?: Float64Array;
};

type Labelled = Decided & { readonly input: string; readonly labels: readonly string[] };

/** Its passages agree with its decisions. A line that an annotator left without a label has the decision NO_LABEL. */
export type LabelledDocument = Labelled &
  Section & {
    /** The passages that it had before a model labelled it. */
    readonly annotations?: readonly Passage[];
  };
export type LabelledTable = Labelled & { readonly frame: Frame };

/** A piece of an output. */
export type Share = {
  readonly input: string;
  readonly output: Uint8Array;
  /** Whether it has the columns that not all rows of lines have. */
  readonly hasPages?: boolean;
  readonly hasEntries?: boolean;
};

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

/** Whether a model takes a row for the first of an entry. Undefined where its label has no entries. */
export function startsEntry({ entryStarts }: Decided, row: number): boolean | undefined {
  const chance = entryStarts?.[row] ?? NaN;
  return Number.isNaN(chance) ? undefined : isLikely(chance);
}

/** A section with the passages that a model's decisions make. An entry may go on after `furniture`, and then encloses it. */
export function labelledSection(
  section: Section,
  labelled: Labelled,
  furniture: readonly string[] = [],
): LabelledDocument {
  const { labels, probabilities, decisions } = labelled;
  const { lines, passages: annotations, firstLine = 1 } = section.document;
  const isFurniture = labels.map((label) => furniture.includes(label));
  const joiner = new RunJoiner();
  /** By the line on which each passage starts. */
  const rowCounts = new Int32Array(lines.length);
  for (let index = 0, row = 0, outer = NO_LABEL; index < lines.length; index++) {
    if (isBlank(lines[index])) continue;
    const label = decisions[row];
    const starts = label === outer ? startsEntry(labelled, row) : undefined;
    const passage = joiner.add(lines[index], firstLine + index, labels[label], starts)!;
    const { confidence = 0 } = passage;
    passage.confidence =
      confidence +
      (probabilities[row++ * labels.length + label] - confidence) /
        ++rowCounts[passage.startLine - firstLine];
    if (!isFurniture[label]) outer = label;
  }
  return {
    ...labelled,
    ...section,
    annotations,
    document: { ...section.document, passages: joiner.passages },
  };
}

export function* linePredictions(labelled: LabelledDocument): Generator<LinePrediction> {
  const { document, labels, probabilities, decisions, entryStarts } = labelled;
  const { name, lines, pages, firstLine = 1 } = document;
  const starts = entryStarts && passageStarts(document);
  for (let index = 0, row = 0; index < lines.length; index++) {
    if (isBlank(lines[index])) continue;
    yield {
      document: name,
      ...(pages && { page: pages[index] }),
      line: firstLine + index,
      text: lines[index],
      label: labels[decisions[row]] ?? '',
      ...(starts && startsEntry(labelled, row) !== undefined && { startsEntry: starts[index] }),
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
  const rows = Array.from(
    linePredictions(labelled),
    ({ document, page = null, line, text, startsEntry = null }) => ({
      document,
      ...(hasPages && { page }),
      line,
      text,
      ...(labelled.entryStarts && { startsEntry }),
    }),
  );
  return frameFromRows(rows, undefined, { textColumns: ['document', 'text'] });
}
