import { type RecordRule, renamedRule } from '../../formats/records/record.js';
import { ClassifierModel } from '../../pipeline/classifier/classifier-model.js';
import { PipelineModel } from '../../pipeline/pipeline.js';
import { recordRuleAmong } from '../../workflow/training/fine-tuning.js';
import { shownOptions } from '../../workflow/training/trained-model.js';
import type { Folding } from '../documents/labels.js';

/**
 * The same model with `names` in place of its labels, as after a person has renamed or folded some.
 * @param rule In place of its own, but for entries that it has not learned.
 */
export function withLabelNames(
  model: PipelineModel,
  names: readonly string[],
  { keep, otherLabel }: Folding,
  rule?: RecordRule,
): PipelineModel {
  const { state, classifier, labels, preparation } = model;
  const renamed = (label: string): string => names[labels.indexOf(label)];
  const own = recordRuleAmong(renamedRule(state.records!, renamed), keep);
  const entryLabels = rule?.entryLabels?.filter((label) => own.entryLabels?.includes(label));
  const records = rule ? recordRuleAmong({ ...rule, entryLabels }, names) : own;
  const settings = {
    ...state.settings,
    labels: keep,
    otherLabel,
    background: undefined,
    classWeights: undefined,
  };
  const labelling = { names: [...names], otherLabel, ...(keep && { keep: [...keep] }) };
  const stages = [...preparation, new ClassifierModel({ ...classifier.state, labelling })];
  const card = { ...state.card!, options: shownOptions(settings, records) };
  return new PipelineModel(stages, { ...state, records, settings, card });
}
