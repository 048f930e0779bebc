import { setImmediate } from 'node:timers/promises';
import { type Pending, Pool, type PoolOptions } from '../../compute/threads/pool.js';
import type { Context } from '../../core/context.js';
import { LinetagError, packError } from '../../core/errors.js';
import { fileSize } from '../../core/file-bytes.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { extensionOf } from '../../formats/input/gzip.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import type { SavedStage } from '../../pipeline/stage.js';
import { readsDocuments } from '../prediction/model-input.js';
import { type Executor, LINES_PER_TASK } from './executor.js';
import { type Lease, leaseLabeller } from './idle-labellers.js';
import type { Task, TaskResult } from './tasks.js';

/** A thread that has to load the model pays for itself only with about this many lines to share. */
const LINES_PER_THREAD = 50_000;
const USUAL_LINE_BYTES = 64;
const PREFETCHED_TASKS = 3;
/** In MB. Lines of text outlive a young generation of any size, while a page's glyphs die in a large one. */
const YOUNG_GENERATION = { forText: 6, forPdfs: 48 };

type Submitted = Pending<Task, TaskResult>;

interface Thread {
  readonly pool: Pool<SavedStage, Task, TaskResult>;
  /** How many tasks it has. None is given to one that is still loading the model. */
  load: number;
}

export function isNamedPdf({ name }: Input): boolean {
  return extensionOf(name) === '.pdf';
}

/** A guess at an input's work, in lines. The size of a PDF tells little, since most of it may be pictures. */
function expectedLinesOf(input: Input): number {
  const size = input.kind === 'file' ? fileSize(input.name) : input.kind === 'bytes' ? input.bytes.length : 0;
  return Math.min(size / USUAL_LINE_BYTES, isNamedPdf(input) ? LINES_PER_TASK : Infinity);
}

/** What comes of a task whose thread died over it. */
function failuresOf({ shards }: Task, cause: unknown): TaskResult {
  const { problem, remedy = 'Try the file alone, with --threads 1.' } = packError(cause);
  const errorFor = (file: string): LinetagError =>
    new LinetagError(`the file cannot be read (${problem})`, { code: 'DAMAGED_FILE', file, remedy });
  return shards.map(({ name }) => [{ error: packError(errorFor(name)) }]);
}

/** Runs tasks in the caller's thread, and in as many more as the work is worth. */
export class LocalExecutor implements Executor {
  /** The labeller of this thread, and how many threads its kernels may use. */
  private here?: Lease & { readonly threads: number };
  private hasFailed: boolean = false;
  private isClosed: boolean = false;
  private readonly threads: Thread[] = [];
  private readonly waiting: Submitted[] = [];
  private readonly mostThreads: number;
  private readonly threadOptions: PoolOptions;
  private lineCount: number = 0;
  /** Sections of a long text are large and of one size, so fewer are kept under way. */
  private isInSections: boolean = false;
  private failure?: { readonly reason: unknown };

  constructor(
    private readonly model: PipelineModel,
    inputs: readonly Input[],
    private readonly context: Context,
  ) {
    const canShare = context.backend !== 'tensorflow' && model.isPortable;
    this.mostThreads = canShare ? context.threads - 1 : 0;
    const maxYoungGenerationSizeMb = YOUNG_GENERATION[inputs.some(isNamedPdf) ? 'forPdfs' : 'forText'];
    this.threadOptions = { prefetch: PREFETCHED_TASKS, resourceLimits: { maxYoungGenerationSizeMb } };
    let expectedLines = 0;
    for (const input of readsDocuments(model) ? inputs : []) {
      if (this.threads.length === this.mostThreads) break;
      this.startThreadsFor((expectedLines += expectedLinesOf(input)));
    }
  }

  /** Tasks differ in size and are handed on in order, so it takes spare ones to keep every thread busy. */
  get window(): number {
    return this.threads.length === 0 ? 1 : (this.isInSections ? 2 : 5) * (this.threads.length + 1);
  }

  get sharers(): number {
    return this.mostThreads + 1;
  }

  taskLines(): number {
    return LINES_PER_TASK;
  }

  submit(task: Task, lineCount: number): Promise<TaskResult> {
    this.isInSections = task.shards.some(({ shard }) => 'continues' in shard && shard.continues);
    if (isShareable(task)) this.startThreadsFor((this.lineCount += lineCount));
    return new Promise((resolve, reject) => {
      this.waiting.push({ task, resolve, reject });
      this.feedThreads();
    });
  }

  /** This thread works only while it waits, so that reading and writing never queue up behind its tasks. */
  async join<Result>(result: Promise<Result>): Promise<Result> {
    let isSettled = false;
    const settled = result.then(
      () => (isSettled = true),
      () => (isSettled = true),
    );
    await Promise.race([settled, Promise.resolve()]);
    while (!isSettled && this.waiting.length > 0) {
      const [{ task, resolve, reject }] = this.waiting.splice(0, 1);
      await this.runHere(task).then(resolve, reject);
      await Promise.race([settled, this.threads.length > 0 && setImmediate()]);
    }
    if (this.failure) throw this.failure.reason;
    return result;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.waiting.length = 0;
    for (const { pool } of this.threads) pool.close();
    await this.here?.release(this.threads.length === 0 && !this.hasFailed);
  }

  private async runHere(task: Task): Promise<TaskResult> {
    // Where the other cores have tasks of their own, the kernels must not use them.
    const threads = this.threads.length > 0 ? 1 : this.context.threads;
    if (this.here?.threads !== threads) {
      await this.here?.release(false);
      this.here = { ...leaseLabeller(this.model, { ...this.context, threads }), threads };
    }
    const outcomes = await this.here.labeller.run(task).catch((error: unknown) => {
      this.hasFailed = true;
      throw error;
    });
    // The failure may be that the model could not be opened, which the next run is to try again.
    this.hasFailed ||= outcomes.some((own) => own.some((outcome) => 'error' in outcome));
    return outcomes;
  }

  private startThreadsFor(lineCount: number): void {
    const wanted = Math.min(this.mostThreads, Math.floor(lineCount / LINES_PER_THREAD));
    while (this.threads.length < wanted) this.threads.push(this.startThread());
  }

  private startThread(): Thread {
    const { model, context, threadOptions } = this;
    const pool: Thread['pool'] = new Pool('predict', model.toSaved(), 1, context.signal, threadOptions);
    const thread = { pool, load: Infinity };
    pool.run({ shards: [], reading: {} }).then(
      () => this.setLoad(thread, 0),
      (reason: unknown) => {
        this.failure ??= { reason };
        for (const { reject } of this.waiting.splice(0)) reject(reason);
      },
    );
    return thread;
  }

  /** If the thread has died, only the task that it was at fails. Another thread takes its place and its other tasks. */
  private takeBack(thread: Thread, submitted: Submitted, reason: unknown): void {
    if (!thread.pool.isClosed || this.isClosed || this.context.signal?.aborted)
      return submitted.reject(reason);
    const place = this.threads.indexOf(thread);
    if (place < 0) return void this.waiting.unshift(submitted);
    this.threads[place] = this.startThread();
    submitted.resolve(failuresOf(submitted.task, reason));
  }

  private setLoad(thread: Thread, load: number): void {
    thread.load = load;
    this.feedThreads();
  }

  private feedThreads(): void {
    const { waiting } = this;
    for (let load = 0; load < PREFETCHED_TASKS; load++) {
      for (const thread of this.threads) {
        // The last task is not put behind another, since this thread may be free for it sooner.
        if (thread.load > load || waiting.length <= load || !isShareable(waiting[0].task)) continue;
        const [submitted] = waiting.splice(0, 1);
        thread.load++;
        void thread.pool
          .run(submitted.task)
          .then(submitted.resolve, (reason: unknown) => this.takeBack(thread, submitted, reason))
          .then(() => this.setLoad(thread, thread.load - 1));
      }
    }
  }
}

/** Rows stay in this thread, which would otherwise have to pack each cell as well as read and write it. */
function isShareable({ shards }: Task): boolean {
  return !shards.some(({ shard }) => 'frame' in shard);
}
