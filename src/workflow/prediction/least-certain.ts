import { rowsOf } from '../../columns/rows.js';
import { argmax, pickItems, range, sum } from '../../core/arrays.js';
import { byLabel, type LinePrediction } from '../../core/document.js';
import { contestIn } from '../../core/doubt.js';
import type { Place } from '../../core/errors.js';
import {
  type LabelledDocument,
  type LabelledTable,
  linePredictions,
  probabilitiesAt,
} from '../../formats/predictions.js';

/** Enough lines to judge by, and few enough to annotate at a glance. */
const EXCERPT_LINES = 5;

interface Doubt {
  readonly input: string;
  /** 1 less the gap between the two greatest probabilities; for an excerpt, a mean over its lines. */
  readonly uncertainty: number;
  /** The two labels that compete, on an excerpt's least certain line. */
  readonly labels: readonly string[];
  readonly probabilities: Readonly<Record<string, number>>;
}

export interface UncertainExcerpt extends Doubt {
  readonly document: string;
  /** Only for a PDF or a scan: the page on which the excerpt starts. */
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

export type Uncertain = UncertainExcerpt | UncertainRow;

function uncertaintiesOf(labelled: LabelledDocument | LabelledTable): Float64Array {
  return Float64Array.from(
    labelled.decisions,
    (_, row) => contestIn(probabilitiesAt(labelled, row)).uncertainty,
  );
}

function contestAt(
  labelled: LabelledDocument | LabelledTable,
  row: number,
): Pick<Doubt, 'labels' | 'probabilities'> {
  const [{ labels }, own] = [labelled, probabilitiesAt(labelled, row)];
  return { labels: pickItems(labels, contestIn(own).contenders), probabilities: byLabel(labels, own) };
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

function excerptsIn(labelled: LabelledDocument, count: number, floor: number): UncertainExcerpt[] {
  const { name, lines, firstLine = 1 } = labelled.document;
  const predictions = [...linePredictions(labelled)];
  const length = Math.min(EXCERPT_LINES, predictions.length);
  const ofLine = uncertaintiesOf(labelled);
  const ofExcerpt = centredMeans(ofLine, length);
  const isTaken = new Uint8Array(predictions.length);
  const excerpts: UncertainExcerpt[] = [];
  for (const start of ranked(ofExcerpt, floor)) {
    if (excerpts.length === count) break;
    if (isTaken[start] || isTaken[start + length - 1]) continue;
    isTaken.fill(1, start, start + length);
    const own = predictions.slice(start, start + length);
    const [startLine, endLine] = [own[0].line, own[length - 1].line];
    const leastSure = start + argmax(ofLine, start, length);
    const text = lines.slice(startLine - firstLine, endLine - firstLine + 1).join('\n');
    const doubt = {
      uncertainty: ofExcerpt[start],
      line: predictions[leastSure].line,
      ...contestAt(labelled, leastSure),
    };
    excerpts.push({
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
  return excerpts;
}

function rowsIn(labelled: LabelledTable, count: number, floor: number): UncertainRow[] {
  const { input, labels, frame, decisions } = labelled;
  const ofRow = uncertaintiesOf(labelled);
  const chosen = ranked(ofRow, floor).subarray(0, count);
  return Array.from(rowsOf(frame.take(chosen)), (row, index) => {
    const at = chosen[index];
    const doubt = { uncertainty: ofRow[at], ...contestAt(labelled, at) };
    return { input, ...frame.locate(at), row, prediction: labels[decisions[at]], ...doubt };
  });
}

/** The `count` excerpts, or rows, that the model is least sure of, the least sure first. No two overlap. */
export async function leastCertain(
  results: AsyncIterable<LabelledDocument | LabelledTable>,
  count: number,
): Promise<Uncertain[]> {
  let kept: Uncertain[] = [];
  for await (const result of results) {
    const floor = kept[count - 1]?.uncertainty ?? -Infinity;
    const found: Uncertain[] =
      'document' in result ? excerptsIn(result, count, floor) : rowsIn(result, count, floor);
    // A copy, since a line that is cut from a file's text keeps all of that text alive.
    kept = kept
      .concat(structuredClone(found))
      .sort((a, b) => b.uncertainty - a.uncertainty)
      .slice(0, count);
  }
  return kept;
}
