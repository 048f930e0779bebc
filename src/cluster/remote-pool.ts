import type { Plain } from '../core/arrays.js';
import type { Context, TaskPool } from '../core/context.js';
import { LinetagError, unpackError } from '../core/errors.js';
import { checksumOf, decodeModelFile, modelFilePieces } from '../storage/model-file.js';
import { Dispatcher, type Payload } from './dispatcher.js';
import { type Answer, jobsInFlight, type Order, POOL_KINDS, type PoolKind } from './jobs.js';
import type { Journal } from './journal.js';
import { Link } from './link.js';
import { Roster } from './roster.js';

export interface Destination {
  readonly url: string;
  readonly patienceSeconds: number;
  /** Takes over the answers that leave Redis. */
  readonly journal?: Journal;
}

function pack(content: Plain, noun: string): Payload {
  try {
    const bytes = modelFilePieces(content);
    return { id: checksumOf(bytes[0]), bytes };
  } catch (error) {
    if (!(error instanceof LinetagError)) throw error;
    throw new LinetagError(`the ${noun} is too large for the queue`, {
      code: 'LIMIT_EXCEEDED',
      remedy: 'Run this without --queue.',
      cause: error,
    });
  }
}

/** A pool whose threads are those of the workers on a queue. */
export class RemotePool<Task extends Plain, Result extends Plain> implements TaskPool<Task, Result> {
  private readonly dispatcher: Dispatcher;
  private readonly roster: Roster;
  /** By checksum, so that equal tasks are one job. */
  private readonly unfinished: Map<string, Promise<Answer>> = new Map();
  private readonly rejections: Set<(reason: unknown) => void> = new Set();
  private readonly waiting: (() => void)[] = [];
  private inFlight: number = 0;
  private stoppedBy?: { readonly reason: unknown };
  private closing?: Promise<void>;
  private readonly abort = (): void => this.stop(this.context.signal?.reason);

  private constructor(
    private readonly name: string,
    private readonly kind: PoolKind,
    private readonly setup: Payload,
    private readonly link: Link,
    private readonly destination: Destination,
    private readonly context: Context,
  ) {
    this.dispatcher = new Dispatcher(link, name, setup);
    this.roster = new Roster(link, destination.patienceSeconds, context);
    link.lost.catch((error: unknown) => this.stop(error));
    if (context.signal?.aborted) this.abort();
    else context.signal?.addEventListener('abort', this.abort);
    link.watch(async () => {
      await Promise.all([this.roster.refresh(this.dispatcher.hasJobs), this.dispatcher.renew()]);
      this.admit();
    }, destination.patienceSeconds);
  }

  static async open<Task extends Plain, Result extends Plain>(
    name: string,
    setup: Plain,
    destination: Destination,
    context: Context,
  ): Promise<RemotePool<Task, Result>> {
    const kind = POOL_KINDS.get(name);
    if (kind === undefined) throw new Error(`Workers run no pool named ${name}.`);
    const packed = pack(setup, kind.setup);
    const link = await Link.open(destination.url, context);
    return new RemotePool(name, kind, packed, link, destination, context);
  }

  /** Follows the workers as they come and go. */
  get size(): number {
    return Math.max(1, this.roster.threads);
  }

  async run(task: Task, name: string = `one ${this.kind.task}`): Promise<Result> {
    if (this.stoppedBy) throw this.stoppedBy.reason;
    const content: Order = { build: this.link.queueName, pool: this.name, setup: this.setup.id, task };
    const order = pack(content, this.kind.task);
    const work =
      this.unfinished.get(order.id) ??
      this.answer(order, name).finally(() => this.unfinished.delete(order.id));
    this.unfinished.set(order.id, work);
    const answer = await new Promise<Answer>((resolve, reject) => {
      this.rejections.add(reject);
      void work
        .then(resolve, (error: unknown) => this.stop(error))
        .finally(() => this.rejections.delete(reject));
    });
    if ('error' in answer) throw unpackError(answer.error);
    return answer.result as Result;
  }

  /** A run that was cut short leaves its answers in Redis for the next one. */
  close(): Promise<void> {
    this.closing ??= this.dispatcher.close(this.stoppedBy !== undefined);
    this.stop(new Error('The remote pool is closed.'));
    return this.closing;
  }

  private stop(reason: unknown): void {
    this.stoppedBy ??= { reason };
    this.context.signal?.removeEventListener('abort', this.abort);
    for (const reject of this.rejections) reject(reason);
  }

  private async answer(order: Payload, name: string): Promise<Answer> {
    const journalled = await this.fromJournal(order.id);
    const answer = journalled ?? (await this.fromWorkers(order, name));
    // Also after a find in the journal: the run that wrote it may have been killed just then.
    if (!this.kind.keepsResults) this.dispatcher.release(order.id);
    return answer;
  }

  private async fromJournal(id: string): Promise<Answer | undefined> {
    const bytes = await this.destination.journal?.read(id);
    try {
      return bytes && (decodeModelFile(bytes, id) as Answer);
    } catch {
      return undefined;
    }
  }

  private async fromWorkers(order: Payload, name: string): Promise<Answer> {
    await new Promise<void>((resolve) => {
      this.waiting.push(resolve);
      this.admit();
    });
    const bytes = await this.dispatcher.send(order, name);
    const answer = decodeModelFile(bytes, `the answer for ${name} in ${this.link.name}`) as Answer;
    if ('result' in answer) await this.destination.journal?.write(order.id, bytes);
    this.inFlight--;
    this.admit();
    return answer;
  }

  private admit(): void {
    for (; this.waiting.length > 0 && this.inFlight < jobsInFlight(this.size); this.inFlight++)
      this.waiting.shift()?.();
  }
}
