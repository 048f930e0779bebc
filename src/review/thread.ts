import { getPriority, setPriority } from 'node:os';
import { Pool } from '../compute/threads/pool.js';

const NICENESS = 7;

/** Lowers the calling thread's priority. Only Linux has one for each thread. */
export function giveWayToPage(): void {
  if (process.platform === 'linux' && getPriority() < NICENESS) setPriority(NICENESS);
}

/** A thread that does one task after another. A review runs for hours, so one that dies is replaced for the next task. */
export class Thread<Task> {
  private pool?: Pool<undefined, Task, unknown>;

  constructor(
    private readonly name: string,
    private readonly signal: AbortSignal | undefined,
  ) {}

  get isAlive(): boolean {
    return this.pool?.isClosed === false;
  }

  run<Result>(task: Task): Promise<Result> {
    if (!this.isAlive) this.pool = new Pool(this.name, undefined, 1, this.signal);
    return this.pool!.run(task) as Promise<Result>;
  }

  close(): void {
    this.pool?.close();
  }
}
