import { jobsInFlight } from '../../cluster/jobs.js';
import type { Plain } from '../../core/arrays.js';
import type { OpenPool } from '../../core/context.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { packFrame } from './packing.js';
import type { Task, TaskResult } from './tasks.js';

/** Enough for the cost of a message to vanish, and few enough for threads to finish close together. */
export const LINES_PER_TASK = 8192;
/** A job costs its submitter as much as moving some thousand lines, so jobs grow once a run has proved long. */
const MOST_LINES_PER_JOB = 4 * LINES_PER_TASK;
/** How many jobs of the least size a run starts with. */
const SMALL_JOBS = 32;

/** Where tasks are run. */
export interface Executor {
  /** How many tasks to have under way. */
  readonly window: number;
  /** How many threads may share the pages of one file. */
  readonly sharers: number;
  /** The size of the task that follows this many lines. */
  taskLines(linesBefore: number): number;
  submit(task: Task, lineCount: number): Promise<TaskResult>;
  /** Waits for a result. An executor that works in the caller's thread does so now. */
  join<Result>(result: Promise<Result>): Promise<Result>;
  close(): void | Promise<void>;
}

function describe({ shards }: Task): string {
  const [{ name: first }, { name: last }] = [shards[0], shards[shards.length - 1]];
  return first === last ? first : `the documents from ${first} to ${last}`;
}

function forTheWire(task: Task): Plain {
  const shards = task.shards.map((each) =>
    'frame' in each.shard ? { ...each, shard: { packed: packFrame(each.shard.frame, true) } } : each,
  );
  return { ...task, shards } satisfies Task as unknown as Plain;
}

/** Runs tasks on the workers of a queue. */
export async function remoteExecutor(model: PipelineModel, openPool: OpenPool): Promise<Executor> {
  const pool = await openPool('predict', model.toSaved());
  return {
    get window() {
      return jobsInFlight(pool.size);
    },
    // Each would have to be sent the whole file.
    sharers: 1,
    // The workers have no say in it, so that a rerun makes the same jobs.
    taskLines: (linesBefore) =>
      Math.min(Math.max(LINES_PER_TASK, linesBefore / SMALL_JOBS), MOST_LINES_PER_JOB),
    submit: (task) => pool.run(forTheWire(task), describe(task)) as Promise<unknown> as Promise<TaskResult>,
    join: (result) => result,
    close: () => pool.close(),
  };
}
