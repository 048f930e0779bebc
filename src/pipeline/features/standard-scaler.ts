import { type ColumnScales, columnScales } from '../../core/column-scales.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { denseRow, type SparseMatrix, SparseMatrixBuilder } from '../../core/sparse-matrix.js';
import { scaleColumns } from '../../features/columns.js';
import { FittedStage, ParamEstimator } from '../params.js';
import { vectorsOfWidth } from '../vector-width.js';
import { oneColumn } from './column-options.js';

const options = {
  ...oneColumn,
  withMean: option.boolean('Subtract the mean, which makes sparse vectors dense.').or(false),
  withStd: option.boolean('Divide by the sample standard deviation.').or(true),
};

type State = option.Settings<typeof options> & ColumnScales;

function centred(matrix: SparseMatrix, mean: Float64Array, factors: Float64Array): SparseMatrix {
  const builder = new SparseMatrixBuilder(matrix.rowCount * matrix.columnCount);
  for (let row = 0; row < matrix.rowCount; row++) {
    denseRow(matrix, row).forEach((value, column) =>
      builder.add(column, (value - mean[column]) * factors[column]),
    );
    builder.endRow();
  }
  return builder.build(matrix.columnCount);
}

/** A fitted `StandardScaler`. */
export class StandardScalerModel extends FittedStage<State> {
  protected readonly type: string = 'StandardScaler';

  get mean(): number[] {
    return [...this.state.mean];
  }

  get std(): number[] {
    return [...this.state.std];
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const { inputCol, outputCol, withMean, withStd, mean, std } = this.state;
    const { matrix, names } = vectorsOfWidth(frame, inputCol, mean.length);
    const factors = std.map((deviation) => (withStd ? deviation && 1 / deviation : 1));
    const scaled = withMean ? centred(matrix, mean, factors) : scaleColumns(matrix, factors);
    return frame.with(outputCol, { type: 'vector', matrix: scaled, names });
  }
}

/**
 * Gives each element of the vectors a standard deviation of 1. One that never varied becomes 0.
 * @example new StandardScaler({ inputCol: 'measures', outputCol: 'features', withMean: true })
 */
export class StandardScaler extends ParamEstimator<typeof options, StandardScalerModel> {
  constructor(given: option.Given<typeof options>) {
    super('StandardScaler', options, given);
  }

  /** @internal */
  fitFrame(frame: Frame): StandardScalerModel {
    const { matrix } = frame.column(this.params.inputCol, 'vector');
    return new StandardScalerModel({ ...this.params, ...columnScales(matrix) });
  }
}
