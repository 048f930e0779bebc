import type { Context } from '../../core/context.js';
import { byLabel } from '../../core/document.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { warnOfIneffectiveOptions } from '../../labels/ineffective-options.js';
import { byFallingFrequency, countLabels, indicesAmong } from '../../labels/label-index.js';
import { checkWeightSettings, classWeights, weightOptions } from '../../labels/weights.js';
import { labelNamesOf } from '../classifier/columns.js';
import { changedParams, FittedStage, ParamEstimator } from '../params.js';

const options = {
  labelCol: option.string('The column of labels or class numbers.').or('label'),
  outputCol: option.string("The column to add, for a classifier's weightCol.").or('weight'),
  ...weightOptions,
};

type State = {
  readonly labelCol: string;
  readonly outputCol: string;
  readonly labels: readonly string[];
  readonly weights: readonly number[];
};

/** A fitted `ClassWeighter`. It passes over a table without the label column, as new data is. */
export class ClassWeighterModel extends FittedStage<State> {
  protected readonly type: string = 'ClassWeighter';

  get classWeights(): Record<string, number> {
    return byLabel(this.state.labels, this.state.weights);
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const { labelCol, outputCol, labels, weights } = this.state;
    if (!frame.columns.has(labelCol)) return frame;
    const known = new Map(labels.map((label, i) => [label, weights[i]]));
    const values = Float64Array.from(labelNamesOf(frame, labelCol), (label) =>
      label === null ? 0 : (known.get(label) ?? 1),
    );
    return frame.with(outputCol, { type: 'number', values });
  }
}

/**
 * Adds a column with the weight of each row's class, worked out from the rows that it was fitted on.
 * @example new ClassWeighter({ weightStrategy: 'balanced' })
 */
export class ClassWeighter extends ParamEstimator<typeof options, ClassWeighterModel> {
  constructor(given: option.Given<typeof options> = {}) {
    super('ClassWeighter', options, given);
    checkWeightSettings(this.params);
  }

  /** @internal */
  fitFrame(frame: Frame, context: Context): ClassWeighterModel {
    warnOfIneffectiveOptions(changedParams(options, this.params), this.params, context);
    const { labelCol, outputCol } = this.params;
    const names = labelNamesOf(frame, labelCol);
    const labels = byFallingFrequency(names);
    const counts = countLabels(indicesAmong(names, labels), labels.length);
    return new ClassWeighterModel({
      labelCol,
      outputCol,
      labels,
      weights: classWeights(labels, counts, this.params),
    });
  }
}
