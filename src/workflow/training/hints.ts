// Hints in training: those that a model has, and the labels that they name.
import { type Reporter, warn } from '../../core/context.js';
import { OptionError } from '../../core/errors.js';
import { closest, quote, quoteSome } from '../../core/wording.js';
import { type Hint, hintLabels, type NamedHint } from '../../features/hints/hint.js';
import type { LabelIndex } from '../../labels/label-index.js';
import { lineFeaturizerAmong } from '../../pipeline/line-featurizer.js';
import { PipelineModel } from '../../pipeline/pipeline.js';

/** A model's hints, with the names that their labels now have. */
export function hintsOf({ preparation, classifier }: PipelineModel): NamedHint[] {
  const featurizer = lineFeaturizerAmong(preparation);
  const labelOf = new Map(classifier.hintStats.map(({ name, label }) => [name, label]));
  return (featurizer?.knowledge?.hints ?? []).map((hint) => ({ ...hint, label: labelOf.get(hint.name) }));
}

/** A hint whose label is no longer kept stays, as a feature. */
export function hintsAmong(hints: readonly NamedHint[], kept?: readonly string[]): NamedHint[] {
  return hints.map((hint) => (kept?.includes(hint.label!) === false ? { ...hint, label: undefined } : hint));
}

/** A label that only a hint has may be meant, or may be a slip. `known` are those of a model to go on from. */
export function checkHintLabels(
  hints: readonly Hint[] | undefined,
  { names, keep, otherLabel }: LabelIndex,
  known: readonly string[],
  context: Reporter,
): void {
  for (const label of hintLabels(hints).filter((each) => !names.includes(each))) {
    if (keep && ![...keep, otherLabel].includes(label))
      throw new OptionError(`a hint speaks for ${quote(label)}, which labels leaves out`, {
        remedy: `Add it to labels, or give the hint one of ${quoteSome([...keep, otherLabel])}.`,
      });
    if (known.includes(label)) continue;
    const alike = closest(label, [...names, ...known]);
    const problem = `no training line has the label ${quote(label)}, so it rests on its hints alone`;
    warn(context, 'UNKNOWN_LABEL', problem, { remedy: alike && `Did you mean ${quote(alike)}?` });
  }
}
