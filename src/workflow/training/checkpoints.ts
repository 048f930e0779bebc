import { createHash } from 'node:crypto';
import type { Plain } from '../../core/arrays.js';
import { type Context, note } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import type { Checkpoints } from '../../models/model-kind.js';
import {
  describeLocation,
  exists,
  type ModelLocation,
  readBytes,
  writeBytes,
} from '../../storage/location.js';
import { decodeModelFile, encodeModelFile, modelFilePieces } from '../../storage/model-file.js';

type Checkpoint = { readonly type: 'Checkpoint'; readonly fingerprint: string; readonly progress: Plain };

/** Raise this when features or training change, so that no run goes on from progress that means something else. */
const TRAINING_EDITION = 7;

/** Tells one run from another by its data and by all else that shapes its model. */
export function fingerprintOf(frame: Frame, shaping: Plain): string {
  const hash = createHash('sha256');
  // Always as format 1, so that a new format alone turns no checkpoint away.
  for (const piece of modelFilePieces([TRAINING_EDITION, shaping], 1)) hash.update(piece);
  for (const column of frame.columns.values()) {
    if (column.type === 'vector')
      for (const part of ['rowStarts', 'columns', 'values'] as const) hash.update(column.matrix[part]);
    else if (column.type === 'number') hash.update(column.values);
    else for (const value of column.values) hash.update(JSON.stringify(value));
  }
  return hash.digest('hex');
}

async function readProgress(location: ModelLocation, fingerprint: string): Promise<Plain> {
  const file = describeLocation(location);
  const saved = decodeModelFile(await readBytes(location), file) as Partial<Checkpoint> | null;
  if (saved?.type === 'Checkpoint' && saved.fingerprint === fingerprint) return saved.progress;
  const problem =
    saved?.type === 'Checkpoint'
      ? 'this checkpoint is of a run with other data or options, or by another version of linetag'
      : 'this is a model, not a checkpoint';
  const remedy = 'Give the checkpoint another place, or delete this one to start afresh.';
  throw new LinetagError(problem, { code: 'WOULD_OVERWRITE', file, remedy });
}

export async function openCheckpoints(
  location: ModelLocation,
  fingerprint: string,
  context: Context,
): Promise<Checkpoints> {
  const latest = (await exists(location)) ? await readProgress(location, fingerprint) : undefined;
  if (latest !== undefined) note(context, `Going on from the checkpoint ${describeLocation(location)}.`);
  return {
    latest,
    save: (progress) =>
      writeBytes(
        location,
        encodeModelFile({ type: 'Checkpoint', fingerprint, progress } satisfies Checkpoint),
      ),
  };
}
