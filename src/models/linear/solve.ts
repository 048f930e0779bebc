import type { Loss } from '../../compute/ops/linear-loss.js';
import { type Context, note, warn } from '../../core/context.js';
import { counted } from '../../core/wording.js';
import type { TrainingTask } from '../model-kind.js';
import type { LinearModel } from './linear-model.js';
import { minimise, type SolverSettings } from './minimise.js';
import type { linearOptions, LinearSettings } from './options.js';
import { LinearProblem } from './problem.js';

export type LinearTask = Pick<TrainingTask<typeof linearOptions>, 'training' | 'classCount' | 'context'> & {
  readonly settings: LinearSettings;
};

/** A loss, and how closely to minimise it. */
export type Subproblem = { readonly loss: Loss; readonly tol: number };

/** What sets one linear model's training apart from another's. */
export interface Formulation {
  /** Where the intercepts start, one for each margin. */
  readonly intercepts: readonly number[];
  /** Sets the penalty when `regParam` is not given: the less, the stronger. */
  readonly marginVariance: number;
  /** Each starts where the one before ended. They share `maxIter`. */
  readonly subproblems: readonly Subproblem[];
}

const SPARK_SOLVER: SolverSettings = { maxIter: 100, tol: 1e-6, historySize: 10 };
/** Up to this many entries, the last digits cost next to nothing. */
const SMALL_MATRIX = 100_000;
/** From this many columns on, the last digits only fit rare features, and held-out rows gain nothing by them. */
const WIDE_MATRIX = 10_000;

/** Whether a rough minimum will do: the matrix is large and wide, and neither a penalty nor a tolerance was asked for. */
export function stopsEarly({ training: { features }, settings: { regParam, tol } }: LinearTask): boolean {
  const isWide = features.values.length > SMALL_MATRIX && features.columnCount >= WIDE_MATRIX;
  return isWide && regParam === undefined && tol === undefined;
}

export function solverSettingsFor(task: LinearTask): SolverSettings {
  const { training, settings } = task;
  const isSmall = training.features.values.length <= SMALL_MATRIX;
  const usual =
    settings.regParam === undefined
      ? { ...SPARK_SOLVER, maxIter: 1000, tol: isSmall ? 1e-6 : 1e-4 }
      : SPARK_SOLVER;
  const { maxIter = usual.maxIter, tol = usual.tol } = settings;
  return stopsEarly(task) ? { maxIter, tol: 1e-3, historySize: 5 } : { ...usual, maxIter, tol };
}

/** A fit that could take longer than this says so once it has timed its first iterations. */
const LONG_FIT_MINUTES = 10;
const TIMED_ITERATIONS = 3;

function noteIfLong(iterationMs: number, maxIter: number, coefficients: number, context: Context): void {
  const minutes = Math.round((iterationMs * maxIter) / 60_000);
  if (minutes < LONG_FIT_MINUTES) return;
  note(
    context,
    `With ${counted(coefficients, 'coefficient')}, an iteration takes ${(iterationMs / 1000).toFixed(1)} s, so the ` +
      `solver may need up to ${counted(minutes, 'minute')}, and as long again if the model is refitted after tuning. ` +
      'A lower maxIter or fewer labels would shorten that.',
  );
}

/** Fits a linear model, and warns if `maxIter` was not enough. */
export async function solve(
  task: LinearTask,
  { intercepts, marginVariance, subproblems }: Formulation,
): Promise<LinearModel> {
  const { training, classCount, settings, context } = task;
  const { maxIter, historySize } = solverSettingsFor(task);
  const problem = await LinearProblem.open(training, settings, marginVariance, context);
  try {
    let [position, converged, done] = [problem.start(intercepts), false, 0];
    const startedAt = performance.now();
    const onIteration = (loss: number): void => {
      if (++done === TIMED_ITERATIONS)
        noteIfLong((performance.now() - startedAt) / done, maxIter, position.length, context);
      context.report({ type: 'step', unit: 'iteration', done, total: maxIter, loss });
    };
    for (const [index, { loss, tol }] of subproblems.entries()) {
      const objective = problem.objective(loss);
      const share = Math.ceil((maxIter - done) / (subproblems.length - index));
      const solver = { tol, historySize, maxIter: share };
      ({ position, converged } = await minimise(objective, position, solver, context, onIteration));
    }
    if (!converged) {
      warn(context, 'TARGET_MISSED', `the solver had not converged after ${counted(done, 'iteration')}`, {
        remedy: 'Raise maxIter, or make the problem easier with a greater regParam or milder weights.',
      });
    }
    return problem.modelAt(position, classCount);
  } finally {
    problem.close();
  }
}
