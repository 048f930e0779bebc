import type { Plain } from '../core/arrays.js';
import type { Context } from '../core/context.js';
import type { OptionSpec, Settings } from '../core/option.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import type { LineReader, Texts } from './reading.js';

export type Featurize = (texts: Texts, context: Context) => Promise<SparseMatrix>;

/** One way to turn lines into a sparse matrix. */
export interface FeatureSet<Spec extends OptionSpec = OptionSpec, State extends Plain = Plain> {
  readonly options: Spec;
  readonly reader: LineReader;
  /** Learns the vocabulary, and gives the matrix of `texts` from the same pass. Only the names hold any text. */
  fit(
    texts: Texts,
    settings: Settings<Spec> & { readonly neighbours: boolean },
    context: Context,
  ): Promise<{ state: State; matrix: SparseMatrix; names?: readonly string[] }>;
  open(state: State): Featurize;
}
