import { mean, standardDeviation } from '../../core/arrays.js';
import { PipelineModel } from '../pipeline.js';
import type { SavedStage, Transformer } from '../stage.js';

/** What a search found. `metrics` has a row for each setting, with its metric on each split. */
export type TuningFindings = { readonly bestIndex: number; readonly metrics: readonly (readonly number[])[] };

/** The best model of a search, which it transforms and predicts with. */
abstract class TunedModel<Model extends Transformer> extends PipelineModel {
  protected abstract readonly type: string;

  constructor(
    /** Fitted on all the data. */
    readonly bestModel: Model,
    protected readonly findings: TuningFindings,
  ) {
    super([bestModel]);
  }

  /** The place of the best setting in the grid. */
  get bestIndex(): number {
    return this.findings.bestIndex;
  }

  /** @internal */
  override toSaved(): SavedStage {
    return { type: this.type, state: { bestModel: this.bestModel.toSaved(), findings: this.findings } };
  }
}

/** A fitted `CrossValidator`. */
export class CrossValidatorModel<Model extends Transformer = Transformer> extends TunedModel<Model> {
  protected readonly type: string = 'CrossValidator';

  /** Each setting's mean metric over the folds, in the grid's order. */
  get avgMetrics(): number[] {
    return this.findings.metrics.map(mean);
  }

  /** The standard deviations that go with `avgMetrics`. */
  get stdMetrics(): number[] {
    return this.findings.metrics.map(standardDeviation);
  }
}

/** A fitted `TrainValidationSplit`. */
export class TrainValidationSplitModel<Model extends Transformer = Transformer> extends TunedModel<Model> {
  protected readonly type: string = 'TrainValidationSplit';

  /** Each setting's metric, in the grid's order. */
  get validationMetrics(): number[] {
    return this.findings.metrics.flat();
  }
}
