import type { Plain } from '../core/arrays.js';
import type { Context } from '../core/context.js';
import type { OptionSpec, Settings } from '../core/option.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import type { RowCues, RowInHand } from './cues/cue.js';

export type Featurize = (texts: Texts, context: Context) => Promise<SparseMatrix>;

/** A fitted feature set, ready for use. */
export interface OpenFeatures {
  readonly featurize: Featurize;
  /** What the entries of one row stand for. */
  readonly cuesOf: (place: RowInHand, context: Context) => Promise<RowCues>;
}

/** What a vocabulary is learned from. */
export interface VocabularySources<State> {
  readonly texts: Texts;
  /** The same words in other layouts. */
  readonly copies?: Texts;
  /** A vocabulary to go on from. Its columns stay as they are, and new ones come after them. */
  readonly base?: State;
}

/** One way to turn lines into a sparse matrix. */
export interface FeatureSet<Spec extends OptionSpec = OptionSpec, State extends Plain = Plain> {
  readonly options: Spec;
  /** Learns the vocabulary. Only the names of the columns hold any text. */
  fit(
    sources: VocabularySources<State>,
    settings: Settings<Spec> & { readonly neighbours: boolean },
    context: Context,
  ): Promise<{ state: State; names?: readonly string[] }>;
  /** By the name that a model stores, how each version is opened. `fit` makes the last, and none ever changes. */
  readonly versions: Readonly<Record<string, (state: State) => OpenFeatures>>;
}

/** Documents as their physical lines. Features have a row for each line that is not blank. */
export type Texts = readonly (readonly string[])[];

export function characterCount(texts: Texts): number {
  let count = 0;
  for (const lines of texts) for (const line of lines) count += line.length;
  return count;
}
