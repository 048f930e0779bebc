import type { Plain } from '../core/arrays.js';
import type { Stats } from '../evaluation/stats.js';

/** One finished epoch, iteration or round of training. */
export type HistoryPoint = {
  readonly step: number;
  readonly loss?: number;
  readonly validationLoss?: number;
  readonly validationF1?: number;
};

/** What `fit` records about a model, only to be shown. It holds no path, address or time, so the same run gives the same file. */
export type ModelCard = {
  /** The version of linetag that trained the model. */
  readonly version: string;
  readonly data: 'documents' | 'table';
  /** The options for its features, labels, weights and training, defaults included. */
  readonly options: Readonly<Record<string, Plain>>;
  /** For a table: its columns, its label column, and the columns that were read as text. */
  readonly columns?: readonly string[];
  readonly labelColumn?: string;
  readonly textColumns?: readonly string[];
  /** What `history` counts: `epoch`, `iteration`… */
  readonly historyUnit?: string;
  readonly history: readonly HistoryPoint[];
  readonly testStats?: Stats;
  readonly argmaxStats?: Stats;
};
