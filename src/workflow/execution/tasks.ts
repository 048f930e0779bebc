// What passes between the command that predicts and whatever labels for it: its own thread, others, or a queue.
import type { ProgressEvent } from '../../core/context.js';
import type { PackedError } from '../../core/errors.js';
import type { PageShard, Shard } from '../../formats/input/shards.js';
import type { Page } from '../../formats/layout/page.js';
import type { Decided, Share } from '../../formats/predictions.js';
import type { ReadOptions } from '../../formats/read-options.js';
import type { Section } from '../../formats/text/sections.js';
import type { Formatting } from '../../formats/write.js';
import type { RowScores } from '../prediction/score-rows.js';
import type { PackedFrame } from './packing.js';

export interface Task {
  /** Each with the name of its input. */
  readonly shards: readonly {
    readonly name: string;
    readonly shard: Shard | PageShard | { readonly packed: PackedFrame };
  }[];
  /** Only the options that a user can give. The rest follow from the model, as the purpose does unless it is given. */
  readonly reading: Partial<ReadOptions>;
  /** Without it, documents come back with their scores. */
  readonly formatting?: Formatting;
}

/** One of the things that come of a shard. A section comes back only if it `isReadOnce`. */
export type Outcome =
  | { readonly event: ProgressEvent }
  | { readonly error: PackedError }
  | { readonly scores: Decided; readonly section?: Section }
  | { readonly rows: RowScores }
  | { readonly pages: readonly Page[] }
  | Share;

/** The outcomes of each shard, in order. */
export type TaskResult = Outcome[][];

/** Plain text is read again when its turn comes. That is as quick as sending its lines, and bytes wait in less memory. */
export function isReadOnce(shard: Task['shards'][number]['shard']): boolean {
  return 'bytes' in shard && shard.format !== 'text';
}
