import type { ModelKind } from '../model-kind.js';
import { describeTree } from './ensemble/describe-tree.js';
import { type Ensemble, importancesOf } from './ensemble/ensemble.js';
import { votingScorer } from './ensemble/scoring.js';
import { assembleForest, planForest } from './forest/forest-plan.js';
import { growForest } from './random-forest.js';
import { IMPURITY, TREE_OPTIONS } from './tree-options.js';

/** Leaves hold class weights in this unit. Where it is absent, they hold shares. */
type DecisionTree = Ensemble & { readonly weightUnit?: number };

const OPTIONS = { ...TREE_OPTIONS, impurity: IMPURITY };

const WHOLE_DATA = { nEstimators: 1, featureSubsetStrategy: 'all', subsamplingRate: 1, bootstrap: false };

const DEFAULT_DEPTHS = { dense: 5, sparse: 12 };

/** A single tree that a person can read: a forest of one that sees every row and feature. */
export const decisionTree: ModelKind<typeof OPTIONS, DecisionTree> = {
  options: OPTIONS,
  acceptsMissing: true,
  async train(task) {
    const plan = await planForest({ ...task, settings: { ...task.settings, ...WHOLE_DATA } }, DEFAULT_DEPTHS);
    const trees = await growForest({ ...plan, keepsCounts: true }, task.context);
    const weightUnit = task.training.weights.reduce((most, weight) => Math.max(most, weight));
    return { ...(await assembleForest(plan, trees, task.context)), weightUnit };
  },
  open: (tree, context) => votingScorer(tree, context, tree.weightUnit),
  importances: importancesOf,
  describe: describeTree,
};
