import { LinetagError, messageOf } from '../core/errors.js';
import { asBuffer } from '../core/file-bytes.js';
import { checkPreamble, checkReplaceable, notAModel, PREAMBLE_BYTES, wouldReplace } from './preamble.js';
import { type RedisClient, type Send, senderFor } from './redis-client.js';
import { withRedis } from './redis-connection.js';
import { redisError, replyCodeOf } from './redis-errors.js';
import type { RedisAddress } from './redis-url.js';
import type { Store } from './store.js';

/** A key, and the server or client through which to reach it. */
export type RedisPlace = { readonly key: string; readonly ttlSeconds?: number } & (
  { readonly client: RedisClient } | { readonly address: RedisAddress }
);

/** The first bytes of the value: none for a missing key, undefined for a list, a hash or the like. */
async function readHead(send: Send): Promise<Uint8Array | undefined> {
  try {
    const head = await send('getrange', '0', String(PREAMBLE_BYTES - 1)).catch((error: unknown) => {
      // A user who was granted only GET and SET should get by.
      if (replyCodeOf(error) === 'NOPERM') return send('get');
      throw error;
    });
    return (head as Uint8Array | null) ?? new Uint8Array();
  } catch (error) {
    if (replyCodeOf(error) === 'WRONGTYPE') return undefined;
    throw error;
  }
}

async function read(send: Send, name: string): Promise<Uint8Array> {
  const head = await readHead(send);
  if (head === undefined) throw notAModel(name);
  if (head.length > 0) checkPreamble(head, name);
  const bytes = (await send('get')) as Uint8Array | null;
  if (bytes !== null) return bytes;
  const remedy = 'Check the key and the database number; a model saved with an expiry may have run out.';
  throw new LinetagError('there is no model under this key', { code: 'NOT_FOUND', file: name, remedy });
}

async function protectOtherValues(send: Send, name: string): Promise<void> {
  const head = await readHead(send);
  if (head === undefined) throw wouldReplace(name);
  checkReplaceable(head, name);
}

/**
 * Tries a SET that can never happen: only if the key is both absent and present. Redis checks permissions,
 * replication and memory before it looks at the options, so a syntax error means that a real one would pass.
 */
async function probeSet(send: Send): Promise<void> {
  await send('set', '', 'NX', 'XX').catch((error: unknown) => {
    if (!messageOf(error).includes('syntax error')) throw error;
  });
}

/** A model in one Redis string. `name` is what errors call it. */
export function redisStore(place: RedisPlace, name: string): Store {
  async function run<Result>(use: (send: Send) => Promise<Result>): Promise<Result> {
    const useClient = (client: RedisClient): Promise<Result> => use(senderFor(client, place.key));
    try {
      return await ('client' in place ? useClient(place.client) : withRedis(place.address, useClient));
    } catch (error) {
      throw redisError(error, name);
    }
  }

  const expiry = place.ttlSeconds === undefined ? [] : ['EX', String(place.ttlSeconds)];
  return {
    read: () => run((send) => read(send, name)),
    exists: () => run(async (send) => (await readHead(send))?.length !== 0),
    write: (bytes) =>
      run(async (send) => {
        await protectOtherValues(send, name);
        await send('set', asBuffer(bytes), ...expiry);
      }),
    checkWritable: () =>
      run(async (send) => {
        await protectOtherValues(send, name);
        await probeSet(send);
      }),
  };
}
