import { range } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { type Examples, labelledOnlyAt, NO_LABEL, takeExamples } from '../../core/examples.js';
import type { Settings } from '../../core/option.js';
import { splitByBlocks } from '../../evaluation/document-splits.js';
import type { Split } from '../../evaluation/hold-out.js';
import { findOriginals, matrixCells } from '../../evaluation/row-copies.js';
import { splitStratified, splitsWithCopies } from '../../evaluation/splits.js';
import { resample, type resampleOptions } from '../../labels/resample.js';
import { classTotals, classWeights, rowWeights, type WeightSettings } from '../../labels/weights.js';
import type { ValidationExamples } from '../../models/model-kind.js';

export type PartSettings = WeightSettings & Settings<typeof resampleOptions> & { readonly seed: number };

/** What a model is given, with class weights applied. */
export interface TrainingParts {
  readonly training: Examples;
  readonly validation?: ValidationExamples;
  readonly classWeights: readonly number[];
  /** How many times as much each class counts as in the data, through weights and resampling together. */
  readonly emphasis: readonly number[];
}

export function validationSplit(
  { documentStarts, features, labels }: Examples,
  share: number,
  seed: number,
): Split | undefined {
  if (share === 0) return undefined;
  if (documentStarts) return splitByBlocks(documentStarts, labels, share, seed);
  const originals = findOriginals(labels.length, matrixCells(features));
  const together = originals && splitsWithCopies(labels, originals, { share }, seed);
  return together?.[0] ?? splitStratified(labels, share, seed);
}

function rowsAmong(examples: Examples, rows: Int32Array): Examples {
  return rows.length === examples.labels.length ? examples : takeExamples(examples, rows);
}

/** Divides `all`, whose weights are the rows' own, as `split` says. Only the training part is resampled. */
export async function trainingParts(
  all: Examples,
  split: Split | undefined,
  { names, sequential }: { readonly names: readonly string[]; readonly sequential?: boolean },
  settings: PartSettings,
  context: Context,
): Promise<TrainingParts> {
  // A row of weight 2 counts as two rows.
  const countsIn = (part: Examples): number[] => [...classTotals(part, names.length)];
  const counts = countsIn(all);
  let weightsByClass = classWeights(names, counts, settings);
  const isUseful = (row: number): boolean =>
    all.labels[row] !== NO_LABEL && all.weights[row] * weightsByClass[all.labels[row]] > 0;
  const kept = split?.kept ?? range(0, all.labels.length);
  // A sequential model reads rows that teach it nothing, as context for the others.
  let training = sequential ? labelledOnlyAt(all, kept) : rowsAmong(all, kept.filter(isUseful));
  const validation =
    split &&
    rowsAmong(
      all,
      split.heldOut.filter((row) => sequential || all.labels[row] !== NO_LABEL),
    );

  let growth = counts.map(() => 1);
  if (settings.resample) {
    const before = countsIn(training);
    training = await resample(
      { ...training, documentStarts: undefined },
      names.length,
      settings,
      settings.seed,
      context,
    );
    const after = countsIn(training);
    growth = after.map((count, label) => (count > 0 ? count / before[label] : 1));
    // Weights from the original counts would make up for the imbalance a second time.
    weightsByClass = classWeights(names, after, settings);
  }

  const emphasis = weightsByClass.map((weight, label) => weight * growth[label]);
  const weighted = (part: Examples, factors: readonly number[]): Examples => ({
    ...part,
    weights: rowWeights(part.labels, factors, part.weights),
  });
  training = weighted(training, weightsByClass);
  if (!training.weights.some((weight) => weight > 0)) {
    throw new LinetagError('no labelled row has a weight above 0', {
      code: 'NOT_ENOUGH_LABELS',
      remedy: 'Check the weight column and classWeights.',
    });
  }
  return {
    training,
    validation: validation && { ...weighted(validation, emphasis), sampleWeights: validation.weights },
    classWeights: weightsByClass,
    emphasis,
  };
}
