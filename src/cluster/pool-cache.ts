import type { Pool } from '../compute/threads/pool.js';
import type { Plain } from '../core/arrays.js';
import { LinetagError, messageOf } from '../core/errors.js';
import type { Order } from './jobs.js';

/** So that a few submitters can take turns without their models being fetched again. */
const POOLS_KEPT = 3;

/** Undefined for a setup that is not there. */
export type OpeningPool = Promise<Pool<Plain, Plain, Plain> | undefined>;

interface Entry {
  readonly pool: OpeningPool;
  users: number;
}

/** The thread pools of the setups that were used last. */
export class PoolCache {
  /** The least recently used comes first. */
  private readonly kept: Map<string, Entry> = new Map();
  private readonly open: Set<Entry> = new Set();

  constructor(private readonly start: (order: Order) => OpeningPool) {}

  /** Undefined where the order's setup cannot be had. */
  async run(order: Order): Promise<{ result: Plain } | undefined> {
    const key = `${order.pool} ${order.setup}`;
    const entry = this.kept.get(key) ?? { pool: this.start(order), users: 0 };
    this.open.add(entry);
    this.kept.delete(key);
    this.kept.set(key, entry);
    if (this.kept.size > POOLS_KEPT) this.kept.delete([...this.kept.keys()][0]);
    entry.users++;
    let isSound = false;
    try {
      const pool = await entry.pool;
      if (pool === undefined) return undefined;
      isSound = true;
      const result = await pool.run(order.task).catch((error: unknown) => {
        isSound = error instanceof LinetagError && !pool.isClosed;
        // A thread that dies closes its whole pool. That is not the task's answer: another worker may do better.
        throw pool.isClosed ? new Error(messageOf(error), { cause: error }) : error;
      });
      return { result };
    } finally {
      entry.users--;
      if (!isSound && this.kept.get(key) === entry) this.kept.delete(key);
      const wanted = [...this.kept.values()];
      for (const each of this.open) if (each.users === 0 && !wanted.includes(each)) this.end(each);
    }
  }

  close(): void {
    for (const entry of this.open) this.end(entry);
  }

  private end(entry: Entry): void {
    this.open.delete(entry);
    entry.pool.then(
      (pool) => pool?.close(),
      () => {},
    );
  }
}
