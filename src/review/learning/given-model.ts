import { pickItems, sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import { quoteSome } from '../../core/wording.js';
import { modelKind } from '../../models/registry.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { describeLocation, type ModelLocation } from '../../storage/location.js';
import { notForRows, pipelineOf, readsDocuments } from '../../workflow/prediction/model-input.js';
import type { Labels } from '../documents/labels.js';
import { withLabelNames } from './relabel.js';

/** The model that `--model` names, in the terms of a review. */
export interface GivenModel {
  readonly model: PipelineModel;
  /** The review's label for each of the model's. */
  readonly labelOf: readonly number[];
  readonly canBeFineTuned: boolean;
  /** How many lines it was trained on. */
  readonly lineCount: number;
}

export async function loadGivenModel(location: ModelLocation): Promise<PipelineModel> {
  const model = await pipelineOf(location);
  const [{ featureColumns }, file] = [model.schema, describeLocation(location)];
  if (!readsDocuments(model)) throw notForRows('review', file);
  if (featureColumns === undefined) return model;
  throw new LinetagError(
    `this model needs ${quoteSome(featureColumns)} for each line, and review keeps only text`,
    {
      code: 'UNSUITABLE_MODEL',
      file,
      remedy: 'Run predict with it, and review its output without --model.',
    },
  );
}

export function givenModel(model: PipelineModel, labels: Labels): GivenModel {
  const { classifier, state } = model;
  return {
    model,
    labelOf: model.labels.map((name) => labels.fromSource(name)),
    canBeFineTuned: Boolean(state.settings && modelKind(classifier.modelType).fineTuning),
    lineCount: sum(classifier.state.labelCounts),
  };
}

/** What training goes on from: the given model, with the names that its labels now have. */
export function baseOf({ model, labelOf }: GivenModel, labels: Labels): PipelineModel {
  const { names, otherName: otherLabel } = labels;
  // Of labels that are folded into one, the commonest hands on what it has learned. No real name has a line break.
  const own = labelOf.map((label, at) => (labelOf.indexOf(label) === at ? names[label] : `\n${at}`));
  const keep = pickItems(names, [...new Set(labelOf)]).filter((name) => name !== otherLabel);
  return withLabelNames(model, own, { keep, otherLabel });
}
