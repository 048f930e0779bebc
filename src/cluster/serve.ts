import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { UnrecoverableError, Worker } from 'bullmq';
import { Pool } from '../compute/threads/pool.js';
import { shared } from '../core/arrays.js';
import { type Context, note, warn } from '../core/context.js';
import { LinetagError, messageOf, packError } from '../core/errors.js';
import { buildVersion } from '../core/package-files.js';
import { counted, quote } from '../core/wording.js';
import { decodeModelFile, encodeModelFile } from '../storage/model-file.js';
import { type Answer, ATTEMPTS, type Order, POOL_KINDS, REMOVAL } from './jobs.js';
import { BEAT_MS, Link } from './link.js';
import type { WorkerSettings } from './options.js';
import { Parcels } from './parcels.js';
import { type OpeningPool, PoolCache } from './pool-cache.js';
import { type Listener, signIn, signOut } from './roster.js';

export interface QueueWorker {
  /** Resolves once it has stopped, and rejects if that is because Redis is gone for good. */
  readonly closed: Promise<void>;
  /** Finishes the jobs that it has begun, takes no more, and stops. */
  close(): Promise<void>;
}

function shortly(checksum: string): string {
  return checksum.slice(0, 12);
}

/** Answers the task of a parcel. Where the task or its setup is gone it does nothing: the submitter sends it again. */
class Answerer {
  jobCount: number = 0;
  readonly pools: PoolCache = new PoolCache((order) => this.openPool(order));
  private readonly parcels: Parcels;

  constructor(
    private readonly link: Link,
    private readonly context: Context,
    private readonly notesJobs: boolean,
  ) {
    this.parcels = new Parcels(link);
  }

  async answer(id: string): Promise<void> {
    const { parcels, context } = this;
    // A worker may have died between storing its answer and saying so.
    const [earlier, bytes] = await Promise.all([parcels.get(id, 'answer'), parcels.get(id, 'content')]);
    if (earlier !== undefined || bytes === undefined) return;
    const order = decodeModelFile(bytes, `a task in ${this.link.name}`) as Order;
    if (!POOL_KINDS.has(order.pool)) throw new UnrecoverableError(`workers run no ${quote(order.pool)}`);
    if (this.notesJobs) note(context, `Started job ${shortly(id)}.`);
    const answer = await this.pools.run(order).catch((error: unknown): Answer => {
      if (error instanceof LinetagError) return { error: packError(error) };
      throw error;
    });
    if (answer === undefined) return;
    await parcels.put(id, 'answer', encodeModelFile(answer));
    this.jobCount++;
    if (this.notesJobs) note(context, `Finished job ${shortly(id)}.`);
  }

  private async openPool({ pool, setup: id }: Order): OpeningPool {
    const bytes = await this.parcels.get(id, 'content');
    if (bytes === undefined) return undefined;
    const name = `${POOL_KINDS.get(pool)?.setup} ${shortly(id)}`;
    note(this.context, `Fetched ${name}, ${counted(bytes.length, 'byte')}.`);
    // The arrays are views of these bytes, so all threads use one copy.
    const plainBytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    return new Pool(pool, decodeModelFile(shared(plainBytes), name), this.context.threads);
  }
}

function bullWorker(link: Link, answerer: Answerer, lockSeconds: number, context: Context): Worker {
  const lockDuration = Math.ceil(1000 * lockSeconds);
  const worker = new Worker(link.queueName, ({ id }) => answerer.answer(id as string), {
    ...link.bullOptions,
    ...REMOVAL,
    autorun: false,
    concurrency: context.threads,
    lockDuration,
    stalledInterval: Math.ceil(lockDuration / 3),
    maxStalledCount: ATTEMPTS - 1,
    // How soon it notices that it is to stop, and that Redis is back.
    drainDelay: 1,
    runRetryDelay: BEAT_MS,
  });
  return (
    worker
      .on('stalled', (id) =>
        warn(context, 'QUEUE_TROUBLE', `job ${shortly(id)} lost its worker and is back in the queue`),
      )
      .on('failed', (job, error) =>
        warn(context, 'QUEUE_TROUBLE', `job ${shortly(job?.id ?? '')} failed: ${messageOf(error)}`),
      )
      // These are lost connections and lost locks, from which BullMQ recovers. Unheard, it would print them.
      .on('error', () => {})
  );
}

/** Takes jobs from the queue until it is closed or the context's signal aborts. */
export async function serve(
  { queue, queueTimeout, lockSeconds }: WorkerSettings & { readonly queue: string },
  context: Context,
  notesJobs: boolean,
): Promise<QueueWorker> {
  const { threads, signal } = context;
  const link = await Link.open(queue, context);
  const listener: Listener = { id: randomUUID(), version: buildVersion(), threads };
  const answerer = new Answerer(link, context, notesJobs);
  const worker = bullWorker(link, answerer, lockSeconds, context);
  let askToStop!: () => void;
  const asked = new Promise<void>((resolve) => (askToStop = resolve));
  let hasStopped = false;

  /** BullMQ's own graceful close waits for ever if Redis is away, and cannot be forced once it has begun. */
  async function stopTakingJobs(): Promise<void> {
    await asked;
    note(context, 'Stopping once the jobs that have begun are done.');
    await worker.pause(true);
    while (link.isUp && !hasStopped) await setTimeout(BEAT_MS / 10);
  }

  async function work(): Promise<void> {
    try {
      await Promise.race([worker.run(), stopTakingJobs(), link.lost]);
    } finally {
      hasStopped = true;
      signal?.removeEventListener('abort', askToStop);
      await link.lastly(() => signOut(link, listener));
      await worker.close(true);
      answerer.pools.close();
      link.end();
    }
    note(context, `Stopped after ${counted(answerer.jobCount, 'job')}.`);
  }

  const firstBeat = new Promise<void>((resolve) =>
    link.watch(() => signIn(link, listener), queueTimeout, resolve),
  );
  const closed = work();
  await Promise.race([firstBeat, closed]);
  note(
    context,
    `linetag ${listener.version} is listening at ${link.name} with ${counted(threads, 'thread')}.`,
  );
  if (signal?.aborted) askToStop();
  else signal?.addEventListener('abort', askToStop);
  return {
    closed,
    close() {
      askToStop();
      return closed;
    },
  };
}
