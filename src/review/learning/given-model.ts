import { sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import { modelKind } from '../../models/registry.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import type { SavedStage } from '../../pipeline/stage.js';
import { describeLocation, type ModelLocation } from '../../storage/location.js';
import { pipelineOf, readsDocuments } from '../../workflow/prediction/model-input.js';
import type { Labels } from '../documents/labels.js';
import { withLabelNames } from './relabel.js';

/** The model that `--model` names, in the terms of a review. */
export interface GivenModel {
  readonly model: PipelineModel;
  /** The review's label for each of the model's. */
  readonly labelOf: readonly number[];
  /** What training goes on from, if it can. */
  readonly base?: SavedStage;
  /** How many lines it was trained on. */
  readonly lineCount: number;
}

export async function loadGivenModel(location: ModelLocation): Promise<PipelineModel> {
  const model = await pipelineOf(location);
  if (readsDocuments(model)) return model;
  throw new LinetagError('this model labels the rows of a table, and review labels the lines of documents', {
    file: describeLocation(location),
    remedy: 'Give a model that was trained on documents, or --labels and no model.',
  });
}

export function givenModel(model: PipelineModel, labels: Labels): GivenModel {
  const { classifier, card } = model;
  const labelOf = model.labels.map((name) => labels.fromSource(name));
  const lineCount = sum(Object.values(classifier.labelFrequencies));
  if (!card || !modelKind(classifier.modelType).fineTuning) return { model, labelOf, lineCount };
  // Of labels that are folded into one, the commonest hands on what it has learned.
  const names = labelOf.map((label, at) => (labelOf.indexOf(label) === at ? String(label) : `folded ${at}`));
  const otherLabel = String(labels.findSource(labels.folding.otherLabel));
  const keep = [...new Set(labelOf.map(String))].filter((label) => label !== otherLabel);
  const base = withLabelNames(model, names, { keep, otherLabel });
  return { model, labelOf, lineCount, base: base.toSaved() };
}
