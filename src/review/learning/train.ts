import type { PipelineModel } from '../../pipeline/pipeline.js';
import { fit } from '../../workflow/fit.js';
import type { FitOptions } from '../../workflow/options/fit-options.js';
import { labelsIn, type Lesson } from './training-task.js';

/** Nothing is held out, since every correction is to be learned. */
const TRAINING_OPTIONS: FitOptions = { testSize: 0, earlyStopping: false, decision: 'argmax' };

function fineTuningOptions(base: PipelineModel, lessons: readonly Lesson[]): FitOptions {
  const added = labelsIn(lessons).filter((label) => !base.labels.includes(label));
  if (added.length > 0)
    return { initFrom: base, labels: base.classifier.state.labelling.keep!.concat(added) };
  // The given model counts as one more document. That would keep a new label from being learned at all.
  return { initFrom: base, retention: 1 / (lessons.length + 1) };
}

/** The model of a review. Each starts afresh from `base`, so it does not depend on the order of checking. */
export async function trainOn(
  lessons: readonly Lesson[],
  base: PipelineModel | undefined,
  options: FitOptions,
): Promise<PipelineModel> {
  return (
    await fit(lessons, { ...TRAINING_OPTIONS, ...(base && fineTuningOptions(base, lessons)), ...options })
  ).model;
}

/** That model has no lines left to be calibrated on. A twin that holds some out is overconfident by about as much. */
export async function temperatureOn(
  lessons: readonly Lesson[],
  base: PipelineModel | undefined,
  options: FitOptions,
): Promise<number | undefined> {
  return (await trainOn(lessons, base, { ...options, earlyStopping: true })).classifier.state.temperature;
}
