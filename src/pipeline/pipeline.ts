import type { TrainedColumn } from '../columns/expected.js';
import type { Plain } from '../core/arrays.js';
import { type Context, yieldToEventLoop } from '../core/context.js';
import { LinetagError } from '../core/errors.js';
import type { Frame } from '../core/frame.js';
import * as option from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { RecordRule } from '../formats/records/record.js';
import { ClassifierModel } from './classifier/classifier-model.js';
import { learningOptions } from './classifier/classifier.js';
import {
  asEstimator,
  asTransformer,
  CustomStageModel,
  type CustomTransformer,
  isStage,
  type Stage,
} from './custom-stage.js';
import { StringIndexerModel } from './features/string-indexer.js';
import { inferSchema, type InputSchema, labelColumnOf, recordSchema } from './input-schema.js';
import type { ModelCard } from './model-card.js';
import { Estimator, type SavedStage, Transformer } from './stage.js';

export async function transformThrough(
  stages: readonly Transformer[],
  frame: Frame,
  context: Context,
): Promise<Frame> {
  for (const stage of stages) frame = await stage.transformFrame(frame, context);
  return frame;
}

/** What a model holds besides its stages. */
export type ModelState = {
  readonly card?: ModelCard;
  readonly schema?: InputSchema;
  /** How `extract` makes records, unless it is told otherwise. */
  readonly records?: RecordRule;
  /** The checked options that fine-tuning goes on with, for a model that can be fine-tuned. */
  readonly settings?: option.Given<typeof learningOptions> & Readonly<Record<string, Plain>>;
};

/**
 * Fitted stages that run one after another. `fit()` returns one, with a `card`.
 * @example const predictions = await new PipelineModel([assembler, fittedClassifier]).transform(table);
 */
export class PipelineModel extends Transformer {
  readonly stages: readonly Transformer[];
  /** What the model takes, and how it reads each column of a table. */
  readonly schema: InputSchema;
  readonly card?: ModelCard;
  /** @internal */
  readonly state: ModelState;

  constructor(stages: readonly (Transformer | CustomTransformer)[]);
  /** @internal */
  constructor(stages: readonly Transformer[], state: ModelState);
  constructor(stages: readonly (Transformer | CustomTransformer)[], state: ModelState = {}) {
    super();
    [this.stages, this.card, this.state] = [stages.map(asTransformer), state.card, state];
    const [first] = this.stages;
    const isWrapper = first instanceof PipelineModel && this.stages.length === 1;
    this.schema = state.schema ?? (isWrapper ? first.schema : inferSchema(flattened(this.stages)));
  }

  /** The last stage that classifies. */
  get classifier(): ClassifierModel {
    const stage = flattened(this.stages).findLast((each) => each instanceof ClassifierModel);
    if (stage !== undefined) return stage;
    throw new LinetagError('this pipeline has no classifier', {
      code: 'UNSUITABLE_MODEL',
      remedy: 'Add one, or call its transform().',
    });
  }

  get labels(): readonly string[] {
    return this.classifier.labels;
  }

  /**
   * The stages that come before the classifier.
   * @internal
   */
  get preparation(): Transformer[] {
    const stages = flattened(this.stages);
    return stages.slice(0, stages.lastIndexOf(this.classifier));
  }

  /**
   * The preparation for rows whose labels, if they have any, are not to be looked at.
   * @internal
   */
  get unlabelledPreparation(): Transformer[] {
    const { labelCol } = this.classifier.state.columns;
    return this.preparation.map((stage) =>
      stage instanceof StringIndexerModel ? stage.without(labelCol) : stage,
    );
  }

  /**
   * The column of the input that the classifier's labels come from.
   * @internal
   */
  get labelColumn(): string {
    return labelColumnOf([...this.preparation, this.classifier])!;
  }

  /**
   * Whether another thread could restore it. Stages of the user's own are registered only in this one.
   * @internal
   */
  get isPortable(): boolean {
    return !flattened(this.stages).some((stage) => stage instanceof CustomStageModel);
  }

  /** @internal */
  override get inputFormats(): readonly TrainedColumn[] {
    // The stage that `fit()` makes for features reads its columns by their formats itself.
    const recorded = this.schema.columns?.filter(({ kind }) => kind === 'input' || kind === 'label');
    return recorded ?? this.stages.flatMap((stage) => stage.inputFormats);
  }

  /** @internal */
  transformFrame(frame: Frame, context: Context): Promise<Frame> {
    return transformThrough(this.stages, frame, context);
  }

  /** @internal */
  toSaved(): SavedStage {
    const { card, ...state } = this.state;
    return {
      type: 'Pipeline',
      state: { stages: this.stages.map((stage) => stage.toSaved()), card, ...state },
    };
  }
}

export function flattened(stages: readonly Transformer[]): Transformer[] {
  return stages.flatMap((stage) => (stage instanceof PipelineModel ? flattened(stage.stages) : [stage]));
}

const options = {
  stages: option
    .inCode<readonly Stage[]>(
      'In order: built-in stages, or your own with a fit(table) or a transform(table).',
      {
        expected: 'a list of stages, each with a fit(table) or a transform(table) method',
        accepts: (value) => Array.isArray(value) && value.every(isStage),
      },
    )
    .or([]),
};

/**
 * Stages that are fitted one after another, each on what those before it made of the data.
 * @example const model = await new Pipeline({ stages: [assembler, new LogisticRegression()] }).fit(table);
 */
export class Pipeline extends Estimator<PipelineModel> {
  readonly stages: readonly Stage[];

  constructor(given: option.Given<typeof options>) {
    super();
    this.stages = [...resolveOptions(options, given, 'Pipeline').stages];
  }

  /** @internal */
  async fitFrame(frame: Frame, context: Context): Promise<PipelineModel> {
    const last = this.stages.at(-1);
    if (last === undefined) return new PipelineModel([]);
    const before = await new Pipeline({ stages: this.stages.slice(0, -1) }).fitAndTransform(frame, context);
    const stages = [...before.model.stages, await asEstimator(last).fitFrame(before.frame, context)];
    return new PipelineModel(stages, { schema: recordSchema(flattened(stages), frame) });
  }

  /** @internal */
  override async fitAndTransform(
    frame: Frame,
    context: Context,
  ): Promise<{ model: PipelineModel; frame: Frame }> {
    const fitted: Transformer[] = [];
    for (const stage of this.stages) {
      await yieldToEventLoop(context);
      const step = await asEstimator(stage).fitAndTransform(frame, context);
      fitted.push(step.model);
      frame = step.frame;
    }
    return { model: new PipelineModel(fitted), frame };
  }
}
