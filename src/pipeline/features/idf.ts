import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { inverseFrequency, rowFrequencies, scaleColumns } from '../../features/columns.js';
import { FittedStage, ParamEstimator } from '../params.js';
import { vectorsOfWidth } from '../vector-width.js';
import { type ColumnPair, oneColumn } from './column-options.js';

const options = {
  ...oneColumn,
  minDocFreq: option.integer('A word in fewer rows than this gets the weight 0.', { min: 0 }).or(0),
};

type State = ColumnPair & { readonly idf: Float64Array };

/** A fitted `IDF`. */
export class IDFModel extends FittedStage<State> {
  protected readonly type: string = 'IDF';

  get idf(): number[] {
    return [...this.state.idf];
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const { inputCol, outputCol, idf } = this.state;
    const { matrix, names } = vectorsOfWidth(frame, inputCol, idf.length);
    return frame.with(outputCol, { type: 'vector', matrix: scaleColumns(matrix, idf), names });
  }
}

/**
 * Weights an element that is above 0 in df of m rows by ln((m + 1) / (df + 1)).
 * @example new IDF({ inputCol: 'counts', outputCol: 'features' })
 */
export class IDF extends ParamEstimator<typeof options, IDFModel> {
  constructor(given: option.Given<typeof options>) {
    super('IDF', options, given);
  }

  /** @internal */
  fitFrame(frame: Frame): IDFModel {
    const { inputCol, outputCol, minDocFreq } = this.params;
    const { matrix } = frame.column(inputCol, 'vector');
    const columns = matrix.columns.filter((_, entry) => matrix.values[entry] > 0);
    const idf = Float64Array.from(rowFrequencies({ ...matrix, columns }), (frequency) =>
      inverseFrequency(frequency, matrix.rowCount, minDocFreq),
    );
    return new IDFModel({ inputCol, outputCol, idf });
  }
}
