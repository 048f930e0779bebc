import { OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import type { ModelLocation } from '../../storage/location.js';
import type { RedisClient } from '../../storage/redis-client.js';

/** Accepts anything, so that no message quotes it: the storage layer checks it without showing a password. */
export function locationOption<Model = never>(
  describe: string,
): option.OptionalOption<ModelLocation | Model> {
  return option.custom(describe, { expected: 'a model location', accepts: () => true });
}

export const reportOption = option.string('Also write a self-contained HTML report to this file.');

export const storageOptions = {
  report: reportOption,
  save: locationOption('Where to save the model: a path or redis[s]://host:port/db#key.'),
  autoLoadModel: option
    .boolean('If a model is already saved there, return it instead of training.')
    .or(false),
  checkpoint: locationOption('Save progress there after each epoch, and go on from it if it exists.'),
  initFrom: locationOption<PipelineModel | Uint8Array>(
    'Fine-tune this rnn model. It learns new words, and takes new labels.',
  ),
};

/** SKOL names the place of a model in parts. Together they stand for `save`. */
export const skolStorageOptions = {
  modelStorage: option.choice('Whether modelPath or redisKey is meant.', ['disk', 'redis']),
  modelPath: option.string('The path to save the model at.'),
  redisClient: option.inCode<RedisClient>('Your own ioredis or node-redis client.', {
    expected: 'a client',
    accepts: () => true,
  }),
  redisKey: option.string('The key to save the model under.'),
  redisExpire: option.integer('Seconds until that key expires.', { min: 1 }),
};

type Settings = option.Settings<typeof storageOptions & typeof skolStorageOptions>;

/** Where the model is to be saved, however that was spelled. */
export function saveLocation({
  save,
  modelStorage,
  modelPath,
  redisClient,
  redisKey,
  redisExpire,
}: Settings): ModelLocation | undefined {
  const saysRedis = (redisClient ?? redisKey ?? redisExpire) !== undefined;
  const storage = modelStorage ?? (saysRedis ? 'redis' : modelPath && 'disk');
  if (!storage) return save;
  if (save !== undefined || (modelStorage === undefined && saysRedis && modelPath !== undefined)) {
    throw new OptionError('the options name two places to save the model', { remedy: 'Give only save.' });
  }
  if (storage === 'disk' && modelPath !== undefined) return modelPath;
  if (storage === 'redis' && redisClient && redisKey)
    return { client: redisClient, key: redisKey, ttlSeconds: redisExpire };
  throw new OptionError(
    `storing a model in ${storage} takes ${storage === 'disk' ? 'modelPath' : 'redisClient and redisKey'}`,
    { remedy: 'Add what is missing, or give save a path or redis://host:port#key.' },
  );
}
