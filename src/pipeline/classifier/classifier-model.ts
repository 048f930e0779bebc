import { hasAmounts } from '../../columns/amounts.js';
import type { TrainedColumn } from '../../columns/expected.js';
import { type Plain, range } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { byLabel } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import type { Column, Frame } from '../../core/frame.js';
import { fromDenseRows } from '../../core/sparse-matrix.js';
import { counted } from '../../core/wording.js';
import { atTemperature } from '../../labels/calibration.js';
import { decide } from '../../labels/decision.js';
import type { Scorer, Scores } from '../../models/model-kind.js';
import { modelKind, type ModelType } from '../../models/registry.js';
import { textInput } from '../matching.js';
import { FittedStage } from '../params.js';
import { vectorsOfWidth } from '../vector-width.js';
import { checkProbabilities, type ClassifierColumns, inputsOf, type Labelling } from './columns.js';
import { classNames, type EntryLabels, folded } from './entries.js';
import { entryStartsOf, type Splitter } from './splitter.js';
import { applyTrust, type HintStats, statsOfHint, type TrustedHint } from './trust.js';

/** All that a model file holds of a classifier. `learned` belongs to the type of model. */
export type ClassifierState = {
  readonly modelType: ModelType;
  readonly columns: ClassifierColumns;
  readonly labelling: Labelling;
  readonly labelCounts: readonly number[];
  readonly classWeights: readonly number[];
  readonly offsets: readonly number[];
  /** What the log-probabilities are divided by, if they are calibrated. */
  readonly temperature?: number;
  readonly featureCount: number;
  readonly featureNames?: readonly string[];
  readonly learned: Plain;
  readonly entryLabels?: EntryLabels;
  readonly splitter?: Splitter;
  readonly hints?: readonly TrustedHint[];
};

/** A classifier made ready to score, with its splitter. */
export type OpenClassifier = Scorer & { readonly splitter?: Scorer };

/** A fitted classifier of any type. It adds `rawPrediction`, `probability` and `prediction`. */
export class ClassifierModel extends FittedStage<ClassifierState> {
  protected readonly type: string = 'Classifier';
  /** @internal */
  declare readonly state: ClassifierState;

  get modelType(): ModelType {
    return this.state.modelType;
  }

  /** In the order of the probabilities. */
  get labels(): readonly string[] {
    return [...this.state.labelling.names];
  }

  /**
   * The labels, and then the first lines of those that have entries.
   * @internal
   */
  get classNames(): string[] {
    return classNames(this.labels, this.state.entryLabels);
  }

  get numClasses(): number {
    return this.labels.length;
  }

  get numFeatures(): number {
    return this.state.featureCount;
  }

  /** Rows of each label in the training data. */
  get labelFrequencies(): Record<string, number> {
    return byLabel(this.labels, this.state.labelCounts);
  }

  get classWeights(): Record<string, number> {
    return byLabel(this.labels, this.state.classWeights);
  }

  /** What the decision adds to each label's log-probability; all 0 for `argmax`. */
  get offsets(): Record<string, number> {
    return byLabel(this.labels, this.state.offsets);
  }

  /** How each hint did on the training lines. A heading has a second row, for the lines that it reaches. */
  get hintStats(): HintStats[] {
    return (this.state.hints ?? []).map((hint) => statsOfHint(hint, this.labels));
  }

  /** In the order of the coefficients and importances. A feature without a name is called `feature 0` and so on. */
  get featureNames(): readonly string[] {
    return Array.from(range(0, this.numFeatures), (index) => this.featureName(index));
  }

  /**
   * For a linear model, the label that each row of `coefficientMatrix` speaks for: a positive coefficient makes it
   * likelier. Two classes share one row, for the second of `labels`; where labels are names, that is the rarer.
   */
  get coefficientLabels(): string[] {
    return this.classNames.slice(-this.linearPart().rows.length);
  }

  /** For a linear model: a row for each of `coefficientLabels`. */
  get coefficientMatrix(): number[][] {
    return this.linearPart().rows.map((row) => [...row]);
  }

  get interceptVector(): number[] {
    return [...this.linearPart().intercepts];
  }

  /** For a linear model of two classes. They speak for `coefficientLabels[0]`, as does `intercept`. */
  get coefficients(): number[] {
    return this.onlyRow(this.coefficientMatrix);
  }

  get intercept(): number {
    return this.onlyRow(this.interceptVector);
  }

  /** How much each feature matters, summing to 1. */
  get featureImportances(): number[] {
    return [
      ...(modelKind(this.modelType).importances?.(this.state.learned) ?? this.lacks('feature importances')),
    ];
  }

  /** The features that matter most, by name. Empty for a model that cannot say. */
  topFeatures(count: number = 20): { name: string; importance: number }[] {
    const importances = modelKind(this.modelType).importances?.(this.state.learned) ?? [];
    return [...importances.keys()]
      .filter((index) => importances[index] > 0)
      .sort((a, b) => importances[b] - importances[a])
      .slice(0, count)
      .map((index) => ({ name: this.featureName(index), importance: importances[index] }));
  }

  /** What was learned, as text: a tree's rules, a linear model's largest coefficients. */
  toDebugString(): string {
    const names = { feature: (index: number): string => this.featureName(index), labels: this.classNames };
    const summary = `${this.modelType} with ${counted(this.numFeatures, 'feature')} and ${this.numClasses} classes`;
    return modelKind(this.modelType).describe?.(this.state.learned, names) ?? summary;
  }

  /** @internal */
  override get inputFormats(): readonly TrainedColumn[] {
    const { labelling, columns } = this.state;
    return !labelling.indexed && hasAmounts(labelling.names) ? [textInput(columns.labelCol)] : [];
  }

  /** @internal */
  async open(context: Context): Promise<OpenClassifier> {
    const [kind, { state }] = [modelKind(this.modelType), this];
    const scorer = await kind.open(state.learned, context);
    const splitter = state.splitter && (await kind.open(state.splitter.learned, context));
    return {
      score: (inputs) => scorer.score(inputs),
      splitter,
      close: () => [scorer, splitter].forEach((each) => each?.close()),
    };
  }

  /**
   * Scores a frame that has the features column, with a scorer that is already open if there is one.
   * @internal
   */
  async score(
    frame: Frame,
    context: Context,
    opened?: OpenClassifier,
  ): Promise<Scores & { entryStarts?: Float64Array }> {
    const { columns, entryLabels, hints, temperature = 1 } = this.state;
    const features = vectorsOfWidth(frame, columns.featuresCol, this.numFeatures);
    const inputs = inputsOf(frame.with(columns.featuresCol, features), columns, this.modelType);
    const none = new Float64Array();
    if (frame.rowCount === 0)
      return { raw: () => none, probabilities: none, entryStarts: entryLabels && none };
    const scorer = opened ?? (await this.open(context));
    try {
      const scores = folded(await scorer.score(inputs), this.numClasses, entryLabels);
      checkProbabilities(scores.probabilities, this.numClasses, frame.locate);
      applyTrust(scores.probabilities, inputs.features, hints);
      const probabilities = atTemperature(scores.probabilities, this.numClasses, temperature);
      const splitter = scorer.splitter && {
        ...this.state.splitter!,
        scorer: scorer.splitter,
        isSequential: modelKind(this.modelType).sequential,
      };
      const entryStarts =
        entryLabels && (await entryStartsOf(this.decide(probabilities), entryLabels, inputs, splitter));
      return { raw: scores.raw, probabilities, entryStarts };
    } finally {
      if (scorer !== opened) scorer.close();
    }
  }

  /** @internal */
  decide(probabilities: Float64Array): Int32Array {
    return decide(probabilities, this.state.offsets);
  }

  /** @internal */
  async transformFrame(frame: Frame, context: Context): Promise<Frame> {
    const { raw, probabilities } = await this.score(frame, context);
    const { columns, labelling } = this.state;
    const { names } = labelling;
    const decided = this.decide(probabilities);
    const vectors = (values: Float64Array): Column => {
      const rows = Array.from(decided, (_, row) =>
        values.subarray(row * names.length, (row + 1) * names.length),
      );
      return { type: 'vector', matrix: fromDenseRows(rows, names.length), names };
    };
    const prediction: Column = labelling.indexed
      ? { type: 'number', values: Float64Array.from(decided), labels: names }
      : { type: 'string', values: Array.from(decided, (label) => names[label]) };
    const added: [string, Column][] = [
      [columns.rawPredictionCol, vectors(raw())],
      [columns.probabilityCol, vectors(probabilities)],
      [columns.predictionCol, prediction],
    ];
    // As in Spark, a column that is named '' is left out.
    return frame.withAll(added.filter(([name]) => name !== ''));
  }

  private featureName(index: number): string {
    return this.state.featureNames?.[index] ?? `feature ${index}`;
  }

  private linearPart(): { readonly rows: readonly Float64Array[]; readonly intercepts: Float64Array } {
    return modelKind(this.modelType).coefficients?.(this.state.learned) ?? this.lacks('coefficients');
  }

  private onlyRow<Row>(rows: readonly Row[]): Row {
    if (rows.length === 1) return rows[0];
    throw new LinetagError('this model has a row of coefficients for each class', {
      code: 'UNSUITABLE_MODEL',
      remedy: 'Read coefficientMatrix and interceptVector.',
    });
  }

  private lacks(what: string): never {
    throw new LinetagError(`a model of type ${this.modelType} has no ${what}`, { code: 'UNSUITABLE_MODEL' });
  }
}
