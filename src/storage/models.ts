import { existsSync, statSync } from 'node:fs';
import { LinetagError, OptionError } from '../core/errors.js';
import { packageFile } from '../core/package-files.js';
import { isRecord } from '../core/resolve-options.js';
import type { PipelineModel } from '../pipeline/pipeline.js';
import { restoreStage } from '../pipeline/registry.js';
import { type SavedStage, Transformer } from '../pipeline/stage.js';
import { describeLocation, type ModelLocation, readBytes, writeBytes } from './location.js';
import { decodeModelFile, encodeModelFile } from './model-file.js';

/**
 * Stores a model or a fitted pipeline on disk or in Redis, whole or not at all.
 * @param location A path, a URL as in `redis://host:6379#key`, or `{ client, key, ttlSeconds }`.
 * @example await saveModel(model, 'lines.linetag');
 */
export async function saveModel(model: Transformer, location: ModelLocation): Promise<void> {
  if (!(model instanceof Transformer)) {
    throw new OptionError('what was given to saveModel is not a fitted model', {
      remedy:
        'Pass the model first, as in: const { model } = await fit(…); await saveModel(model, location).',
    });
  }
  await writeBytes(location, encodeModelFile(model.toSaved()));
}

/** A bare name such as `taxonomy` is a model that ships with linetag, unless the user has a file of that name. */
function bundledOrGiven(location: ModelLocation): ModelLocation {
  if (typeof location !== 'string' || !/^[a-z]+$/.test(location)) return location;
  const bundled = packageFile('models', `${location}.linetag`);
  return existsSync(bundled) && !statSync(location, { throwIfNoEntry: false })?.isFile() ? bundled : location;
}

/**
 * Opens a model from disk, from Redis, or by the name of one that ships with linetag. It runs no code from it.
 * @param location What `saveModel` takes, or a bundled model: 'species', 'paper' or 'taxonomy'.
 * @example const model = await loadModel('redis://localhost:6379#lines');
 */
export async function loadModel<Model extends Transformer = PipelineModel>(
  location: ModelLocation,
): Promise<Model> {
  const file = describeLocation(location);
  const saved = decodeModelFile(await readBytes(bundledOrGiven(location)), file);
  if (isRecord(saved) && saved.type === 'Checkpoint') {
    throw new LinetagError('this is a checkpoint of an unfinished training, not a model', {
      file,
      remedy: 'Run that training again, with --save, to finish it.',
    });
  }
  try {
    return restoreStage(saved as SavedStage) as Model;
  } catch (cause) {
    if (cause instanceof LinetagError) throw new LinetagError(cause.problem, { file, remedy: cause.remedy });
    throw new LinetagError('the model is not laid out as linetag saves one', {
      file,
      remedy: 'Train and save it again.',
      cause,
    });
  }
}
