// Fine-tuning one model with several seeds and averaging the weights takes most of the luck out of the result, at no
// cost in predicting (Wortsman et al., "Model soups", 2022).
import { isDeepStrictEqual } from 'node:util';
import { mean } from '../../src/core/arrays.js';
import { PipelineModel } from '../../src/index.js';
import type { Crf } from '../../src/models/neural/crf/crf.js';
import { crfBetween, networkBetween } from '../../src/models/neural/retention.js';
import { restoreNetwork, type SavedNetwork, saveNetwork } from '../../src/models/neural/saved-network.js';
import { ClassifierModel } from '../../src/pipeline/classifier/classifier-model.js';
import { lineFeaturizerAmong } from '../../src/pipeline/line-featurizer.js';

type Learned = SavedNetwork & { readonly crf: Crf };

function vocabularyOf({ preparation }: PipelineModel): unknown {
  return lineFeaturizerAmong(preparation)?.vocabulary;
}

/** Of `rnn`s with a CRF and the same features. */
export function averaged(models: readonly PipelineModel[]): PipelineModel {
  const [{ preparation, classifier, state }] = models;
  if (!models.every((model) => isDeepStrictEqual(vocabularyOf(model), vocabularyOf(models[0]))))
    throw new Error('the models have different features');
  const all = models.map((model) => model.classifier.state.learned as Learned);
  const network = all
    .map(restoreNetwork)
    .reduce((before, each, at) => networkBetween(before, each, 1 / (at + 1)));
  const crf = all
    .map((each) => each.crf)
    .reduce((before, each, at) => crfBetween(before, each, 1 / (at + 1)));
  const temperature = mean(models.map((model) => model.classifier.state.temperature ?? 1));
  const learned = { ...all[0], ...saveNetwork(network), crf };
  return new PipelineModel(
    [...preparation, new ClassifierModel({ ...classifier.state, learned, temperature })],
    state,
  );
}
