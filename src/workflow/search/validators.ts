import { queueOptions, type QueueSettings } from '../../cluster/options.js';
import { withQueue } from '../../cluster/with-queue.js';
import { type Context, warn } from '../../core/context.js';
import { LinetagError, OptionError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { isRecord, resolveOptions } from '../../core/resolve-options.js';
import { contextFor, type RunOptions, runOptions } from '../../core/run-options.js';
import { learningOptions } from '../../pipeline/classifier/classifier.js';
import { asEstimator, type CustomEstimator, isStage, type Stage } from '../../pipeline/custom-stage.js';
import type { Evaluator } from '../../pipeline/evaluators/evaluator.js';
import { optionalColumn, ParamEstimator, required } from '../../pipeline/params.js';
import { type Estimator, frameOf, type TableLike, type Transformer } from '../../pipeline/stage.js';
import {
  checkGrid,
  leavesOf,
  type ParamMap,
  stageKeys,
  withParams,
} from '../../pipeline/tuning/param-grid.js';
import {
  CrossValidatorModel,
  type TuningFindings,
  TrainValidationSplitModel,
} from '../../pipeline/tuning/tuned-models.js';
import { pipelineObjective } from './objectives.js';
import { type Candidate, search } from './search.js';
import { type SplitParams, splitTable } from './splits.js';
import { specOf } from './stage-specs.js';

const searchOptions = {
  estimator: required(
    option.inCode<Stage>('What to fit.', { expected: 'a pipeline or a stage', accepts: isStage }),
  ),
  estimatorParamMaps: option
    .inCode<readonly ParamMap[]>(
      'The settings to try, from a ParamGridBuilder; else the estimator as it is.',
      {
        expected: 'what build() of a ParamGridBuilder returns',
        accepts: (value) => Array.isArray(value) && value.length > 0 && value.every(Array.isArray),
      },
    )
    .or([[]]),
  evaluator: required(
    option.inCode<Evaluator>('What scores the held-out rows.', {
      expected: 'an evaluator',
      accepts: (value) => isRecord(value) && typeof value.evaluate === 'function',
    }),
  ),
  documentCol: option.string(
    "Rows with the same value here stay together; a stage's documentCol unless given.",
  ),
  seed: learningOptions.seed,
  parallelism: option.integer('The most trials to run at once; one for each thread unless given.', {
    min: 1,
  }),
};

type SearchParams = option.Settings<typeof searchOptions>;

type GivenFor<Spec extends option.OptionSpec, Model extends Transformer> = Omit<
  option.Given<Spec>,
  'estimator'
> & {
  /** The pipeline or stage to fit. */
  readonly estimator: Estimator<Model> | CustomEstimator;
};

function candidatesOf({ estimator, estimatorParamMaps: grid, evaluator }: SearchParams): Candidate[] {
  return stageKeys(estimator, grid).map((keys, index) => {
    const stages = leavesOf(estimator).map((stage) => withParams(stage, grid[index]));
    const spec = { stages: stages.map(specOf), evaluator: specOf(evaluator) };
    return {
      name: `setting ${index + 1}`,
      featuresKey: keys.slice(0, -1).join('|'),
      objective: pipelineObjective(stages, keys, evaluator),
      spec: spec.evaluator && spec.stages.every(Boolean) ? spec : undefined,
    };
  });
}

/** Scores every setting on every split, and fits the best on all the rows. */
abstract class Validator<Spec extends typeof searchOptions, Tuned extends Transformer> extends ParamEstimator<
  Spec,
  Tuned
> {
  /** @internal */
  constructor(
    type: string,
    spec: Spec,
    given: object,
    private readonly Tuned: new (bestModel: never, findings: TuningFindings) => Tuned,
  ) {
    super(type, spec, given);
    checkGrid(this.params.estimator, this.params.estimatorParamMaps);
  }

  /**
   * Runs the trials side by side, unless a stage or the evaluator is your own.
   * @param options `threads`, `backend`, `signal` and `onProgress`, as for any stage, and `queue` and `queueTimeout`.
   */
  override async fit(table: TableLike, options: RunOptions & QueueSettings = {}): Promise<Tuned> {
    const settings = resolveOptions({ ...runOptions, ...queueOptions }, options, 'fit');
    const context = withQueue(contextFor(settings), settings);
    return this.fitFrame(await frameOf(table), context);
  }

  /** @internal */
  async fitFrame(frame: Frame, context: Context): Promise<Tuned> {
    const params = this.params as SearchParams as SearchParams & SplitParams;
    const candidates = candidatesOf(params);
    if (context.openRemotePool && candidates.some(({ spec }) => spec === undefined))
      warn(
        context,
        'UNUSED_OPTION',
        'workers cannot run a stage or an evaluator of your own, so the trials run in this process',
      );
    const { evaluator, parallelism } = params;
    const settings = { isLargerBetter: evaluator.isLargerBetter?.() ?? true, parallelism };
    const data = splitTable(frame, params, context);
    const { results, ranking } = await search(data, candidates, settings, context);
    if (Number.isNaN(ranking[0].score)) {
      throw new LinetagError('the evaluator gave no number for any setting', {
        remedy: 'Check that evaluate(table) returns the metric.',
      });
    }
    const findings = { bestIndex: results.indexOf(ranking[0]), metrics: results.map(({ scores }) => scores) };
    const best = asEstimator(withParams(params.estimator, params.estimatorParamMaps[findings.bestIndex]));
    return new this.Tuned((await best.fitFrame(frame, context)) as never, findings);
  }
}

const foldOptions = {
  ...searchOptions,
  numFolds: option.integer('The number of folds, stratified by label and drawn with seed.', { min: 2 }).or(3),
  foldCol: optionalColumn("A column with each row's fold, from 0, in place of folds drawn at random."),
};

/**
 * Scores each setting on each fold, with every stage fitted on the other folds, then fits the best on all the rows.
 * @example
 * const estimatorParamMaps = new ParamGridBuilder().addGrid(lr, 'regParam', [0.1, 0.01]).build();
 * const { avgMetrics } = await new CrossValidator({ estimator: lr, estimatorParamMaps, evaluator }).fit(table);
 */
export class CrossValidator<Model extends Transformer = Transformer> extends Validator<
  typeof foldOptions,
  CrossValidatorModel<Model>
> {
  constructor(given: GivenFor<typeof foldOptions, Model>) {
    super('CrossValidator', foldOptions, given, CrossValidatorModel);
    if (this.params.foldCol && this.params.documentCol !== undefined)
      throw new OptionError('CrossValidator is given both foldCol and documentCol', {
        remedy: 'Remove one of them.',
      });
  }
}

const splitOptions = {
  ...searchOptions,
  trainRatio: option.number('The share of the rows that is trained on.', { above: 0, below: 1 }).or(0.75),
};

/**
 * Scores each setting on one held-out part, then fits the best on all the rows.
 * @example await new TrainValidationSplit({ estimator: lr, estimatorParamMaps, evaluator }).fit(table)
 */
export class TrainValidationSplit<Model extends Transformer = Transformer> extends Validator<
  typeof splitOptions,
  TrainValidationSplitModel<Model>
> {
  constructor(given: GivenFor<typeof splitOptions, Model>) {
    super('TrainValidationSplit', splitOptions, given, TrainValidationSplitModel);
  }
}
