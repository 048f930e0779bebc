import type { Plain } from '../core/arrays.js';
import type { Context } from '../core/context.js';
import type { Examples, Inputs } from '../core/examples.js';
import type { OptionSpec, Settings } from '../core/option.js';

/** Where a model keeps its progress, so that a run that was cut short can go on. */
export interface Checkpoints {
  /** What an earlier run with the same data and options saved last. */
  readonly latest?: Plain;
  save(progress: Plain): Promise<void>;
}

/** `weights` are as in training, for a loss. `sampleWeights` leave the class weights out, for a score such as F1. */
export type ValidationExamples = Examples & { readonly sampleWeights?: Float64Array };

export interface StartingPoint {
  readonly learned: Plain;
  /** For each class, its index in the trained model, or −1 if it is new. */
  readonly classes: readonly number[];
}

export interface TrainingTask<Spec extends OptionSpec> {
  /** Every weight is positive and every row labelled, except that a sequential model also gets context rows. */
  readonly training: Examples;
  /** Held-out rows for early stopping and calibration. Left out when unwanted or when the data is too small. */
  readonly validation?: ValidationExamples;
  readonly classCount: number;
  /** Set where the class weights are only there to help in learning, and say nothing of what mistakes cost. */
  readonly hasDefaultWeights?: boolean;
  readonly settings: Settings<Spec>;
  readonly seed: number;
  readonly context: Context;
  readonly checkpoints?: Checkpoints;
  /** A trained model of this kind to go on from. Its features are the first of `training`. */
  readonly startFrom?: StartingPoint;
}

/** Both are rows × classes, row-major. */
export interface Scores {
  /** What Spark calls `rawPrediction`: margins, logits or votes. Few callers want them. */
  readonly raw: () => Float64Array;
  readonly probabilities: Float64Array;
}

/** A model made ready to score. Closing it frees its tensors. */
export interface Scorer {
  score(inputs: Inputs): Promise<Scores>;
  close(): void;
}

/** What a person calls the features and the classes. */
export interface Names {
  readonly feature: (index: number) => string;
  readonly labels: readonly string[];
}

/** One type of model. What it learns is plain data, so storage and threads need to know nothing about it. */
export interface ModelKind<Spec extends OptionSpec = OptionSpec, State extends Plain = Plain> {
  /** An option without a default is derived from the data. */
  readonly options: Spec;
  /** Whether it reads a line's neighbours itself. Other models get them as features. */
  readonly sequential?: boolean;
  /** Whether a feature may be NaN. */
  readonly acceptsMissing?: boolean;
  /** Whether it honours `checkpoints` and `startFrom`. */
  readonly resumable?: boolean;
  /** With `startFrom`: the options that are built into a trained model, and those that have other defaults. */
  readonly fineTuning?: {
    readonly fixed: readonly string[];
    readonly defaults: Readonly<Record<string, unknown>>;
    /** The values that training chose for options which a model then depends on. */
    chosen(state: State): Readonly<Record<string, unknown>>;
  };
  /** Whether the workers of a queue can share in training one model. */
  readonly trainsOnQueue?: boolean;
  /** Refuses settings that are each valid but do not go together. */
  check?(settings: Settings<Spec>): void;
  wantsValidation?(settings: Settings<Spec>): boolean;
  /** For a model that validates: whether, on very little data, it may be trained again on all rows and without validation. */
  mayRefit?(settings: Settings<Spec>): boolean;
  train(task: TrainingTask<Spec>): Promise<State>;
  open(state: State, context: Context): Scorer | Promise<Scorer>;
  /** For a linear model: one row for each class, or a single row for the second of two. */
  coefficients?(state: State): { readonly rows: readonly Float64Array[]; readonly intercepts: Float64Array };
  /** How much each feature matters, summing to 1. */
  importances?(state: State): Float64Array;
  /** What was learned as text for a person: a tree's rules, a linear model's coefficients. */
  describe?(state: State, names: Names): string;
}
