export type { QueueWorker } from './cluster/serve.js';
export { startWorker, type WorkerOptions } from './cluster/start-worker.js';
export type { ProgressEvent, WarningCode } from './core/context.js';
export type { LinePrediction, Passage } from './core/document.js';
export { type ErrorCode, LinetagError, OptionError } from './core/errors.js';
export type { RunOptions } from './core/run-options.js';
export type { PassageScores, PassageStats } from './evaluation/passages.js';
export { type ClassStats, flatStats, type Stats } from './evaluation/stats.js';
export type { Data } from './formats/input/find-inputs.js';
export type { RowPrediction } from './formats/predictions.js';
export type { ExtractedRecord } from './formats/records/records.js';
export type { Decision } from './labels/decision.js';
export type { WeightStrategy } from './labels/weights.js';
export type { ModelType } from './models/registry.js';
export type { ClassifierModel } from './pipeline/classifier/classifier-model.js';
export { LinearSVC, LogisticRegression } from './pipeline/classifier/linear-stages.js';
export { BiLSTMClassifier, MultilayerPerceptronClassifier } from './pipeline/classifier/neural-stages.js';
export {
  DecisionTreeClassifier,
  GBTClassifier,
  RandomForestClassifier,
} from './pipeline/classifier/tree-stages.js';
export {
  type CustomEstimator,
  type CustomStageModel,
  type CustomTransformer,
  registerStage,
  type Stage,
} from './pipeline/custom-stage.js';
export { BinaryClassificationEvaluator } from './pipeline/evaluators/binary.js';
export type { Evaluator } from './pipeline/evaluators/evaluator.js';
export { MulticlassClassificationEvaluator } from './pipeline/evaluators/multiclass.js';
export { ClassWeighter, type ClassWeighterModel } from './pipeline/features/class-weighter.js';
export { CountVectorizer, type CountVectorizerModel } from './pipeline/features/count-vectorizer.js';
export { HashingTF } from './pipeline/features/hashing-tf.js';
export { IDF, type IDFModel } from './pipeline/features/idf.js';
export { Imputer, type ImputerModel } from './pipeline/features/imputer.js';
export { IndexToString } from './pipeline/features/index-to-string.js';
export { OneHotEncoder, type OneHotEncoderModel } from './pipeline/features/one-hot-encoder.js';
export { StandardScaler, type StandardScalerModel } from './pipeline/features/standard-scaler.js';
export { StringIndexer, type StringIndexerModel } from './pipeline/features/string-indexer.js';
export { RegexTokenizer, Tokenizer } from './pipeline/features/tokenizers.js';
export { VectorAssembler } from './pipeline/features/vector-assembler.js';
export { NGram, Stemmer, StopWordsRemover } from './pipeline/features/words.js';
export { LineFeaturizer, type LineFeaturizerModel } from './pipeline/line-featurizer.js';
export type { ModelCard } from './pipeline/model-card.js';
export { Pipeline, PipelineModel } from './pipeline/pipeline.js';
export { randomSplit } from './pipeline/random-split.js';
export type { Estimator, TableLike, Transformer } from './pipeline/stage.js';
export { ParamGridBuilder, type ParamMap } from './pipeline/tuning/param-grid.js';
export type { CrossValidatorModel, TrainValidationSplitModel } from './pipeline/tuning/tuned-models.js';
export type { ModelLocation } from './storage/location.js';
export { loadModel, saveModel, serializeModel } from './storage/models.js';
export { compare, type CompareOptions } from './workflow/compare.js';
export { evaluate, type EvaluateOptions } from './workflow/evaluate.js';
export { fit, UnsavedModelError } from './workflow/fit.js';
export type { FitOptions } from './workflow/options/fit-options.js';
export { extract, type ExtractOptions, extractStream } from './workflow/extract.js';
export { predict, type PredictOptions, predictStream } from './workflow/predict.js';
export { readTable, type ReadTableOptions, writeTable } from './workflow/data/table-files.js';
export type { ComparedRun, CompareResult, FitResult, TunedSetting, TuneResult } from './workflow/results.js';
export { CrossValidator, TrainValidationSplit } from './workflow/search/validators.js';
export { tune, type TuneOptions } from './workflow/tune.js';
export type { InputColumn, InputSchema } from './pipeline/input-schema.js';
export type { ColumnFormat } from './core/column-format.js';
export {
  annotate,
  type AnnotatedDocument,
  readDocuments,
  type ReadDocumentsOptions,
} from './workflow/documents.js';
export {
  writeDocuments,
  type WriteDocumentsOptions,
  writeRecords,
  type WriteRecordsOptions,
} from './workflow/write.js';
