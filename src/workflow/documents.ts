import type { Document, LinePrediction, Passage } from '../core/document.js';
import * as option from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { Data } from '../formats/input/find-inputs.js';
import { type LabelledDocument, linePredictions } from '../formats/predictions.js';
import { readOptions, sourceFor, wholeDocumentsOf } from '../formats/read.js';
import { joinedSections } from '../formats/text/sections.js';
import { narrated, workflowRunOptions } from './options/run.js';
import type { PredictOptions } from './predict.js';
import { inputsToLabel } from './prediction/inputs-to-label.js';
import { type ModelSource, notForRows, pipelineOf } from './prediction/model-input.js';
import { predictOptions, runModel } from './prediction/run-model.js';

/** A document with its passages. `fit` and `writeDocuments` take it as it is, or as a program has changed it. */
export interface AnnotatedDocument extends Omit<Document, 'firstLine'> {
  readonly passages: readonly Passage[];
  /** Where a model made the passages: what it said of each line that is not blank. */
  readonly predictions?: readonly LinePrediction[];
}

const readDocumentsOptions = { ...readOptions, ...workflowRunOptions };

export type ReadDocumentsOptions = option.Given<typeof readDocumentsOptions>;

/**
 * Reads documents of any format, each with the passages that are annotated in it.
 * @example const [{ lines, passages }] = await readDocuments('annotated/');
 */
export async function readDocuments(
  data: Data,
  options: ReadDocumentsOptions = {},
): Promise<AnnotatedDocument[]> {
  const settings = resolveOptions(readDocumentsOptions, options, 'readDocuments');
  return narrated(settings, async (context) => {
    const reading = { ...settings, purpose: 'completing' } as const;
    const documents: AnnotatedDocument[] = [];
    for (const input of await inputsToLabel(data, reading, context))
      for await (const { document } of wholeDocumentsOf(input, sourceFor(input, reading, context)))
        documents.push({ passages: [], ...document });
    return documents;
  });
}

/**
 * Labels documents, and gives each with its passages.
 * @example await writeDocuments(await annotate('species', 'articles/'), 'labelled/');
 */
export async function annotate(
  model: ModelSource,
  data: Data,
  options: PredictOptions = {},
): Promise<AnnotatedDocument[]> {
  const settings = resolveOptions(predictOptions, options, 'annotate');
  const documents: AnnotatedDocument[] = [];
  let sections: LabelledDocument[] = [];
  for await (const section of runModel(await pipelineOf(model), data, settings)) {
    if (!('document' in section)) throw notForRows('annotate');
    // A document that a failure broke off is left out.
    sections = (section.document.firstLine ?? 1) === 1 ? [section] : [...sections, section];
    if (section.continues) continue;
    const predictions = sections.flatMap((each) => [...linePredictions(each)]);
    documents.push({
      passages: [],
      ...joinedSections(sections.map(({ document }) => document)),
      predictions,
    });
  }
  return documents;
}
