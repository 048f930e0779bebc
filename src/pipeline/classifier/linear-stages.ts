import { OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { logistic } from '../../models/linear/logistic.js';
import { offsetsAtMargin, svm } from '../../models/linear/svm.js';
import { defaulting, rowOptions, SparkClassifier, thresholdOffsets } from './spark-classifier.js';

const SPARK_DEFAULTS = { maxIter: 100, regParam: 0, tol: 1e-6, standardization: true };

function checkTwoClasses(classCount: number): void {
  if (classCount === 2) return;
  throw new OptionError(`threshold is for two classes, and there are ${classCount}`, {
    remedy: 'Give thresholds, one for each class.',
  });
}

const logisticOptions = {
  ...rowOptions,
  ...defaulting(logistic.options, SPARK_DEFAULTS),
  threshold: option.number('The probability above which the second of two classes is predicted.', {
    min: 0,
    max: 1,
  }),
};

/**
 * Binomial or multinomial logistic regression with an elastic-net penalty.
 * @example new LogisticRegression({ regParam: 0.01, weightStrategy: 'balanced' })
 */
export class LogisticRegression extends SparkClassifier<typeof logisticOptions> {
  constructor(given: option.Given<typeof logisticOptions> = {}) {
    super(
      {
        name: 'LogisticRegression',
        modelType: 'logistic',
        options: logisticOptions,
        offsets({ threshold }, classCount) {
          // Spark's default, which scripts spell out whatever the number of classes, is the plain argmax.
          if (threshold === undefined || threshold === 0.5) return undefined;
          checkTwoClasses(classCount);
          return thresholdOffsets([1 - threshold, threshold], classCount);
        },
      },
      given,
    );
  }
}

const svcOptions = {
  ...rowOptions,
  ...defaulting(svm.options, SPARK_DEFAULTS),
  threshold: option.number('The margin above which the second of two classes is predicted; 0 unless given.'),
};

/**
 * A linear support vector machine.
 * @example new LinearSVC({ regParam: 0.1, maxIter: 50 })
 */
export class LinearSVC extends SparkClassifier<typeof svcOptions> {
  constructor(given: option.Given<typeof svcOptions> = {}) {
    super(
      {
        name: 'LinearSVC',
        modelType: 'svm',
        options: svcOptions,
        offsets({ threshold }, classCount, learned) {
          if (threshold) checkTwoClasses(classCount);
          return classCount === 2 ? offsetsAtMargin(learned as never, threshold ?? 0) : undefined;
        },
      },
      given,
    );
  }
}
