// The rule for records knows labels by the names that the flags and the given model have for them.
import { NO_LABEL } from '../../core/examples.js';
import { quote, suggest } from '../../core/wording.js';
import { labelsNamedBy, type RecordRule, renamedRule } from '../../formats/records/record.js';
import { recordRuleOf, type RecordSettings } from '../../workflow/options/record-options.js';
import type { Collection } from './collection.js';
import type { Labels } from './labels.js';

/** The model's rule loses the labels that are folded away. */
export function ruleFor(
  settings: RecordSettings,
  ofModel: RecordRule | undefined,
  labels: Labels,
): RecordRule {
  const kept = (name: string): string | undefined =>
    labels.findSource(name) === NO_LABEL ? undefined : name;
  return recordRuleOf(settings, ofModel && renamedRule(ofModel, kept));
}

/** It is no error, since the label may yet be added in the page. */
export function warnOfUnknownLabels(collection: Collection): void {
  const { names, rule } = collection.labels.terms;
  for (const [option, label] of names.length > 0 ? labelsNamedBy(rule) : [])
    if (!names.includes(label))
      collection.addProblem(`${option} names ${quote(label)}, which is not a label yet`, {
        remedy: suggest(label, names),
      });
}
