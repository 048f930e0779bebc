import { rowsOf } from '../../columns/rows.js';
import { argmax, range, sum } from '../../core/arrays.js';
import { byLabel, type LinePrediction } from '../../core/document.js';
import type { Place } from '../../core/errors.js';
import {
  byFallingProbability,
  type LabelledDocument,
  type LabelledTable,
  linePredictions,
} from '../../formats/predictions.js';

/** Enough lines to judge by, and few enough to annotate at a glance. */
const PASSAGE_LINES = 5;

interface Doubt {
  readonly input: string;
  /** 1 less the gap between the two greatest probabilities; for a passage, a mean over its lines. */
  readonly uncertainty: number;
  /** The two labels that compete, on a passage's least certain line. */
  readonly labels: readonly string[];
  readonly probabilities: Readonly<Record<string, number>>;
}

export interface UncertainPassage extends Doubt {
  readonly document: string;
  /** Only for a PDF or a scan: the page on which the passage starts. */
  readonly page?: number;
  readonly startLine: number;
  readonly endLine: number;
  readonly text: string;
  /** The least certain line. */
  readonly line: number;
  readonly predictions: readonly LinePrediction[];
}

export interface UncertainRow extends Doubt, Place {
  readonly row: Readonly<Record<string, unknown>>;
  readonly prediction: string;
}

export type Uncertain = UncertainPassage | UncertainRow;

function uncertaintyOf(probabilities: Iterable<number>): number {
  let [first, second] = [0, 0];
  for (const each of probabilities) {
    second = Math.max(second, Math.min(first, each));
    first = Math.max(first, each);
  }
  return 1 - (first - second);
}

/** The places of the values above `floor`, the greatest first. */
function ranked(values: Float64Array, floor: number): Int32Array {
  return range(0, values.length)
    .filter((index) => values[index] > floor)
    .sort((a, b) => values[b] - values[a] || a - b);
}

/** The mean of each stretch of `length` values. Its middle counts most, so that doubt comes with context on both sides. */
function centredMeans(values: Float64Array, length: number): Float64Array {
  const weights = Array.from({ length }, (_, i) => Math.min(i + 1, length - i));
  const total = sum(weights);
  return values
    .subarray(length - 1)
    .map((_, start) => weights.reduce((mean, weight, i) => mean + (weight / total) * values[start + i], 0));
}

function passagesIn(labelled: LabelledDocument, count: number, floor: number): UncertainPassage[] {
  const { name, lines, firstLine = 1 } = labelled.document;
  const predictions = [...linePredictions(labelled)];
  const length = Math.min(PASSAGE_LINES, predictions.length);
  const ofLine = Float64Array.from(predictions, ({ probabilities }) =>
    uncertaintyOf(Object.values(probabilities)),
  );
  const ofPassage = centredMeans(ofLine, length);
  const isTaken = new Uint8Array(predictions.length);
  const passages: UncertainPassage[] = [];
  for (const start of ranked(ofPassage, floor)) {
    if (passages.length === count) break;
    if (isTaken[start] || isTaken[start + length - 1]) continue;
    isTaken.fill(1, start, start + length);
    const own = predictions.slice(start, start + length);
    const [startLine, endLine] = [own[0].line, own[length - 1].line];
    const { line, probabilities } = own[argmax(ofLine, start, length)];
    const text = lines.slice(startLine - firstLine, endLine - firstLine + 1).join('\n');
    const doubt = {
      uncertainty: ofPassage[start],
      line,
      labels: byFallingProbability(probabilities).slice(0, 2),
      probabilities,
    };
    passages.push({
      input: labelled.input,
      document: name,
      page: own[0].page,
      startLine,
      endLine,
      text,
      ...doubt,
      predictions: own,
    });
  }
  return passages;
}

function rowsIn(
  { input, labels, frame, decisions, probabilities: all }: LabelledTable,
  count: number,
  floor: number,
): UncertainRow[] {
  const width = labels.length;
  const ofRow = new Float64Array(frame.rowCount).map((_, row) =>
    uncertaintyOf(all.subarray(row * width, (row + 1) * width)),
  );
  const chosen = ranked(ofRow, floor).subarray(0, count);
  return Array.from(rowsOf(frame.take(chosen)), (row, index) => {
    const at = chosen[index];
    const probabilities = byLabel(labels, all, at * width);
    return {
      input,
      ...frame.locate(at),
      row,
      prediction: labels[decisions[at]],
      uncertainty: ofRow[at],
      labels: byFallingProbability(probabilities).slice(0, 2),
      probabilities,
    };
  });
}

/** The `count` passages, or rows, that the model is least sure of, the least sure first. No two overlap. */
export async function leastCertain(
  results: AsyncIterable<LabelledDocument | LabelledTable>,
  count: number,
): Promise<Uncertain[]> {
  let kept: Uncertain[] = [];
  for await (const result of results) {
    const floor = kept[count - 1]?.uncertainty ?? -Infinity;
    const found: Uncertain[] =
      'document' in result ? passagesIn(result, count, floor) : rowsIn(result, count, floor);
    // A copy, since a line that is cut from a file's text keeps all of that text alive.
    kept = kept
      .concat(structuredClone(found))
      .sort((a, b) => b.uncertainty - a.uncertainty)
      .slice(0, count);
  }
  return kept;
}
