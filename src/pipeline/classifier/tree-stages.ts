import type * as option from '../../core/option.js';
import { decisionTree } from '../../models/trees/decision-tree.js';
import { gradientBoosted } from '../../models/trees/gradient-boosted.js';
import { randomForest } from '../../models/trees/random-forest.js';
import { defaulting, rowOptions, SparkClassifier } from './spark-classifier.js';

const SPARK_DEFAULTS = { maxDepth: 5, maxBins: 32, likeSpark: true };

const treeOptions = {
  ...rowOptions,
  ...defaulting(decisionTree.options, { ...SPARK_DEFAULTS, impurity: 'gini' }),
};

/**
 * A single tree, whose model can print its rules with `toDebugString()`.
 * @example new DecisionTreeClassifier({ maxDepth: 3 })
 */
export class DecisionTreeClassifier extends SparkClassifier<typeof treeOptions> {
  constructor(given: option.Given<typeof treeOptions> = {}) {
    super({ name: 'DecisionTreeClassifier', modelType: 'decision_tree', options: treeOptions }, given);
  }
}

const { nEstimators: numTrees, ...eachTree } = defaulting(randomForest.options, {
  ...SPARK_DEFAULTS,
  nEstimators: 20,
  impurity: 'gini',
  featureSubsetStrategy: 'auto',
  subsamplingRate: 1,
});
const forestOptions = { ...rowOptions, numTrees, ...eachTree };

/**
 * Trees that each learn from a sample of the rows and of the features, and vote.
 * @example new RandomForestClassifier({ numTrees: 100, maxDepth: 10 })
 */
export class RandomForestClassifier extends SparkClassifier<typeof forestOptions> {
  constructor(given: option.Given<typeof forestOptions> = {}) {
    super(
      {
        name: 'RandomForestClassifier',
        modelType: 'random_forest',
        options: forestOptions,
        settings: (params) => ({ nEstimators: params.numTrees }),
      },
      given,
    );
  }
}

const boostingOptions = {
  ...rowOptions,
  ...defaulting(gradientBoosted.options, {
    ...SPARK_DEFAULTS,
    maxIter: 20,
    stepSize: 0.1,
    boosting: 'gradient',
    leafPenalty: 0,
    subsamplingRate: 1,
    earlyStopping: false,
  }),
};

/**
 * Gradient-boosted trees as Spark grows them, but for any number of classes. `fit` boosts by `'newton'`.
 * @example new GBTClassifier({ maxIter: 5, maxDepth: 2 })
 */
export class GBTClassifier extends SparkClassifier<typeof boostingOptions> {
  constructor(given: option.Given<typeof boostingOptions> = {}) {
    super({ name: 'GBTClassifier', modelType: 'gradient_boosted', options: boostingOptions }, given);
  }
}
