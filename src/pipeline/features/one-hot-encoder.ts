import { LinetagError } from '../../core/errors.js';
import type { Frame, VectorColumn } from '../../core/frame.js';
import { LIMITS } from '../../core/limits.js';
import * as option from '../../core/option.js';
import { SparseMatrixBuilder } from '../../core/sparse-matrix.js';
import { quote } from '../../core/wording.js';
import { FittedStage, ParamEstimator } from '../params.js';
import { type ColumnPair, columnPairs, someColumns } from './column-options.js';

const options = {
  ...someColumns,
  dropLast: option.boolean('Let all zeros stand for the last category.').or(true),
  handleInvalid: option
    .choice('What an unseen index does: stop, or count as one more category.', ['error', 'keep'])
    .or('error'),
};

type Encoding = ColumnPair & { readonly size: number };
type State = Pick<option.Settings<typeof options>, 'dropLast' | 'handleInvalid'> & {
  readonly columns: readonly Encoding[];
};

function isIndex(value: number, size: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < size;
}

function noIndex(frame: Frame, inputCol: string, row: number, remedy: string): LinetagError {
  const value = frame.column(inputCol, 'number').values[row];
  const what = Number.isNaN(value) ? 'a missing value' : value;
  return new LinetagError(`column ${quote(inputCol)} has ${what}, which is not the index of a category`, {
    ...frame.locate(row),
    remedy,
  });
}

/** A fitted `OneHotEncoder`. */
export class OneHotEncoderModel extends FittedStage<State> {
  protected readonly type: string = 'OneHotEncoder';

  get categorySizes(): number[] {
    return this.state.columns.map(({ size }) => size);
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    return frame.withAll(this.state.columns.map((each) => [each.outputCol, this.encode(frame, each)]));
  }

  private encode(frame: Frame, { inputCol, size }: Encoding): VectorColumn {
    const { values, labels } = frame.column(inputCol, 'number');
    const keeps = this.state.handleInvalid === 'keep';
    const width = size + Number(keeps) - Number(this.state.dropLast);
    const builder = new SparseMatrixBuilder(values.length);
    values.forEach((value, row) => {
      const index = isIndex(value, size) ? value : size;
      if (index === size && !keeps)
        throw noIndex(frame, inputCol, row, 'Set the handleInvalid of the OneHotEncoder to "keep".');
      if (index < width) builder.add(index, 1);
      builder.endRow();
    });
    const names = labels && Array.from({ length: width }, (_, index) => labels[index] ?? 'invalid');
    return { type: 'vector', matrix: builder.build(width), names };
  }
}

/**
 * Turns category indices into vectors that hold a single 1.
 * @example new OneHotEncoder({ inputCol: 'colourIndex', outputCol: 'colour', handleInvalid: 'keep' })
 */
export class OneHotEncoder extends ParamEstimator<typeof options, OneHotEncoderModel> {
  private readonly pairs: readonly ColumnPair[] = columnPairs(this.params, 'OneHotEncoder');

  constructor(given: option.Given<typeof options>) {
    super('OneHotEncoder', options, given);
  }

  /** @internal */
  fitFrame(frame: Frame): OneHotEncoderModel {
    const columns = this.pairs.map((pair) => {
      const { values, labels } = frame.column(pair.inputCol, 'number');
      const row = values.findIndex((value) => !isIndex(value, LIMITS.featureIndex));
      if (row >= 0) throw noIndex(frame, pair.inputCol, row, 'Put a StringIndexer before the OneHotEncoder.');
      return {
        ...pair,
        size: values.reduce((size, index) => Math.max(size, index + 1), labels?.length ?? 1),
      };
    });
    const { dropLast, handleInvalid } = this.params;
    return new OneHotEncoderModel({ columns, dropLast, handleInvalid });
  }
}
