import { existsSync, statSync } from 'node:fs';
import { LinetagError, OptionError } from '../core/errors.js';
import { asBuffer, isBytes } from '../core/file-bytes.js';
import { packageFile } from '../core/package-files.js';
import { isRecord } from '../core/resolve-options.js';
import type { PipelineModel } from '../pipeline/pipeline.js';
import { restoreStage } from '../pipeline/registry.js';
import { type SavedStage, Transformer } from '../pipeline/stage.js';
import { describeLocation, type ModelLocation, readBytes, writeBytes } from './location.js';
import { decodeModelFile, encodeModelFile } from './model-file.js';

/** The names of the models that ship with linetag. */
export type BundledModel = 'species' | 'paper' | 'taxonomy';

/**
 * The bytes that `saveModel` would store, as for an object store. `loadModel` takes them.
 * @example await bucket.put('lines.linetag', serializeModel(model));
 */
export function serializeModel(model: Transformer): Uint8Array {
  if (model instanceof Transformer) return encodeModelFile(model.toSaved());
  throw new OptionError('what is to be saved is not a fitted model', {
    remedy: 'Pass the model first, as in: const { model } = await fit(…); await saveModel(model, location).',
  });
}

/**
 * Stores a model or a fitted pipeline on disk or in Redis, whole or not at all.
 * @param location A path, a URL as in `redis://host:6379#key`, or `{ client, key, ttlSeconds }`.
 * @example await saveModel(model, 'lines.linetag');
 */
export async function saveModel(model: Transformer, location: ModelLocation): Promise<void> {
  await writeBytes(location, serializeModel(model));
}

/** A bare name such as `taxonomy` is a model that ships with linetag, unless the user has a file of that name. */
function bundledOrGiven(location: ModelLocation): ModelLocation {
  if (typeof location !== 'string' || !/^[a-z]+$/.test(location)) return location;
  const bundled = packageFile('models', `${location}.linetag`);
  return existsSync(bundled) && !statSync(location, { throwIfNoEntry: false })?.isFile() ? bundled : location;
}

/**
 * Opens a model from disk, from Redis, from its bytes, or by the name of one that ships with linetag. It runs no code from it.
 * @param source What `saveModel` takes, what `serializeModel` gives, or a bundled model: 'species', 'paper' or 'taxonomy'.
 * @example const model = await loadModel('redis://localhost:6379#lines');
 */
export async function loadModel<Model extends Transformer = PipelineModel>(
  source: ModelLocation | Uint8Array | ArrayBuffer,
): Promise<Model> {
  const file = isBytes(source) ? 'the bytes' : describeLocation(source);
  // A copy, since the model's arrays are views of it.
  const saved = decodeModelFile(
    isBytes(source) ? new Uint8Array(asBuffer(source)) : await readBytes(bundledOrGiven(source)),
    file,
  );
  if (isRecord(saved) && saved.type === 'Checkpoint') {
    throw new LinetagError('this is a checkpoint of an unfinished training, not a model', {
      code: 'INVALID_MODEL',
      file,
      remedy: 'Run that training again, with --save, to finish it.',
    });
  }
  try {
    return restoreStage(saved as SavedStage) as Model;
  } catch (cause) {
    if (cause instanceof LinetagError) throw new LinetagError(cause.problem, { ...cause, file });
    throw new LinetagError('the model is not laid out as linetag saves one', {
      code: 'INVALID_MODEL',
      file,
      remedy: 'Train and save it again.',
      cause,
    });
  }
}
