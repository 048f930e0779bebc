import type { Loss } from '../../compute/ops/linear-loss.js';
import { softmaxRows, sum } from '../../core/arrays.js';
import { OptionError } from '../../core/errors.js';
import type { Examples } from '../../core/examples.js';
import * as option from '../../core/option.js';
import { classTotals } from '../../labels/weights.js';
import type { ModelKind } from '../model-kind.js';
import { explanations, isBinary, type LinearModel, marginsOf, rawScores } from './linear-model.js';
import { linearOptions } from './options.js';
import { type LinearTask, solve, solverSettingsFor } from './solve.js';

const options = {
  family: option
    .choice('One margin for two classes, or one for each class.', ['auto', 'binomial', 'multinomial'])
    .or('auto'),
  ...linearOptions,
  elasticNetParam: option.number('The share of the penalty that is L1, not L2.', { min: 0, max: 1 }).or(0),
};

/** The share that a class starts from, and keeps, if training has no row of it. */
const ABSENT_SHARE = 1e-12;
const MARGIN_VARIANCE = 10;

function logPriors(examples: Examples, classCount: number): number[] {
  const totals = classTotals(examples, classCount);
  const total = sum(totals);
  return Array.from(totals, (each) => Math.log(Math.fround(each / total) || ABSENT_SHARE));
}

/** Logistic regression, starting from the best model without features. */
export async function fitLogistic(task: LinearTask, binomial: boolean): Promise<LinearModel> {
  const priors = logPriors(task.training, task.classCount);
  const intercepts = binomial ? [priors[1] - priors[0]] : priors;
  const loss: Loss = { name: binomial ? 'logistic' : 'softmax', outputs: intercepts.length };
  const subproblems = [{ loss, tol: solverSettingsFor(task).tol }];
  const model = await solve(task, { intercepts, marginVariance: MARGIN_VARIANCE, subproblems });
  if (binomial) return model;
  // Adding a number to every intercept changes no probability. Spark makes them sum to zero.
  const mean = sum(model.intercepts) / priors.length;
  return { ...model, intercepts: model.intercepts.map((intercept) => intercept - mean) };
}

/** rows × classes, from the margins of a logistic model. */
export function probabilitiesOf(model: LinearModel, margins: Float64Array): Float64Array {
  const logits = isBinary(model) ? rawScores(model, margins).map((raw) => raw / 2) : margins;
  return softmaxRows(logits, model.classCount);
}

/** Weighted logistic regression with Spark's objective. */
export const logistic: ModelKind<typeof options, LinearModel> = {
  options,

  async train(task) {
    const { classCount, settings } = task;
    if (settings.family === 'binomial' && classCount > 2) {
      throw new OptionError(`the binomial family takes two classes, and there are ${classCount}`, {
        remedy: 'Leave family out, or make it multinomial.',
      });
    }
    return fitLogistic(task, classCount === 2 && settings.family !== 'multinomial');
  },

  open: (model, context) => ({
    async score({ features }) {
      const margins = await marginsOf(model, features, context);
      return { raw: () => rawScores(model, margins), probabilities: probabilitiesOf(model, margins) };
    },
    close() {},
  }),

  ...explanations,
};
