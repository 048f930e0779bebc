import { Queue, QueueEvents } from 'bullmq';
import { LinetagError } from '../core/errors.js';
import { ATTEMPTS, REMOVAL } from './jobs.js';
import type { Link } from './link.js';
import { type ParcelState, Parcels } from './parcels.js';

/** An encoded setup or task, and its checksum. */
export interface Payload {
  readonly id: string;
  readonly bytes: readonly Uint8Array[];
}

interface PendingJob extends Payload {
  /** What errors call the task. */
  readonly name: string;
  readonly resolve: (answer: Uint8Array) => void;
  readonly reject: (error: unknown) => void;
  timesAdded: number;
}

/** Past this, Redis is losing a job faster than a worker can do it. */
const MOST_ADDS = 10;
/** Events only say when to look, so few need be kept. */
const EVENTS_KEPT = 500;

/**
 * Gets tasks answered through BullMQ. It assumes nothing of what it has sent: `attend` sees what Redis holds
 * and supplies what is missing. So a first try, a rerun and a Redis that came back empty are all one case.
 */
export class Dispatcher {
  private readonly parcels: Parcels;
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  private readonly open: Map<string, PendingJob> = new Map();
  /** Tasks that are answered and not yet released. */
  private readonly answered: Set<string> = new Set();
  private readonly due: Set<PendingJob> = new Set();
  private attending?: Promise<void>;
  private isClosed: boolean = false;

  constructor(
    private readonly link: Link,
    private readonly pool: string,
    private readonly setup: Payload,
  ) {
    const { queueName, bullOptions } = link;
    this.parcels = new Parcels(link);
    this.queue = new Queue(queueName, { ...bullOptions, streams: { events: { maxLen: EVENTS_KEPT } } });
    this.events = new QueueEvents(queueName, { ...bullOptions, lastEventId: '0', blockingTimeout: 2000 });
    const onFinished = ({ jobId }: { jobId: string }): void => this.lookAt(this.open.get(jobId));
    this.events.on('completed', onFinished).on('failed', onFinished);
    // BullMQ prints the errors that nobody listens for. The link's own commands meet the same ones.
    this.queue.on('error', () => {});
    this.events.on('error', () => {});
  }

  get hasJobs(): boolean {
    return this.open.size > 0;
  }

  /** Resolves to the encoded answer, which stays in Redis until it is released. */
  send(task: Payload, name: string): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) return;
      const job = { ...task, name, resolve, reject, timesAdded: 0 };
      this.open.set(task.id, job);
      this.lookAt(job);
    });
  }

  /** Does not wait: a parcel that this misses expires. */
  release(id: string): void {
    this.answered.delete(id);
    this.parcels.release([id]).catch(this.link.complain);
  }

  /** Call on each beat. Renews every claim, and makes up for events that were missed. */
  async renew(): Promise<void> {
    const ids = [...this.open.keys()];
    const [[setupState, ...states], queuedIds] = await Promise.all([
      this.parcels.claim([this.setup.id, ...ids, ...this.answered]),
      this.queue.getRanges(['waiting', 'active'], 0, -1),
      this.link.renewQueue(ids),
    ]);
    const queued = new Set(queuedIds);
    ids.forEach((id, index) => {
      const isUnderWay = setupState === 'content' && states[index] === 'content' && queued.has(id);
      if (!isUnderWay) this.lookAt(this.open.get(id));
    });
  }

  /** Takes out of Redis what no other submitter needs, except, for a rerun, the answers. */
  async close(leavesAnswers: boolean): Promise<void> {
    const { link, parcels, queue } = this;
    this.isClosed = true;
    await link.lastly(async () => {
      await this.attending;
      const ids = [this.setup.id, ...this.answered, ...this.open.keys()];
      // A Redis that is full refuses the claim, and is better off without the answers.
      const states = leavesAnswers ? await parcels.claim(ids).catch(() => []) : [];
      const unwanted = ids.filter((_, index) => states[index] !== 'answer');
      const gone = await parcels.release(unwanted);
      const jobs = unwanted.filter((id, index) => gone[index] && this.open.has(id));
      await Promise.all([parcels.leave(), ...jobs.map((id) => queue.remove(id))]);
    });
    // Without Redis these never settle.
    for (const each of [this.events, queue]) each.close().catch(() => {});
    link.end();
  }

  private lookAt(job: PendingJob | undefined): void {
    if (job === undefined || this.isClosed) return;
    this.due.add(job);
    this.attending ??= this.attendWhileDue();
  }

  /** One round at a time, so that no job is attended to twice at once. */
  private async attendWhileDue(): Promise<void> {
    do {
      const jobs = [...this.due].filter((job) => this.open.get(job.id) === job);
      this.due.clear();
      await this.attend(jobs).catch(this.link.complain);
    } while (this.due.size > 0 && !this.isClosed);
    this.attending = undefined;
  }

  private async attend(jobs: readonly PendingJob[]): Promise<void> {
    const { parcels, setup } = this;
    const [setupState, ...states] = await parcels.claim([setup, ...jobs].map(({ id }) => id));
    if (setupState === 'nothing') await parcels.put(setup.id, 'content', setup.bytes);
    await Promise.all(jobs.map((job, index) => this.advance(job, states[index]).catch(this.link.complain)));
  }

  private async advance(job: PendingJob, state: ParcelState): Promise<void> {
    const { id } = job;
    if (state === 'answer') {
      const answer = await this.parcels.get(id, 'answer');
      if (answer === undefined) return;
      this.open.delete(id);
      this.answered.add(id);
      return job.resolve(answer);
    }
    const [jobState] = await Promise.all([
      this.queue.getJobState(id),
      state === 'nothing' && this.parcels.put(id, 'content', job.bytes),
    ]);
    if (jobState === 'failed' && job.timesAdded > 0) return job.reject(await this.failureOf(job));
    // A failure from before this run deserves another try.
    if (jobState === 'failed') await this.queue.remove(id);
    if (jobState === 'failed' || jobState === 'unknown') await this.addJob(job);
  }

  private async addJob(job: PendingJob): Promise<void> {
    const { id, name } = job;
    if (job.timesAdded > 0) {
      // The job may have finished since the claim. If it is lost instead, a remnant would block the new one.
      const [state] = await this.parcels.claim([id]);
      if (state === 'answer') return this.lookAt(job);
      await this.queue.remove(id);
    }
    if (++job.timesAdded > MOST_ADDS) {
      const remedy = 'Give it more memory, and set its maxmemory-policy to noeviction.';
      throw new LinetagError(`Redis keeps losing the job for ${name}`, {
        code: 'QUEUE_ERROR',
        file: this.link.name,
        remedy,
      });
    }
    await this.queue.add(this.pool, {}, { jobId: id, attempts: ATTEMPTS, ...REMOVAL });
    this.link.renewQueue([id]).catch(this.link.complain);
  }

  private async failureOf({ id, name }: PendingJob): Promise<LinetagError> {
    // Another submitter of the same job may have read and removed it.
    const reason = (await this.queue.getJob(id))?.failedReason ?? 'the reason is lost';
    const [outcome, remedy] = reason.includes('stalled')
      ? [
          `was given up: its worker died or fell silent ${ATTEMPTS} times`,
          'Give the workers more memory or fewer --threads, or run it without --queue to see why.',
        ]
      : [`failed on the workers: ${reason.replace(/\.$/, '')}`];
    return new LinetagError(`the job for ${name} ${outcome}`, { code: 'QUEUE_ERROR', remedy });
  }
}
