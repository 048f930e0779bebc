import { type Context, yieldToEventLoop } from '../../core/context.js';
import { dot, InverseHessian } from './inverse-hessian.js';

/** A smooth convex function, plus Σ `lasso`ᵢ · |xᵢ| if that is given. */
export interface Objective {
  /** Returns the smooth part's value and writes its gradient. */
  evaluate(position: Float64Array, gradient: Float64Array): number;
  readonly lasso?: Float64Array;
}

export interface SolverSettings {
  readonly maxIter: number;
  /** It converges once the gradient, or an iteration's average decrease, is this small a share of the value. */
  readonly tol: number;
  /** How many steps the Hessian is estimated from. */
  readonly historySize: number;
}

type Point = { readonly position: Float64Array; readonly gradient: Float64Array; value: number };

/** Armijo's constant: the share of the decrease predicted by the gradient that a step must deliver. */
const SUFFICIENT_DECREASE = 1e-4;
/** How much of a value may be float32 rounding. */
const ROUNDING = 1e-6;
const MOST_TRIALS = 20;
/** The iterations over which the decrease is averaged, since a single one may stall far from the minimum. */
const WINDOW = 10;

/** L-BFGS, which with a lasso term is OWL-QN (Andrew and Gao, 2007): no step takes a coordinate across zero. */
class Lbfgs {
  current: Point;
  private trial: Point;
  /** The whole objective's gradient; at a corner, the one-sided slope that leads downhill, if any does. */
  private readonly pseudoGradient: Float64Array;
  private readonly direction: Float64Array;
  private readonly step: Float64Array;
  private readonly gradientChange: Float64Array;

  constructor(
    private readonly objective: Objective,
    private readonly inverseHessian: InverseHessian,
    start: Float64Array,
  ) {
    const vector = (): Float64Array => new Float64Array(start.length);
    this.pseudoGradient = vector();
    this.direction = vector();
    this.step = vector();
    this.gradientChange = vector();
    this.current = { position: start.slice(), gradient: vector(), value: NaN };
    this.trial = { position: vector(), gradient: vector(), value: NaN };
    this.evaluate(this.current);
    this.updatePseudoGradient();
  }

  get gradientMaxNorm(): number {
    const { pseudoGradient } = this;
    let norm = 0;
    for (let i = 0; i < pseudoGradient.length; i++)
      if (Math.abs(pseudoGradient[i]) > norm) norm = Math.abs(pseudoGradient[i]);
    return norm;
  }

  /** Takes one step. Returns false where even straight downhill there is no decrease that rounding does not hide. */
  async advance(context: Context): Promise<boolean> {
    const { inverseHessian, pseudoGradient, direction } = this;
    inverseHessian.searchDirection(pseudoGradient, direction);
    if (await this.lineSearch(context)) {
      inverseHessian.update(this.step, this.gradientChange);
      [this.current, this.trial] = [this.trial, this.current];
      this.updatePseudoGradient();
      return true;
    }
    if (inverseHessian.isEmpty) return false;
    inverseHessian.reset();
    return this.advance(context);
  }

  private async lineSearch(context: Context): Promise<boolean> {
    const { current, trial, pseudoGradient, step, gradientChange } = this;
    for (let trials = 0, stepSize = 1; trials < MOST_TRIALS; trials++) {
      await yieldToEventLoop(context);
      this.placeTrial(stepSize);
      const predicted = -dot(pseudoGradient, step);
      if (!(predicted > 0)) {
        stepSize /= 2;
        continue;
      }
      this.evaluate(trial);
      for (let i = 0; i < gradientChange.length; i++)
        gradientChange[i] = trial.gradient[i] - current.gradient[i];
      // Near the minimum the decrease drowns in rounding, but the gradients at both ends still tell it.
      const isClear = !(Math.abs(current.value - trial.value) <= ROUNDING * current.value);
      const decrease = isClear ? current.value - trial.value : predicted - dot(step, gradientChange) / 2;
      if (decrease >= SUFFICIENT_DECREASE * predicted) return true;
      // On to the lowest point of the parabola through what is known.
      stepSize *= Math.max(0.1, predicted / (2 * (predicted - decrease)) || 0);
    }
    return false;
  }

  private placeTrial(stepSize: number): void {
    const { pseudoGradient, direction, step } = this;
    const { lasso } = this.objective;
    const [from, to] = [this.current.position, this.trial.position];
    for (let i = 0; i < to.length; i++) {
      to[i] = from[i] + stepSize * direction[i];
      if (lasso !== undefined && lasso[i] > 0 && to[i] * (from[i] || -pseudoGradient[i]) <= 0) to[i] = 0;
      step[i] = to[i] - from[i];
    }
  }

  private evaluate(point: Point): void {
    const { lasso } = this.objective;
    let value = this.objective.evaluate(point.position, point.gradient);
    for (let i = 0; lasso && i < lasso.length; i++) value += lasso[i] * Math.abs(point.position[i]);
    point.value = value;
  }

  private updatePseudoGradient(): void {
    const { pseudoGradient } = this;
    const { lasso } = this.objective;
    const { position, gradient } = this.current;
    pseudoGradient.set(gradient);
    for (let i = 0; lasso && i < lasso.length; i++) {
      if (position[i] !== 0) pseudoGradient[i] += Math.sign(position[i]) * lasso[i];
      else pseudoGradient[i] -= Math.max(-lasso[i], Math.min(lasso[i], gradient[i]));
    }
  }
}

/** Minimises the objective from `start`, telling `onIteration` each new value. */
export async function minimise(
  objective: Objective,
  start: Float64Array,
  { maxIter, tol, historySize }: SolverSettings,
  context: Context,
  onIteration: (value: number) => void,
): Promise<{ position: Float64Array; converged: boolean }> {
  const solver = new Lbfgs(objective, new InverseHessian(historySize), start);
  const values = [solver.current.value];
  const hasLevelled = (): boolean =>
    values.length > WINDOW &&
    values[values.length - 1 - WINDOW] - solver.current.value < WINDOW * tol * solver.current.value;
  // Against the first value, because on separable data the value shrinks along with the gradient.
  const isFlat = (): boolean => solver.gradientMaxNorm <= tol * values[0];
  let converged = isFlat();
  while (!converged && values.length <= maxIter) {
    const hasMoved = await solver.advance(context);
    values.push(solver.current.value);
    onIteration(solver.current.value);
    converged = !hasMoved || isFlat() || hasLevelled();
  }
  return { position: solver.current.position, converged };
}
