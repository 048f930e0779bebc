// What the classifier stages with Spark's names share: columns, thresholds and Spark's plain way of training.
import type { Plain } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { OptionError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { withDefaults } from '../../core/resolve-options.js';
import { warnOfIneffectiveOptions } from '../../labels/ineffective-options.js';
import { resampleOptions } from '../../labels/resample.js';
import { checkWeightSettings, weightOptions, type WeightStrategy } from '../../labels/weights.js';
import { modelKind, type ModelType } from '../../models/registry.js';
import { changedParams, copyWith, optionalColumn, resolveParams } from '../params.js';
import { Classifier, type ClassifierPlan, learningOptions } from './classifier.js';
import type { ClassifierModel } from './classifier-model.js';
import { type ClassifierColumns, DEFAULT_COLUMNS } from './columns.js';

const columnOptions = {
  featuresCol: option.string('The column of feature vectors.').or(DEFAULT_COLUMNS.featuresCol),
  labelCol: option.string('The column of class numbers or of label names.').or(DEFAULT_COLUMNS.labelCol),
  weightCol: optionalColumn("The column of each row's weight."),
  predictionCol: optionalColumn('The column to add for the label.').or(DEFAULT_COLUMNS.predictionCol),
  probabilityCol: optionalColumn('The column to add for the probabilities.').or(
    DEFAULT_COLUMNS.probabilityCol,
  ),
  rawPredictionCol: optionalColumn('The column to add for the raw scores.').or(
    DEFAULT_COLUMNS.rawPredictionCol,
  ),
};

const { decision, validationSize, seed } = learningOptions;

/** The options of every classifier stage. */
export const classifierOptions = {
  ...columnOptions,
  ...weightOptions,
  weightStrategy: { ...weightOptions.weightStrategy, default: undefined } as option.Option<
    WeightStrategy | undefined
  >,
  decision,
  validationSize,
  seed,
  thresholds: option.list(
    'One for each class; the prediction is the class whose probability is the greatest multiple of its threshold.',
    option.number('A threshold.', { min: 0 }),
  ),
};

/** Those of a stage whose rows are independent, and so may be resampled. */
export const rowOptions = { ...classifierOptions, ...resampleOptions };

/** A spec in which some options have other defaults. */
export function defaulting<Spec extends option.OptionSpec>(spec: Spec, defaults: option.Given<Spec>): Spec {
  const changed = Object.entries<unknown>(defaults).map(([name, value]) => [
    name,
    { ...spec[name], default: value },
  ]);
  return { ...spec, ...(Object.fromEntries(changed) as Partial<Spec>) };
}

/** Offsets that make the decision Spark's for these thresholds. */
export function thresholdOffsets(thresholds: readonly number[], classCount: number): number[] {
  if (thresholds.length === classCount && thresholds.filter((each) => each === 0).length <= 1)
    return thresholds.map((threshold) => -Math.log(threshold));
  throw new OptionError(`the thresholds are ${thresholds.join(', ')}, and there are ${classCount} classes`, {
    remedy: 'Give thresholds one number for each class, at most one of them 0.',
  });
}

type Common = option.Settings<typeof classifierOptions> & { readonly threshold?: number };

/** How a stage stands for a type of model. */
export interface Mapping<Spec extends option.OptionSpec> {
  readonly name: string;
  readonly modelType: ModelType;
  readonly options: Spec;
  /** The model's settings that the stage spells otherwise. */
  settings?(params: option.Settings<Spec>): Readonly<Record<string, unknown>>;
  /** The decision that the stage's own `threshold` asks for. */
  offsets?(params: option.Settings<Spec>, classCount: number, learned: Plain): number[] | undefined;
}

function planFor<Spec extends option.OptionSpec>(
  mapping: Mapping<Spec>,
  params: option.Settings<Spec>,
): ClassifierPlan {
  const { name, modelType } = mapping;
  const common = params as Common;
  const { thresholds, balanceRatio, weightStrategy = balanceRatio === undefined ? 'none' : 'ratio' } = common;
  const rules = (['threshold', 'thresholds', 'decision'] as const).filter(
    (each) => common[each] !== undefined,
  );
  if (rules.length > 1)
    throw new OptionError(`${name} is given both ${rules[0]} and ${rules[1]}`, {
      remedy: 'Remove one of them.',
    });
  const learning = withDefaults(learningOptions, {
    ...params,
    weightStrategy,
    decision: rules.length > 0 ? (common.decision ?? 'argmax') : undefined,
  });
  checkWeightSettings(learning);
  const columns: ClassifierColumns = {
    ...withDefaults(columnOptions, params),
    documentCol: (params as Partial<ClassifierColumns>).documentCol,
  };
  return {
    modelType,
    modelSettings: withDefaults(modelKind(modelType).options, { ...params, ...mapping.settings?.(params) }),
    learning,
    columns,
    argmaxOffsets: (classCount, learned) =>
      thresholds ? thresholdOffsets(thresholds, classCount) : mapping.offsets?.(params, classCount, learned),
  };
}

/** A classifier with Spark's options and defaults: all rows are trained on, unweighted, unless asked otherwise. */
export abstract class SparkClassifier<Spec extends option.OptionSpec> extends Classifier {
  readonly params: option.Settings<Spec>;
  private readonly mapping: Mapping<Spec>;

  /** @internal */
  constructor(mapping: Mapping<Spec>, given: option.Given<Spec>) {
    const params = resolveParams(mapping.options, given, mapping.name);
    super(planFor(mapping, params));
    this.params = params;
    this.mapping = mapping;
  }

  /** @internal */
  override fitFrame(frame: Frame, context: Context): Promise<ClassifierModel> {
    warnOfIneffectiveOptions(changedParams(this.mapping.options, this.params), this.plan.learning, context);
    return super.fitFrame(frame, context);
  }

  copy(changes: option.Given<Spec> = {}): this {
    return copyWith(this, this.mapping.options, changes, this.mapping.name);
  }
}
