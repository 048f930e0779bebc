// The two kinds of candidate: options of fit, and the stages of a hand-built pipeline.
import { toTable } from '../../columns/arrow/tables.js';
import type { Plain } from '../../core/arrays.js';
import type { Stats } from '../../evaluation/stats.js';
import type { Stage } from '../../pipeline/custom-stage.js';
import { type Evaluator, ParamEvaluator } from '../../pipeline/evaluators/evaluator.js';
import { Pipeline } from '../../pipeline/pipeline.js';
import type { SavedStage } from '../../pipeline/stage.js';
import type { Indexed } from '../data/corpus.js';
import { recipeFor } from '../options/fit-options.js';
import { assessClassifier } from '../prediction/assess.js';
import { classifierStage, featureStages } from '../training/stages.js';
import { recordingSteps, trainedModel, withScores } from '../training/trained-model.js';
import { measure, type MetricName, unmeasurable } from './metric.js';
import { fromSpec, specOf, type StageSpec } from './stage-specs.js';
import type { Objective, Scored } from './trial-runner.js';

export type FitSpec = {
  /** Checked options of `fit`. */
  readonly options: Readonly<Record<string, Plain>>;
  readonly metric: MetricName;
  /** Whether the held-out rows are the test data. The trial then gives its model too. */
  readonly isTest: boolean;
};

export type FitScore = Scored & {
  readonly stats: Stats;
  readonly argmaxStats: Stats;
  readonly classWeights: Readonly<Record<string, number>>;
  /** For training and scoring, without the features, which trials share. */
  readonly seconds: number;
  readonly model?: SavedStage;
};

/** Scores what `fit` would train on the fold with these options. */
export function fitObjective({ options, metric, isTest }: FitSpec): Objective<FitScore> {
  return async (fold, outer) => {
    const { training, heldOut } = fold;
    const { context, steps } = recordingSteps(outer);
    const recipe = recipeFor(options, training.kind);
    const stages = featureStages(training, recipe, context);
    const features = await fold.featurize(stages, stages, context);

    const startedAt = performance.now();
    const classifier = await classifierStage(training as Indexed, recipe).fitFrame(
      features.training,
      context,
    );
    const { stats, argmaxStats } = await assessClassifier(
      classifier,
      features.heldOut,
      heldOut.labelColumn,
      context,
    );
    const [score, seconds] = [measure(metric, stats), (performance.now() - startedAt) / 1000];
    const result = { score, stats, argmaxStats, classWeights: classifier.classWeights, seconds };
    if (!isTest) return result;
    if (score === undefined) throw unmeasurable(metric, 'test');
    const model = trainedModel([...features.models, classifier], recipe, training, steps);
    return { ...result, model: withScores(model, result).toSaved() };
  };
}

/** Scores a pipeline's stages with an evaluator. Equal `keys` stand for equal stages. */
export function pipelineObjective(
  stages: readonly Stage[],
  keys: readonly unknown[],
  evaluator: Evaluator,
): Objective {
  return async (fold, context) => {
    const { training, heldOut } = await fold.featurize(stages.slice(0, -1), keys, context);
    const model = await new Pipeline({ stages: stages.slice(-1) }).fitFrame(training, context);
    const predictions = await model.transformFrame(heldOut, context);
    // A subclass of a built-in evaluator has no spec, and may have an `evaluate` of its own.
    if (evaluator instanceof ParamEvaluator && specOf(evaluator))
      return { score: evaluator.evaluateFrame(predictions) };
    return { score: Number(await evaluator.evaluate(await toTable(predictions))) };
  };
}

export type ObjectiveSpec =
  FitSpec | { readonly stages: readonly StageSpec[]; readonly evaluator: StageSpec };

export function objectiveFrom(spec: ObjectiveSpec): Objective {
  if ('options' in spec) return fitObjective(spec);
  return pipelineObjective(spec.stages.map(fromSpec<Stage>), spec.stages, fromSpec(spec.evaluator));
}
