import { LinetagError } from '../core/errors.js';
import { quote } from '../core/wording.js';
import type { RecordRule } from '../formats/records/record.js';
import { MODEL_TYPES } from '../models/registry.js';
import { ClassifierModel, type ClassifierState } from './classifier/classifier-model.js';
import { restoreCustom } from './custom-stage.js';
import { ClassWeighterModel } from './features/class-weighter.js';
import { CountVectorizerModel } from './features/count-vectorizer.js';
import { HashingTF } from './features/hashing-tf.js';
import { IDFModel } from './features/idf.js';
import { ImputerModel } from './features/imputer.js';
import { IndexToString } from './features/index-to-string.js';
import { OneHotEncoderModel } from './features/one-hot-encoder.js';
import { StandardScalerModel } from './features/standard-scaler.js';
import { StringIndexerModel } from './features/string-indexer.js';
import { RegexTokenizer, Tokenizer } from './features/tokenizers.js';
import { VectorAssembler } from './features/vector-assembler.js';
import { WordSplitter } from './features/word-splitter.js';
import { NGram, Stemmer, StopWordsRemover } from './features/words.js';
import { inferSchema } from './input-schema.js';
import { LineFeaturizerModel } from './line-featurizer.js';
import { flattened, type ModelState, PipelineModel } from './pipeline.js';
import type { SavedStage, Transformer } from './stage.js';
import { TableFeaturizerModel, type TableLayout } from './table-featurizer.js';
import {
  CrossValidatorModel,
  TrainValidationSplitModel,
  type TuningFindings,
} from './tuning/tuned-models.js';

type Tuned = { readonly bestModel: SavedStage; readonly findings: TuningFindings };

function unknown(what: string, type: string): never {
  throw new LinetagError(`the model holds a ${what} of the unknown type ${quote(type)}`, {
    code: 'NEWER_MODEL',
    remedy: 'Upgrade linetag.',
  });
}

/** A model that `fit` made has `records`, except in earlier files, which kept all this among their card's options. */
function migrated(state: ModelState, stages: readonly Transformer[]): ModelState {
  const { card } = state;
  if (card === undefined || state.records !== undefined) return state;
  const {
    startLabel,
    furnitureLabels = [],
    ...settings
  } = card.options as Partial<RecordRule> & ModelState['settings'];
  const { columns, textColumns, labelColumn = settings.labelColumn as string | undefined } = card;
  const schema =
    state.schema ?? inferSchema(flattened(stages), { ...settings, columns, textColumns, labelColumn });
  return { card, schema, records: { startLabel, furnitureLabels }, settings };
}

/** For each `SavedStage.type`, how to make the stage from its state. Saved models hold these names. */
const RESTORERS: Readonly<Record<string, (state: never) => Transformer>> = {
  Pipeline: ({ stages: saved, ...state }: ModelState & { stages: SavedStage[] }) => {
    const stages = saved.map(restoreStage);
    return new PipelineModel(stages, migrated(state, stages));
  },
  Classifier: (state: ClassifierState) =>
    MODEL_TYPES.includes(state.modelType)
      ? new ClassifierModel(state)
      : unknown('classifier', state.modelType),
  LineFeaturizer: (state) => new LineFeaturizerModel(state),
  TableFeaturizer: ({ layout, pipeline }: { layout: TableLayout; pipeline: SavedStage }) =>
    new TableFeaturizerModel(layout, restoreStage(pipeline)),
  CrossValidator: ({ bestModel, findings }: Tuned) =>
    new CrossValidatorModel(restoreStage(bestModel), findings),
  TrainValidationSplit: ({ bestModel, findings }: Tuned) =>
    new TrainValidationSplitModel(restoreStage(bestModel), findings),
  Custom: restoreCustom,
  ClassWeighter: (state) => new ClassWeighterModel(state),
  CountVectorizer: (state) => new CountVectorizerModel(state),
  HashingTF: (state) => new HashingTF(state),
  IDF: (state) => new IDFModel(state),
  Imputer: (state) => new ImputerModel(state),
  IndexToString: (state) => new IndexToString(state),
  NGram: (state) => new NGram(state),
  OneHotEncoder: (state) => new OneHotEncoderModel(state),
  // One that was saved without likeSpark split by JavaScript's rules.
  RegexTokenizer: (state: RegexTokenizer['params']) =>
    new RegexTokenizer({ ...state, likeSpark: state.likeSpark ?? false }),
  StandardScaler: (state) => new StandardScalerModel(state),
  Stemmer: (state) => new Stemmer(state),
  StopWordsRemover: (state) => new StopWordsRemover(state),
  StringIndexer: (state) => new StringIndexerModel(state),
  Tokenizer: (state) => new Tokenizer(state),
  VectorAssembler: (state) => new VectorAssembler(state),
  WordSplitter: (state) => new WordSplitter(state),
};

export function restoreStage({ type, state }: SavedStage): Transformer {
  return Object.hasOwn(RESTORERS, type) ? RESTORERS[type](state as never) : unknown('stage', type);
}
