import { isLiteralNaN } from '../../columns/values.js';
import { sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import type { Column, Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { quote } from '../../core/wording.js';
import { FittedStage, ParamEstimator } from '../params.js';
import { type ColumnPair, columnPairs, someColumns } from './column-options.js';

/** The least of the commonest values. */
function mode(values: Float64Array): number {
  const sorted = values.toSorted();
  let [best, longest] = [sorted[0], 0];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (sorted[end] === sorted[start]) end++;
    if (end - start > longest) [best, longest] = [sorted[start], end - start];
  }
  return best;
}

const STRATEGIES = {
  mean: (values: Float64Array): number => sum(values) / values.length,
  // As in Spark, the lower of two middle values.
  median: (values: Float64Array): number => values.toSorted()[(values.length - 1) >> 1],
  mode,
};

const options = {
  ...someColumns,
  strategy: option.choice('What stands in for a missing number.', ['mean', 'median', 'mode']).or('mean'),
  missingValue: option.custom<number>(
    'What is filled in besides null; NaN unless given. Given another number, a NaN stays.',
    {
      expected: 'a number or NaN',
      accepts: (value) => typeof value === 'number',
    },
  ),
};

type Filling = ColumnPair & { readonly surrogate: number };
type State = {
  readonly columns: readonly Filling[];
  readonly missingValue?: number;
  /** Whether a NaN that was not null stays. Models saved without this fill in every NaN. */
  readonly keepsNaN?: boolean;
};

function hasMissing(values: ArrayLike<number>, missingValue: number = NaN): boolean {
  for (let i = 0; i < values.length; i++) if (isMissing(values[i], missingValue)) return true;
  return false;
}

function isMissing(value: number, missingValue: number = NaN): boolean {
  return Number.isNaN(value) || value === missingValue;
}

/** A fitted `Imputer`. */
export class ImputerModel extends FittedStage<State> {
  protected readonly type: string = 'Imputer';

  /** What stands in for a missing value in each input column. */
  get surrogates(): Record<string, number> {
    return Object.fromEntries(this.state.columns.map(({ inputCol, surrogate }) => [inputCol, surrogate]));
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    return frame.withAll(this.state.columns.map((each) => [each.outputCol, this.filled(frame, each)]));
  }

  private filled(frame: Frame, { inputCol, surrogate }: Filling): Column {
    const { missingValue, keepsNaN } = this.state;
    const column = frame.column(inputCol, 'number', 'vector');
    if (!hasMissing((column.type === 'number' ? column : column.matrix).values, missingValue)) return column;
    const fill = (value: number): number => (isMissing(value, missingValue) ? surrogate : value);
    if (column.type === 'vector')
      return {
        ...column,
        matrix: { ...column.matrix, values: new Float32Array(column.matrix.values).map(fill) },
      };
    const stays = (value: number, row: number): boolean =>
      keepsNaN === true && Number.isNaN(value) && isLiteralNaN(column, row);
    return {
      ...column,
      values: column.values.map((value, row) => (stays(value, row) ? value : fill(value))),
    };
  }
}

/**
 * Fills in missing numbers, and missing elements of vectors with 0.
 * @example new Imputer({ inputCol: 'age', outputCol: 'age', strategy: 'median' })
 */
export class Imputer extends ParamEstimator<typeof options, ImputerModel> {
  private readonly pairs: readonly ColumnPair[] = columnPairs(this.params, 'Imputer');

  constructor(given: option.Given<typeof options>) {
    super('Imputer', options, given);
  }

  /** @internal */
  fitFrame(frame: Frame): ImputerModel {
    const columns = this.pairs.map((pair) => ({ ...pair, surrogate: this.surrogate(frame, pair.inputCol) }));
    const { missingValue } = this.params;
    return new ImputerModel({ columns, missingValue, keepsNaN: !Number.isNaN(missingValue ?? NaN) });
  }

  private surrogate(frame: Frame, name: string): number {
    const { strategy, missingValue } = this.params;
    const column = frame.column(name, 'number', 'vector');
    if (column.type === 'vector') return 0;
    const { values } = column;
    const known = hasMissing(values, missingValue)
      ? values.filter((value) => Number.isFinite(value) && value !== missingValue)
      : values;
    if (known.length > 0) return STRATEGIES[strategy](known);
    throw new LinetagError(`column ${quote(name)} has no value to fill in the missing ones from`, {
      remedy: 'Leave the column out.',
    });
  }
}
