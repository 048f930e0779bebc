import { parentPort, type ResourceLimits, type Worker, workerData } from 'node:worker_threads';
import type { TaskPool } from '../../core/context.js';
import { type PackedError, packError, unpackError } from '../../core/errors.js';
import { startWorker, whenStopped } from './start-worker.js';

type Reply<Result> = { readonly result: Result } | { readonly error: PackedError };

/** A task, and how to settle the promise of its result. */
export interface Pending<Task, Result> {
  readonly task: Task;
  readonly resolve: (result: Result) => void;
  readonly reject: (error: unknown) => void;
}

export interface PoolOptions {
  /** How many tasks a thread is handed at once. With 2 it goes on to the next while the caller is busy. */
  readonly prefetch?: number;
  readonly resourceLimits?: ResourceLimits;
}

/**
 * Threads for tasks of a few milliseconds or more, passed as messages. `<name>.worker.ts` calls `servePool`.
 * A thread starts when a task first needs it. If one dies, the pool closes with its reason. Close the pool when done.
 */
export class Pool<Setup, Task, Result> implements TaskPool<Task, Result> {
  /** Each thread's unanswered tasks, in the order in which it answers. */
  private readonly threads: Map<Worker, Pending<Task, Result>[]> = new Map();
  private readonly waiting: Pending<Task, Result>[] = [];
  private closedBy?: { readonly reason: unknown };
  private readonly abort = (): void => this.close(this.signal?.reason);

  constructor(
    private readonly name: string,
    private readonly setup: Setup,
    readonly size: number,
    private readonly signal?: AbortSignal,
    private readonly options: PoolOptions = {},
  ) {
    if (signal?.aborted) this.abort();
    else signal?.addEventListener('abort', this.abort);
  }

  get isClosed(): boolean {
    return this.closedBy !== undefined;
  }

  run(task: Task): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ task, resolve, reject });
      if (this.closedBy) this.close(this.closedBy.reason);
      else this.dispatch();
    });
  }

  /** Stops every thread at once and rejects what is unfinished. */
  close(reason: unknown = new Error('The thread pool is closed.')): void {
    this.closedBy ??= { reason };
    this.signal?.removeEventListener('abort', this.abort);
    for (const pending of [...this.threads.values(), this.waiting.splice(0)].flat()) pending.reject(reason);
    for (const worker of this.threads.keys()) void worker.terminate();
    this.threads.clear();
  }

  private dispatch(): void {
    try {
      while (this.waiting.length > 0) {
        const worker =
          this.withFewerThan(1) ?? this.start() ?? this.withFewerThan(this.options.prefetch ?? 1);
        if (worker === undefined) return;
        const [pending] = this.waiting.splice(0, 1);
        this.threads.get(worker)?.push(pending);
        worker.ref();
        worker.postMessage(pending.task);
      }
    } catch (error) {
      this.close(error);
    }
  }

  private withFewerThan(taskCount: number): Worker | undefined {
    return [...this.threads].find(([, tasks]) => tasks.length < taskCount)?.[0];
  }

  /** Another thread, if there is room for one. */
  private start(): Worker | undefined {
    if (this.threads.size >= this.size) return undefined;
    const worker = startWorker(this.name, this.setup, [], this.options.resourceLimits);
    const tasks: Pending<Task, Result>[] = [];
    this.threads.set(worker, tasks);
    whenStopped(worker, (reason) => this.close(reason));
    worker.on('messageerror', (error) => this.close(error));
    worker.on('message', (reply: Reply<Result>) => {
      const pending = tasks.shift();
      if (tasks.length === 0) worker.unref();
      if ('error' in reply) pending?.reject(unpackError(reply.error));
      else pending?.resolve(reply.result);
      this.dispatch();
    });
    return worker;
  }
}

type Perform<Task, Result> = (task: Task) => Result | Promise<Result>;

/**
 * The thread's side of a `Pool`: `prepare` runs once, and what it returns runs for each task.
 * @param memoryOf The buffers of a result that are handed over instead of copied.
 */
export function servePool<Setup, Task, Result>(
  prepare: (setup: Setup) => Perform<Task, Result> | Promise<Perform<Task, Result>>,
  memoryOf?: (result: Result) => ArrayBuffer[],
): void {
  let prepared: ReturnType<typeof prepare> | undefined;
  const answer = async (task: Task): Promise<void> => {
    try {
      const perform = await (prepared ??= prepare(workerData as Setup));
      const result = await perform(task);
      parentPort?.postMessage({ result }, memoryOf?.(result));
    } catch (error) {
      parentPort?.postMessage({ error: packError(error) });
    }
  };
  let last = Promise.resolve();
  parentPort?.on('message', (task: Task) => void (last = last.then(() => answer(task))));
}
