// Scores whole passages, as GROBID scores fields: a run of one label counts only if both of its ends are right.
import { mean } from '../core/arrays.js';
import { isLikely } from '../core/doubt.js';
import { NO_LABEL } from '../core/examples.js';

/** The scores of one label's passages. One that would divide by zero is 0. */
export type PassageScores = {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  /** The number of passages that truly have the label. */
  readonly support: number;
};

/** A passage is a run of lines with one label, or of an entry label one entry. Lines without a true label, such as blank ones, are skipped. */
export type PassageStats = {
  /** The mean F1 of the labels that occur in the truth. */
  readonly macroF1: number;
  readonly perClass: Record<string, PassageScores>;
};

export interface LabelledLines {
  readonly names: readonly string[];
  readonly truth: Int32Array;
  readonly predicted: Int32Array;
  /** The first row of each document, then the row count. */
  readonly documentStarts: Int32Array;
  /** The probability that each row starts an entry. It is NaN outside entries. */
  readonly entries?: { readonly truth?: Float64Array; readonly predicted: Float64Array };
}

/** From how many a label got right, how many truly have it, and how many were given it. */
export function scoresOf(hits: number, support: number, claimed: number): PassageScores {
  if (hits === 0) return { precision: 0, recall: 0, f1: 0, support };
  return { precision: hits / claimed, recall: hits / support, f1: (2 * hits) / (support + claimed), support };
}

export function passageStats({
  names,
  truth,
  predicted,
  documentStarts,
  entries,
}: LabelledLines): PassageStats {
  const counts = names.map(() => ({ support: 0, claimed: 0, hits: 0 }));
  for (let document = 1; document < documentStarts.length; document++) {
    let [trueBefore, predictedBefore] = [NO_LABEL, NO_LABEL];
    /** Whether the true and the predicted passage began together, with the same label, and both still run. */
    let agree = false;
    for (let row = documentStarts[document - 1]; row < documentStarts[document]; row++) {
      if (truth[row] === NO_LABEL) continue;
      const trueStarts = truth[row] !== trueBefore || isLikely(entries?.truth?.[row]);
      const predictedStarts = predicted[row] !== predictedBefore || isLikely(entries?.predicted[row]);
      if (trueStarts) counts[truth[row]].support++;
      if (predictedStarts) counts[predicted[row]].claimed++;
      if (trueStarts && predictedStarts && agree) counts[trueBefore].hits++;
      if (trueStarts || predictedStarts)
        agree = trueStarts && predictedStarts && truth[row] === predicted[row];
      [trueBefore, predictedBefore] = [truth[row], predicted[row]];
    }
    if (agree) counts[trueBefore].hits++;
  }
  const scores = counts.map(({ hits, support, claimed }) => scoresOf(hits, support, claimed));
  return {
    macroF1: mean(scores.filter(({ support }) => support > 0).map(({ f1 }) => f1)) || 0,
    perClass: Object.fromEntries(names.map((name, label) => [name, scores[label]])),
  };
}
