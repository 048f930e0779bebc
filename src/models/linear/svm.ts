import { range, sum } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import type { Examples } from '../../core/examples.js';
import { withDefaults } from '../../core/resolve-options.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { countLabels } from '../../labels/label-index.js';
import type { ModelKind, TrainingTask } from '../model-kind.js';
import { explanations, type LinearModel, marginsOf, rawScores } from './linear-model.js';
import { fitLogistic, probabilitiesOf } from './logistic.js';
import { linearOptions } from './options.js';
import { solve, type Subproblem, solverSettingsFor, stopsEarly } from './solve.js';

type Task = TrainingTask<typeof linearOptions>;

/** The calibration is a logistic model whose features are the margins: Platt's scaling, for any number of classes. */
type SupportVectorMachine = LinearModel & { readonly calibration: LinearModel };

/** With fewer held-out rows of a class than this, the training margins calibrate better, overconfident as they are. */
const FEWEST_TO_CALIBRATE = 10;
/** The decision is made on probabilities, so those of two classes must rise with the margin even where it says nothing. */
const LEAST_SLOPE = 1e-3;
/** Log-odds that outweigh rounding, so that a margin equal to the threshold goes to the first class, as in Spark. */
const TIE_BREAK = 1e-12;
const ROUNDINGS = [1, 0.1, 0.01, 0.001];
/** Less than logistic regression's, since the hinge is content with a margin of 1. */
const MARGIN_VARIANCE = 2;

/**
 * L-BFGS stalls at the hinge's corner, so the corner is rounded off, less each time. A rounding of width r moves
 * the objective's minimum by about r², which says how far each is worth taking, and which is the last.
 */
function subproblemsFor(outputs: number, task: Task): Subproblem[] {
  const { tol } = solverSettingsFor(task);
  // The objective is a sum over the margins, so a share of it says less of each the more there are.
  if (stopsEarly(task))
    return [
      { loss: { name: 'hinge', outputs, rounding: ROUNDINGS[0] }, tol: tol * Math.min(1, 3 / outputs) },
    ];
  const roundings = ROUNDINGS.filter((rounding, index) => index === 0 || rounding ** 2 >= tol);
  return roundings.map((rounding) => ({
    loss: { name: 'hinge', outputs, rounding },
    tol: rounding === roundings.at(-1) ? tol : Math.max(tol, rounding ** 2 / 1000),
  }));
}

function asMatrix(margins: Float64Array, columnCount: number): SparseMatrix {
  const rowCount = margins.length / columnCount;
  return {
    rowCount,
    columnCount,
    rowStarts: range(0, rowCount + 1).map((row) => row * columnCount),
    columns: range(0, margins.length).map((entry) => entry % columnCount),
    values: new Float32Array(margins),
  };
}

function calibrationRows({ training, validation, classCount }: Task): Examples {
  if (validation === undefined) return training;
  const heldOut = countLabels(
    validation.labels.filter((_, row) => validation.weights[row] > 0),
    classCount,
  );
  const isEnough = countLabels(training.labels, classCount).every(
    (count, label) => count === 0 || heldOut[label] >= FEWEST_TO_CALIBRATE,
  );
  return isEnough ? validation : training;
}

async function calibrate(model: LinearModel, task: Task): Promise<LinearModel> {
  const { features, labels, weights } = calibrationRows(task);
  const context: Context = { ...task.context, report: () => {} };
  const margins = asMatrix(await marginsOf(model, features, context), model.rows.length);
  const calibration = await fitLogistic(
    {
      training: { features: margins, labels, weights },
      classCount: task.classCount,
      settings: withDefaults(linearOptions, {}),
      context,
    },
    task.classCount === 2,
  );
  const [[slope]] = calibration.rows;
  if (task.classCount > 2 || slope >= LEAST_SLOPE) return calibration;
  const meanMargin = sum(margins.values) / margins.rowCount;
  const intercept = calibration.intercepts[0] + (slope - LEAST_SLOPE) * meanMargin;
  return { ...calibration, rows: [Float64Array.of(LEAST_SLOPE)], intercepts: Float64Array.of(intercept) };
}

/** For two classes, the offsets that move the decision to where the margin is `margin`. */
export function offsetsAtMargin({ calibration }: SupportVectorMachine, margin: number): number[] {
  return [0, -(calibration.rows[0][0] * margin + calibration.intercepts[0]) - TIE_BREAK];
}

/** A linear support vector machine with the objective of Spark's LinearSVC; one against the rest beyond two classes. */
export const svm: ModelKind<typeof linearOptions, SupportVectorMachine> = {
  options: linearOptions,
  // Spark's coefficients come from all the rows.
  wantsValidation: ({ regParam }) => regParam === undefined,

  async train(task) {
    const outputs = task.classCount === 2 ? 1 : task.classCount;
    // The margins share no coefficient, so minimising the sum of their losses minimises each.
    const model = await solve(task, {
      intercepts: Array<number>(outputs).fill(0),
      marginVariance: MARGIN_VARIANCE,
      subproblems: subproblemsFor(outputs, task),
    });
    return { ...model, calibration: await calibrate(model, task) };
  },

  open: (model, context) => ({
    async score({ features }) {
      const margins = await marginsOf(model, features, context);
      const logits = await marginsOf(model.calibration, asMatrix(margins, model.rows.length), context);
      return {
        raw: () => rawScores(model, margins),
        probabilities: probabilitiesOf(model.calibration, logits),
      };
    },
    close() {},
  }),

  ...explanations,
};
