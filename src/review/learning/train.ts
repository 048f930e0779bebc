import { type Hint, hintLabels } from '../../features/hints/hint.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { fit } from '../../workflow/fit.js';
import type { FitOptions } from '../../workflow/options/fit-options.js';
import { labelsIn, type Lesson } from './training-task.js';

/** Nothing is held out, since every correction is to be learned. */
const TRAINING_OPTIONS: FitOptions = { testSize: 0, earlyStopping: false, decision: 'argmax' };

function optionsFor(
  lessons: readonly Lesson[],
  base: PipelineModel | undefined,
  hints?: readonly Hint[],
): FitOptions {
  const labels = [...new Set([...labelsIn(lessons), ...hintLabels(hints)])];
  // Naming the labels allows two that differ only in letter case.
  if (base === undefined) return { labels };
  const added = labels.filter((label) => !base.labels.includes(label));
  if (added.length > 0)
    return { initFrom: base, labels: base.classifier.state.labelling.keep!.concat(added) };
  // The given model keeps the weight of one document. That would keep a new label from being learned at all.
  return { initFrom: base, retention: 1 / (lessons.length + 1) };
}

/** The model of a review. Each starts afresh from `base`, so it does not depend on the order of checking. */
export async function trainOn(
  lessons: readonly Lesson[],
  base: PipelineModel | undefined,
  options: FitOptions,
): Promise<PipelineModel> {
  // A model can claim entries only for a label that it has seen some of.
  const known = [...labelsIn(lessons), ...(base?.state.records?.entryLabels ?? [])];
  const entries = options.entryLabels?.filter((label) => known.includes(label));
  const documents = lessons.map(({ lines, labels, passages }) =>
    passages ? { lines, passages } : { lines, labels },
  );
  const entryLabels = entries?.length ? entries : undefined;
  return (
    await fit(documents, {
      ...TRAINING_OPTIONS,
      ...optionsFor(lessons, base, options.hints),
      ...options,
      entryLabels,
    })
  ).model;
}
