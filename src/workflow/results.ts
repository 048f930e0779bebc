import type { Stats } from '../evaluation/stats.js';
import type { WeightStrategy } from '../labels/weights.js';
import type { ModelType } from '../models/registry.js';
import type { HintStats } from '../pipeline/classifier/trust.js';
import { PipelineModel } from '../pipeline/pipeline.js';
import type { NamedFitOptions } from './options/fit-options.js';
import type { Assessment } from './prediction/assess.js';
import type { MetricName } from './search/metric.js';

/** With a `testSize` that may be 0, there may be no scores. */
export type TestStats<Size extends number> = 0 extends Size ? Stats | undefined : Stats;

export type Sized<Size extends number> = { readonly testSize?: Size; readonly test_size?: Size };

/** Its type takes the `testSize` that was given. */
export interface FitResult<Size extends number = 0.2> {
  readonly model: PipelineModel;
  /** Lines or rows of each label in the training part. */
  readonly labelFrequencies: Readonly<Record<string, number>>;
  readonly classWeights: Readonly<Record<string, number>>;
  /** How often each hint matched a training line, and how often it was right. */
  readonly hintStats: readonly HintStats[];
  /** False with `testSize: 0`. Also with too little data to hold any out: the stats are then of no lines, and all 0. */
  readonly tested: boolean;
  readonly testStats: TestStats<Size>;
  /** The test scores without the decision's offsets, which shows what the weights alone do. */
  readonly argmaxStats: TestStats<Size>;
}

/** How one setting of the grid did on the folds. */
export interface TunedSetting {
  readonly options: NamedFitOptions;
  /** The mean of `scores`, and their standard deviation. */
  readonly score: number;
  readonly deviation: number;
  /** One for each fold on which the metric could be measured. */
  readonly scores: readonly number[];
  /** For training and scoring on all the folds. */
  readonly seconds: number;
}

/** What `fit` gives for the best setting, and how every setting did. */
export interface TuneResult<Size extends number = 0.2> extends FitResult<Size> {
  readonly best: NamedFitOptions;
  readonly metric: MetricName;
  readonly folds: number;
  /** The best first; equals stay in the order of the grid. */
  readonly results: readonly TunedSetting[];
}

/** One model type with one weighting. Its stats are those that `fit` gives. */
export interface ComparedRun {
  readonly modelType: ModelType;
  /** `classWeights` for the run with the weights that were given. */
  readonly weightStrategy: WeightStrategy | 'classWeights';
  readonly classWeights: Readonly<Record<string, number>>;
  readonly testStats: Stats;
  readonly argmaxStats: Stats;
  /** Its macro F1 less that of the same model without weights. */
  readonly gain: number;
  /** For training and testing, without the features, which runs share. */
  readonly seconds: number;
}

export interface CompareResult {
  readonly labelFrequencies: Readonly<Record<string, number>>;
  /** For each model type, the run without weights and then the others. */
  readonly results: readonly ComparedRun[];
  readonly metric: MetricName;
  /** The first of the runs with the best `metric`. The test data chose it, so its score is slightly optimistic. */
  readonly best: ComparedRun;
  readonly model: PipelineModel;
}

/** What a report is made of. For `compare` and `tune`, the model is the best one. */
export interface Findings {
  readonly title: string;
  readonly model: PipelineModel;
  /** Left out where nothing was held out for testing. */
  readonly assessment?: Assessment;
  readonly comparison?: CompareResult;
  readonly tuning?: TuneResult;
}
