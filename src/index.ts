export type { QueueWorker } from './cluster/serve.js';
export { startWorker, type WorkerOptions } from './cluster/start-worker.js';
export type {
  ColumnFormat,
  DateFormat,
  DecimalMark,
  NumberFormat,
  TextFormat,
} from './core/column-format.js';
export type {
  LabelsEvent,
  NoteEvent,
  ProgressEvent,
  StepEvent,
  WarningCode,
  WarningEvent,
} from './core/context.js';
export type {
  LineCells,
  Document,
  Emphasis,
  Face,
  LineBox,
  LinePrediction,
  Passage,
  Print,
} from './core/document.js';
export { type ErrorCode, type ErrorDetails, LinetagError, OptionError } from './core/errors.js';
export type { RunOptions } from './core/run-options.js';
export type { PassageScores, PassageStats } from './evaluation/passages.js';
export { type ClassStats, flatStats, type Stats } from './evaluation/stats.js';
export type { Hint } from './features/hints/hint.js';
export type { ReasonKind } from './features/cues/cue.js';
export type { FeatureSetName } from './features/registry.js';
export type { BytesInput, Data, LinesInput, TableRow, TextInput } from './formats/input/find-inputs.js';
export type { RowPrediction } from './formats/predictions.js';
export type { Capture } from './formats/records/captures.js';
export type { ExtractedRecord, RecordPassage, RecordPlace } from './formats/records/record.js';
export type { InputFormat, OutputFormat, RecordFormat } from './formats/registry.js';
export type { Decision } from './labels/decision.js';
export type { WeightStrategy } from './labels/weights.js';
export type { ModelType } from './models/registry.js';
export type { ClassifierModel } from './pipeline/classifier/classifier-model.js';
export type { HintStats } from './pipeline/classifier/trust.js';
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
export type { Language } from './pipeline/features/natural.js';
export { OneHotEncoder, type OneHotEncoderModel } from './pipeline/features/one-hot-encoder.js';
export { StandardScaler, type StandardScalerModel } from './pipeline/features/standard-scaler.js';
export type { StopWordLanguage } from './pipeline/features/stop-word-lists.js';
export { StringIndexer, type StringIndexerModel } from './pipeline/features/string-indexer.js';
export { RegexTokenizer, Tokenizer } from './pipeline/features/tokenizers.js';
export { VectorAssembler } from './pipeline/features/vector-assembler.js';
export { NGram, Stemmer, StopWordsRemover } from './pipeline/features/words.js';
export type { InputColumn, InputSchema } from './pipeline/input-schema.js';
export { LineFeaturizer, type LineFeaturizerModel } from './pipeline/line-featurizer.js';
export type { FeatureKind } from './pipeline/matching.js';
export type { HistoryPoint, ModelCard } from './pipeline/model-card.js';
export { Pipeline, PipelineModel } from './pipeline/pipeline.js';
export { randomSplit } from './pipeline/random-split.js';
export type { Estimator, TableLike, Transformer } from './pipeline/stage.js';
export {
  ParamGridBuilder,
  type ParamMap,
  type ParamPair,
  type Tunable,
} from './pipeline/tuning/param-grid.js';
export type { CrossValidatorModel, TrainValidationSplitModel } from './pipeline/tuning/tuned-models.js';
export type { ModelLocation } from './storage/location.js';
export { type BundledModel, loadModel, saveModel, serializeModel } from './storage/models.js';
export type { RedisClient } from './storage/redis-client.js';
export { compare, type CompareOptions } from './workflow/compare.js';
export { readTable, type ReadTableOptions, writeTable } from './workflow/data/table-files.js';
export {
  annotate,
  type AnnotatedDocument,
  readDocuments,
  type ReadDocumentsOptions,
} from './workflow/documents.js';
export { evaluate, type EvaluateOptions } from './workflow/evaluate.js';
export { explain, type ExplainOptions } from './workflow/explain.js';
export type { Explanation, Reason } from './workflow/explanation/explanation.js';
export { extract, type ExtractOptions, extractStream } from './workflow/extract.js';
export { fit, UnsavedModelError } from './workflow/fit.js';
export type { FitOptions, NamedFitOptions } from './workflow/options/fit-options.js';
export {
  predict,
  type Prediction,
  type PredictionFor,
  type PredictOptions,
  predictStream,
  type TextData,
  type TextPath,
} from './workflow/predict.js';
export type { ModelSource } from './workflow/prediction/model-input.js';
export type {
  ComparedRun,
  CompareResult,
  FitResult,
  TestStats,
  TunedSetting,
  TuneResult,
} from './workflow/results.js';
export type { Grid } from './workflow/search/grid-option.js';
export type { MetricName } from './workflow/search/metric.js';
export { CrossValidator, TrainValidationSplit } from './workflow/search/validators.js';
export { tune, type TuneOptions } from './workflow/tune.js';
export {
  writeDocuments,
  type WriteDocumentsOptions,
  writeRecords,
  type WriteRecordsOptions,
} from './workflow/write.js';
