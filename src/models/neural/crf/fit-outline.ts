import type { Context } from '../../../core/context.js';
import { NO_LABEL } from '../../../core/examples.js';
import { countLabels } from '../../../labels/label-index.js';
import { minimise } from '../../linear/minimise.js';
import { RULED_OUT, type Sample } from './evidence.js';
import { outlineOf, STRETCH, writeShifts } from './outline.js';

const L2_PENALTY = 10;
/** A document's lines of one label mostly repeat each other, so together they count for at most this many. */
const MOST_LINES = 200;

interface WeightedDocument {
  readonly truth: Int32Array;
  readonly outline: readonly Float64Array[];
  /** Lines × labels. */
  readonly odds: Float64Array;
  /** What a line of each label weighs. */
  readonly weights: readonly number[];
}

function weighted(documents: readonly Sample[], labelCount: number): WeightedDocument[] {
  const counts = documents.map(({ truth }) => [...countLabels(truth, labelCount)]);
  // The weights change how common each label seems. The odds are made to agree, so that the outline need not.
  const meanWeights = Array.from({ length: labelCount }, (_, label) => {
    const total = (most: number): number => counts.reduce((sum, own) => sum + Math.min(own[label], most), 1);
    return total(MOST_LINES) / total(Infinity);
  });
  return documents.map(({ evidence, truth }, document) => ({
    truth,
    outline: outlineOf(evidence),
    odds: evidence.labels.map(
      (logOdds, at) => Math.exp(Math.max(RULED_OUT, logOdds)) * meanWeights[at % labelCount],
    ),
    weights: counts[document].map((count) => Math.min(1, MOST_LINES / count)),
  }));
}

/** A document's cross-entropy with these coefficients. Its gradient is added to `gradient`. */
function lossOf(
  { truth, outline, odds, weights }: WeightedDocument,
  coefficients: Float64Array,
  gradient: Float64Array,
): number {
  const labelCount = weights.length;
  const [factors, errors] = [new Float64Array(labelCount), new Float64Array(labelCount)];
  let loss = 0;
  outline.forEach((figures, stretch) => {
    writeShifts(factors, figures, coefficients);
    for (let label = 0; label < labelCount; label++) factors[label] = Math.exp(factors[label]);
    errors.fill(0);
    for (let line = stretch * STRETCH; line < Math.min(truth.length, (stretch + 1) * STRETCH); line++) {
      if (truth[line] === NO_LABEL) continue;
      const [here, weight] = [line * labelCount, weights[truth[line]]];
      let total = 0;
      for (let label = 0; label < labelCount; label++) total += odds[here + label] * factors[label];
      for (let label = 0; label < labelCount; label++)
        errors[label] += (weight * odds[here + label] * factors[label]) / total;
      errors[truth[line]] -= weight;
      loss -= weight * Math.log((odds[here + truth[line]] * factors[truth[line]]) / total);
    }
    for (let figure = 0, at = 0; figure < figures.length; figure++)
      for (let label = 0; label < labelCount; label++) gradient[at++] += figures[figure] * errors[label];
  });
  return loss;
}

/** Learns from documents that the network was not trained on: on its own, it is right without any outline. */
export async function fitOutline(
  documents: readonly Sample[],
  start: Float64Array,
  context: Context,
): Promise<Float64Array> {
  const prepared = weighted(documents, documents[0].evidence.labelCount);
  const evaluate = (coefficients: Float64Array, gradient: Float64Array): number => {
    let loss = 0;
    coefficients.forEach((coefficient, at) => {
      gradient[at] = L2_PENALTY * (coefficient - start[at]);
      loss += (gradient[at] * (coefficient - start[at])) / 2;
    });
    for (const document of prepared) loss += lossOf(document, coefficients, gradient);
    return loss;
  };
  const settings = { maxIter: 30, tol: 1e-4, historySize: 10 };
  return (await minimise({ evaluate }, start.slice(), settings, context, () => {})).position;
}
