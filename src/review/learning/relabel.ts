// In a review, a model's labels are named by their places in the review's list, so renaming one never outdates it.
import type { Plain } from '../../core/arrays.js';
import { ClassifierModel } from '../../pipeline/classifier/classifier-model.js';
import { PipelineModel } from '../../pipeline/pipeline.js';
import type { RecordSettings } from '../../workflow/options/record-options.js';
import { recordSettingsAmong } from '../../workflow/training/fine-tuning.js';

/** Options whose values would be wrong under other names. */
const NAME_LABELS = ['labels', 'background', 'classWeights', 'startLabel', 'furnitureLabels'];

/**
 * The same model, with `names` in place of its labels.
 * @param keep The labels that it is to keep from data, folding the rest into `otherLabel`.
 */
export function withLabelNames(
  model: PipelineModel,
  names: readonly string[],
  { keep, otherLabel }: { readonly keep?: readonly string[]; readonly otherLabel: string },
  temperature: number | undefined = model.classifier.state.temperature,
): PipelineModel {
  const { card, classifier, labels, preparation } = model;
  const renamed = (label: string): string => names[labels.indexOf(label)];
  const { startLabel, furnitureLabels } = card!.options as RecordSettings;
  const ofRecords = {
    startLabel: startLabel && renamed(startLabel),
    furnitureLabels: furnitureLabels?.map(renamed),
  };
  const options: Record<string, Plain> = {
    ...Object.fromEntries(Object.entries(card!.options).filter(([name]) => !NAME_LABELS.includes(name))),
    ...recordSettingsAmong(ofRecords, keep),
    labels: keep,
    otherLabel,
  };
  const labelling = { names: [...names], otherLabel, ...(keep && { keep: [...keep] }) };
  return new PipelineModel(
    [...preparation, new ClassifierModel({ ...classifier.state, labelling, temperature })],
    {
      ...card!,
      options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    },
  );
}
