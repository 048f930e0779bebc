import { type Engine, release } from '../../compute/engine.js';
import { openEngine } from '../../compute/open-engine.js';
import { type LabelledTensors, linearLoss, type Loss, paddedWidth } from '../../compute/ops/linear-loss.js';
import { countTensor, writeSparseTensor } from '../../compute/ops/sparse-tensor.js';
import { range, sum } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import type { Examples } from '../../core/examples.js';
import { isCountMatrix } from '../../core/sparse-matrix.js';
import {
  type ColumnMoments,
  columnMoments,
  entriesPerRow,
  isFull,
  varyingColumns,
  weightShares,
} from '../column-moments.js';
import { rescaledShape, rescaleInto, type Rescaling } from '../rescale.js';
import type { LinearModel } from './linear-model.js';
import type { Objective } from './minimise.js';
import type { LinearSettings } from './options.js';

const USUAL_ITERATIONS = 20;

/** The penalty on a coefficient β is lasso · |unit · β| + ridge / 2 · (unit · β)². */
interface Penalty {
  readonly lasso: number;
  readonly ridge: number;
  /** For each column. */
  readonly units: Float64Array;
}

function unitsOf(
  { deviations, densities }: ColumnMoments,
  standardization: boolean | undefined,
): Float64Array {
  if (standardization !== undefined) return standardization ? deviations : deviations.map(() => 1);
  // About the size of a value where there is one. In standard deviations, a rare word would go almost unpenalised.
  return deviations.map((deviation, column) => deviation && deviation / Math.sqrt(densities[column]));
}

/**
 * Spark's penalty if `regParam` is given. Otherwise it is the prior that a row's margin has about this variance,
 * however many features add to it.
 */
function penaltyFor(
  { regParam, standardization, elasticNetParam = 0 }: LinearSettings,
  moments: ColumnMoments,
  rowCount: number,
  marginVariance: number,
): Penalty {
  const strength = regParam ?? entriesPerRow(moments) / (marginVariance * rowCount);
  return {
    lasso: strength * elasticNetParam,
    ridge: strength * (1 - elasticNetParam),
    units: unitsOf(moments, standardization ?? (regParam === undefined ? undefined : true)),
  };
}

/**
 * The features as the solver sees them. Centring and scaling move no minimum, but they make the objective about as
 * curved in every direction. With `shiftsColumns`, a full column is shifted by its mean, before
 * float32 can lose a small spread around it.
 */
type Coordinates = Rescaling & {
  /** The mean that is left after rescaling. It is taken off through the bias, which keeps the matrix sparse. */
  readonly centres: Float64Array;
};

/** About the second derivative of a row's loss near the minimum, which weighs the data against the penalty. */
const LOSS_CURVATURE = 0.01;

function coordinatesFor(
  moments: ColumnMoments,
  { ridge, units }: Penalty,
  { fitIntercept, shiftsColumns }: { readonly fitIntercept: boolean; readonly shiftsColumns: boolean },
): Coordinates {
  const { means, deviations } = moments;
  const columns = varyingColumns(moments);
  const [shifts, scales, centres] = [0, 0, 0].map(() => new Float64Array(columns.length));
  columns.forEach((column, i) => {
    const uncentred = fitIntercept ? 0 : means[column];
    const meanSquare = deviations[column] ** 2 + uncentred ** 2;
    scales[i] = (meanSquare + (ridge * units[column] ** 2) / LOSS_CURVATURE) ** -0.5;
    if (shiftsColumns && isFull(moments, column)) shifts[i] = means[column] - uncentred;
    else centres[i] = (means[column] - uncentred) * scales[i];
  });
  return { columns, shifts, scales, centres };
}

/** Coordinate i of the solver is column `columns[i]` of the backend's `columnCount`, times `factors[i]`. */
type Storage = { readonly columnCount: number; readonly columns: Int32Array; readonly factors: Float64Array };

/**
 * Spark's objective over rows that are on the backend: the weighted mean loss plus the penalty. A position holds, for
 * each margin in turn, its coefficients in the solver's coordinates and then its intercept.
 */
export class LinearProblem {
  private constructor(
    private readonly engine: Engine,
    private readonly rows: LabelledTensors,
    private readonly storage: Storage,
    private readonly moments: ColumnMoments,
    private readonly penalty: Penalty,
    private readonly coordinates: Coordinates,
    private readonly fitIntercept: boolean,
  ) {}

  /** Close it when done. */
  static async open(
    { features, labels, weights }: Examples,
    settings: LinearSettings,
    marginVariance: number,
    context: Context,
  ): Promise<LinearProblem> {
    const shares = weightShares(weights);
    const moments = await columnMoments(features, shares, context);
    const penalty = penaltyFor(settings, moments, features.rowCount, marginVariance);
    const { fitIntercept } = settings;
    // Small counts lose nothing in float32, so they go to the backend as they are, and their coefficients are scaled.
    const areCounts = isCountMatrix(features);
    const coordinates = coordinatesFor(moments, penalty, { fitIntercept, shiftsColumns: !areCounts });
    const { columns, scales } = coordinates;
    const storage = areCounts
      ? { columnCount: features.columnCount, columns, factors: scales }
      : { columnCount: columns.length, columns: range(0, columns.length), factors: scales.map(() => 1) };
    const engine = await openEngine(context, USUAL_ITERATIONS * features.rowCount);
    const shape = rescaledShape(features.rowCount, moments.counts, coordinates);
    const matrix = areCounts
      ? engine.run(() => countTensor(engine, features))
      : await writeSparseTensor(engine, shape, (blank) => rescaleInto(blank, features, coordinates, context));
    try {
      const rows = engine.run(() => ({
        ...matrix,
        labels: engine.tf.tensor1d(labels, 'int32'),
        weights: engine.tf.tensor1d(new Float32Array(shares)),
      }));
      return new LinearProblem(engine, rows, storage, moments, penalty, coordinates, fitIntercept);
    } catch (error) {
      release(engine, matrix);
      throw error;
    }
  }

  /** The position with these intercepts, if the model has any, and no other term. */
  start(intercepts: readonly number[]): Float64Array {
    const stride = this.coordinates.columns.length + 1;
    const position = new Float64Array(intercepts.length * stride);
    if (this.fitIntercept)
      intercepts.forEach((value, output) => (position[(output + 1) * stride - 1] = value));
    return position;
  }

  objective(loss: Loss): Objective {
    const { engine, rows, penalty, fitIntercept } = this;
    const { columns, scales, centres } = this.coordinates;
    const { columnCount, columns: stored, factors } = this.storage;
    const [count, width] = [columns.length, paddedWidth(loss.outputs)];
    const units = scales.map((scale, i) => scale * penalty.units[columns[i]]);
    const ridges = units.map((unit) => penalty.ridge * unit * unit);
    const coefficients = new Float32Array((columnCount + 1) * width);

    function evaluate(position: Float64Array, gradient: Float64Array): number {
      for (let output = 0, at = 0; output < loss.outputs; output++, at++) {
        let centre = 0;
        for (let i = 0; i < count; i++, at++) {
          coefficients[stored[i] * width + output] = factors[i] * position[at];
          centre += centres[i] * position[at];
        }
        coefficients[columnCount * width + output] = position[at] - centre;
      }
      const [losses, dCoefficients] = engine.run(() =>
        linearLoss(engine, rows, engine.tf.tensor2d(coefficients, [columnCount + 1, width]), loss).map(
          (tensor) => tensor.dataSync<'float32'>(),
        ),
      );
      let value = sum(losses);
      for (let output = 0, at = 0; output < loss.outputs; output++, at++) {
        const dBias = dCoefficients[columnCount * width + output];
        for (let i = 0; i < count; i++, at++) {
          const derivative = factors[i] * dCoefficients[stored[i] * width + output];
          gradient[at] = derivative - centres[i] * dBias + ridges[i] * position[at];
          value += 0.5 * ridges[i] * position[at] * position[at];
        }
        gradient[at] = fitIntercept ? dBias : 0;
      }
      return value;
    }

    if (penalty.lasso === 0) return { evaluate };
    const lasso = new Float64Array(loss.outputs * (count + 1));
    const lassoOfMargin = units.map((unit) => penalty.lasso * unit);
    for (let output = 0; output < loss.outputs; output++) lasso.set(lassoOfMargin, output * (count + 1));
    return { evaluate, lasso };
  }

  /** The model at this position, in the features' own units. */
  modelAt(position: Float64Array, classCount: number): LinearModel {
    const { columns, scales } = this.coordinates;
    const { means, deviations } = this.moments;
    const stride = columns.length + 1;
    const intercepts = new Float64Array(position.length / stride);
    const rows = Array.from(intercepts, (_, output) => {
      const row = new Float64Array(means.length);
      columns.forEach((column, i) => (row[column] = position[output * stride + i] * scales[i]));
      if (this.fitIntercept)
        intercepts[output] = position[(output + 1) * stride - 1] - sum(row.map((each, i) => each * means[i]));
      return row;
    });
    return { classCount, rows, intercepts, deviations: new Float32Array(deviations) };
  }

  close(): void {
    release(this.engine, this.rows);
  }
}
