import { pickItems, type Plain } from '../../core/arrays.js';
import { type Context, note, warn, yieldToEventLoop } from '../../core/context.js';
import { byLabel } from '../../core/document.js';
import { type Examples, withCopies } from '../../core/examples.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { seedOption } from '../../core/random.js';
import { quoteSome } from '../../core/wording.js';
import { hintLabels } from '../../features/hints/hint.js';
import {
  checkDecision,
  type Decision,
  decisionOption,
  fitOffsets,
  hasScarceClass,
} from '../../labels/decision.js';
import {
  classCountOf,
  type Classes,
  classLabels,
  countLabels,
  fitLabelIndex,
  labelOptions,
  withLabels,
} from '../../labels/label-index.js';
import type { Validation } from '../../labels/ranking.js';
import { resampleOptions } from '../../labels/resample.js';
import { defaultDecision, strategyOf, weightOptions } from '../../labels/weights.js';
import type { Checkpoints } from '../../models/model-kind.js';
import { modelKind, type ModelType } from '../../models/registry.js';
import { entryStartsIn } from '../documents.js';
import { UNKNOWN_LABEL } from '../features/string-indexer.js';
import { Estimator } from '../stage.js';
import { calibrated } from './calibrated.js';
import { ClassifierModel } from './classifier-model.js';
import {
  checkProbabilities,
  type ClassifierColumns,
  classNumbersOf,
  inputsOf,
  type Labelling,
  weightedLabels,
  weightedRows,
  weightsOf,
} from './columns.js';
import { classNames, type EntryLabels, folded, hasNeighbouringEntries, withFirstLines } from './entries.js';
import { type Splitter, SPLITTER_CLASSES, splitterExamples } from './splitter.js';
import { trainingParts, type TrainingParts, validationSplit } from './training-parts.js';
import { applyTrust, fitTrust, type TrustedHint } from './trust.js';

/** What every type of model shares. */
export const learningOptions = {
  ...labelOptions,
  ...weightOptions,
  decision: decisionOption,
  ...resampleOptions,
  validationSize: option
    .number('The share of training data held out to stop early and tune the decision.', {
      min: 0,
      below: 1,
    })
    .orChosen('0.1, or more for little data'),
  seed: seedOption,
};

/** What to train, as `fit` and the stages with Spark's names both describe it. */
export interface ClassifierPlan {
  readonly modelType: ModelType;
  readonly modelSettings: option.Settings<option.OptionSpec>;
  readonly learning: option.Settings<typeof learningOptions>;
  readonly columns: ClassifierColumns;
  /** Found from the label column when left out; a column of numbers then holds class numbers, as in Spark. */
  readonly classes?: Classes;
  readonly checkpoints?: Checkpoints;
  readonly startFrom?: ClassifierModel;
  /** Whether to fit a temperature, so that confidence matches accuracy. */
  readonly calibrates?: boolean;
  /** The labels for which it learns where entries start, from the frame's `ENTRY_COLUMN`. */
  readonly entryLabels?: readonly string[];
  /** Those that the hints of headings reach across. */
  readonly furnitureLabels?: readonly string[];
  /** Thresholds, as offsets that stand in for the zeros of the `argmax` decision. */
  readonly argmaxOffsets?: (classCount: number, learned: Plain) => number[] | undefined;
}

/** Up to this many rows, leaving out a tenth cost up to 0.02 of macro F1 on held-out documents. */
const MODEST_DATA = 100_000;
/** Up to this many, validation gets more, if its rows are trained on afterwards. */
const SMALL_DATA = 20_000;
/** Up to this many, a tenth would hold too few rows of a rare class to tune on, and training twice takes seconds. */
const TINY_DATA = 2500;

function findClasses(
  frame: Frame,
  { columns: { labelCol }, learning }: ClassifierPlan,
  context: Context,
): Classes<Labelling> {
  const column = frame.column(labelCol, 'number', 'string');
  const classes = fitLabelIndex(classLabels(column), learning, frame.locate, context);
  const { labelling } = classes;
  if (column.type === 'string' || labelling.keep !== undefined || labelling.background !== undefined)
    return classes;
  // A StringIndexer knows the classes that these rows lack. Its index for unseen values is no class unless it is used.
  const indexed = column.labels?.filter((label) => label !== UNKNOWN_LABEL).length ?? 0;
  const indices = classNumbersOf(frame, labelCol);
  const length = Math.max(indexed, classCountOf(indices));
  const names = Array.from({ length }, (_, label) => column.labels?.[label] ?? String(label));
  return { labelling: { ...labelling, indexed: true, names }, indices };
}

/** The classes of the rows that `weightedRows` keeps. */
function weightedClasses({ labelling, indices }: Classes, weights: Float64Array | undefined): Classes {
  return { labelling, indices: weights ? indices.filter((_, row) => weights[row] > 0) : indices };
}

function examplesOf(
  frame: Frame,
  { columns, modelType, entryLabels }: ClassifierPlan,
  labels: Int32Array,
): Examples {
  const weights = weightsOf(frame, columns.weightCol) ?? new Float64Array(frame.rowCount).fill(1);
  return {
    ...inputsOf(frame, columns, modelType),
    labels,
    weights,
    ...(entryLabels && { startsEntry: entryStartsIn(frame) }),
  };
}

/** The share of the rows to validate on, and whether they may be trained on once the decision is tuned. */
function validationPlan(
  { modelType, modelSettings, learning, startFrom }: ClassifierPlan,
  decision: Decision,
  rowCount: number,
): { share: number; mayRefit: boolean } {
  const kind = modelKind(modelType);
  const modelValidates = kind.wantsValidation?.(modelSettings);
  if (!modelValidates && decision === 'argmax') return { share: 0, mayRefit: false };
  const isScarce = rowCount <= SMALL_DATA && !modelValidates;
  const isRefittable = modelValidates
    ? rowCount <= TINY_DATA && !startFrom && kind.mayRefit?.(modelSettings) === true
    : !kind.resumable;
  return {
    share: learning.validationSize ?? (isScarce ? 0.25 : rowCount <= TINY_DATA ? 0.2 : 0.1),
    // A floor on recall or precision holds only for the very model that it was measured with.
    mayRefit: isRefittable && decision === 'tuned',
  };
}

/** Trains any type of model: labels, validation split, resampling, weights, the model itself, then the decision. */
export class Classifier extends Estimator<ClassifierModel> {
  /** @internal */
  protected readonly plan: ClassifierPlan;

  /** @internal */
  constructor(plan: ClassifierPlan) {
    super();
    modelKind(plan.modelType).check?.(plan.modelSettings);
    this.plan = plan;
  }

  /** @internal */
  async fitFrame(given: Frame, context: Context): Promise<ClassifierModel> {
    const { modelType, learning, columns, classes, entryLabels, checkpoints, startFrom } = this.plan;
    const kind = modelKind(modelType);
    const frame = kind.sequential ? weightedLabels(given, columns) : weightedRows(given, columns.weightCol);
    const { copies, hinted = [], names: featureNames } = frame.column(columns.featuresCol, 'vector');
    const { labelling, indices } = withLabels(
      classes
        ? weightedClasses(classes, weightsOf(given, columns.weightCol))
        : findClasses(frame, this.plan, context),
      hintLabels(hinted),
    );
    const { names } = labelling;
    const decision = learning.decision ?? defaultDecision(learning);
    checkDecision(decision, names);

    await yieldToEventLoop(context);
    const all = examplesOf(frame, this.plan, indices);
    this.checkShape?.(all.features.columnCount, names.length);
    const labelCounts = countLabels(all.labels, names.length);

    await yieldToEventLoop(context);
    const { share, mayRefit } = validationPlan(this.plan, decision, frame.rowCount);
    if (share === 0 && learning.validationSize) {
      const problem = 'validationSize has no effect, since nothing is tuned or stopped early';
      warn(context, 'UNUSED_OPTION', problem, { remedy: 'Remove it.' });
    }
    const split = validationSplit(all, share, learning.seed);
    const shape = { names, sequential: kind.sequential };
    const parts = await trainingParts(all, split, shape, learning, context);
    const { classWeights } = parts;
    context.report({
      type: 'labels',
      labelFrequencies: byLabel(names, labelCounts),
      classWeights: byLabel(names, classWeights),
    });

    await yieldToEventLoop(context);
    const augmented = (examples: Examples): Examples =>
      copies && kind.sequential ? withCopies(examples, copies) : examples;
    let learned = await this.train(
      { ...parts, training: augmented(parts.training), checkpoints },
      names,
      context,
    );
    const isValidated = this.plan.calibrates || decision !== 'argmax';
    const earlier = startFrom && { labels: startFrom.labels, hints: startFrom.state.hints };
    const hints =
      hinted.length > 0 ? fitTrust(hinted, all, names, this.plan.furnitureLabels, earlier) : undefined;
    const validation = isValidated ? await this.validate(learned, hints, parts, names, context) : undefined;
    const offsets =
      (decision === 'argmax' && this.plan.argmaxOffsets?.(names.length, learned)) ||
      (await fitOffsets({ decision, names, classWeights: parts.emphasis, validation }, context));
    // Training again doubles the time. It pays where the data, or that of some class, is too scarce to spare a part.
    const isWorthRefitting =
      mayRefit &&
      validation &&
      (frame.rowCount <= MODEST_DATA || (await hasScarceClass(validation, names.length, context)));
    if (isWorthRefitting) {
      const whole = await trainingParts(all, undefined, shape, learning, context);
      learned = await this.train({ ...whole, training: augmented(whole.training) }, names, context);
    }

    const model = new ClassifierModel({
      modelType,
      columns,
      labelling,
      labelCounts,
      classWeights,
      offsets,
      featureCount: all.features.columnCount,
      featureNames: kind.importances && featureNames,
      learned,
      ...(hints && { hints }),
      ...(entryLabels && {
        entryLabels: this.entryLabelsAmong(names),
        splitter: await this.trainSplitter(augmented(all), names, context),
      }),
    });
    return this.plan.calibrates ? calibrated(model, validation ?? startFrom) : model;
  }

  /**
   * Refuses data that does not fit the sizes in the options.
   * @internal
   */
  protected checkShape?(featureCount: number, classCount: number): void;

  private entryLabelsAmong(names: readonly string[]): EntryLabels {
    return this.plan.entryLabels?.map((label) => names.indexOf(label)) ?? [];
  }

  private train(
    parts: TrainingParts & Pick<ClassifierPlan, 'checkpoints'>,
    names: readonly string[],
    context: Context,
  ): Promise<Plain> {
    const { modelType, modelSettings: settings, learning, startFrom: base } = this.plan;
    const { checkpoints } = parts;
    const entryLabels = this.entryLabelsAmong(names);
    const training = withFirstLines(parts.training, names.length, entryLabels);
    const validation = parts.validation && withFirstLines(parts.validation, names.length, entryLabels);
    const [classes, parents] = [classNames(names, entryLabels), [...names, ...pickItems(names, entryLabels)]];
    // First lines that the model to go on from lacks start out as their label's other lines.
    const startFrom = base && {
      learned: base.state.learned,
      classes: classes.map((name, at) =>
        base.classNames.indexOf(base.classNames.includes(name) ? name : parents[at]),
      ),
    };
    const hasDefaultWeights =
      learning.classWeights === undefined && strategyOf(learning) === learningOptions.weightStrategy.default;
    const task = { training, validation, hasDefaultWeights, settings, context, checkpoints, startFrom };
    return modelKind(modelType).train({ ...task, classCount: classes.length, seed: learning.seed });
  }

  private async trainSplitter(
    all: Examples,
    names: readonly string[],
    context: Context,
  ): Promise<Splitter | undefined> {
    const { modelType, modelSettings: settings, learning, entryLabels = [], startFrom } = this.plan;
    const [kind, earlier] = [modelKind(modelType), startFrom?.state.splitter];
    if (!hasNeighbouringEntries(all)) {
      const problem = `no two spans of ${quoteSome(entryLabels)} stand side by side, so these annotations do not show how to split them`;
      warn(context, 'FAULTY_ANNOTATION', problem, {
        remedy: 'Give each entry a span of its own, or in rows of lines add the column startsEntry.',
      });
      return earlier;
    }
    note(context, 'Learning where entries start.');
    const learned = await kind.train({
      training: splitterExamples(all, this.entryLabelsAmong(names), kind.sequential),
      classCount: SPLITTER_CLASSES.length,
      settings,
      seed: learning.seed,
      context: { ...context, report: () => {} },
      startFrom: earlier && { learned: earlier.learned, classes: SPLITTER_CLASSES },
    });
    return { featureCount: all.features.columnCount, learned };
  }

  private async validate(
    learned: Plain,
    hints: readonly TrustedHint[] | undefined,
    { validation }: TrainingParts,
    names: readonly string[],
    context: Context,
  ): Promise<Validation | undefined> {
    if (validation === undefined) return undefined;
    const scorer = await modelKind(this.plan.modelType).open(learned, context);
    try {
      const { probabilities } = folded(
        await scorer.score(validation),
        names.length,
        this.entryLabelsAmong(names),
      );
      const { features, labels, sampleWeights: weights, documentStarts } = validation;
      checkProbabilities(probabilities, names.length);
      applyTrust(probabilities, features, hints);
      return { probabilities, labels, weights, areLines: documentStarts !== undefined };
    } finally {
      scorer.close();
    }
  }
}
