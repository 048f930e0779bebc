import { Pool } from '../../compute/threads/pool.js';
import type { Context, TaskPool } from '../../core/context.js';
import type { ModelKind } from '../model-kind.js';
import { type ColumnIndex, indexColumns } from './binning/column-index.js';
import { type Ensemble, importancesOf } from './ensemble/ensemble.js';
import { votingScorer } from './ensemble/scoring.js';
import type { Tree } from './ensemble/tree.js';
import {
  assembleForest,
  FOREST_OPTIONS,
  type ForestPlan,
  pausableGrower,
  planForest,
} from './forest/forest-plan.js';
import { runAsync } from '../../core/pausable.js';

/** With fewer entries than this in all trees together, threads take longer to start than they save. */
const ENTRIES_WORTH_THREADS = 4_000_000;

export type ForestSetup = {
  readonly plan: ForestPlan;
  /** Threads share it. Another machine makes its own, as it is larger than the plan. */
  readonly index?: ColumnIndex;
};

/** Grows every tree of the plan: here, on threads or on other machines. */
export async function growForest(plan: ForestPlan, context: Context): Promise<Tree[]> {
  const { matrix, treeCount } = plan;
  let done = 0;
  const reported = (tree: Tree): Tree => {
    context.report({ type: 'step', unit: 'tree', done: ++done, total: treeCount });
    return tree;
  };
  const threads = Math.min(context.threads, treeCount);
  const remote = await context.openRemotePool?.<number, Tree>('forest', { plan });
  const index = remote ? undefined : await runAsync(indexColumns(matrix), context);
  if (index && (threads === 1 || matrix.cells.length * treeCount < ENTRIES_WORTH_THREADS)) {
    const grow = pausableGrower(plan, index);
    const trees: Tree[] = [];
    while (trees.length < treeCount) trees.push(reported(await runAsync(grow(trees.length), context)));
    return trees;
  }
  const pool: TaskPool<number, Tree> =
    remote ?? new Pool<ForestSetup, number, Tree>('forest', { plan, index }, threads, context.signal);
  try {
    return await Promise.all(
      Array.from({ length: treeCount }, (_, number) => pool.run(number, `tree ${number + 1}`).then(reported)),
    );
  } finally {
    await pool.close();
  }
}

/** Trees that each learn from a sample of the rows and of the features, and vote. */
export const randomForest: ModelKind<typeof FOREST_OPTIONS, Ensemble> = {
  options: FOREST_OPTIONS,
  trainsOnQueue: true,
  acceptsMissing: true,
  async train(task) {
    const plan = await planForest(task);
    return assembleForest(plan, await growForest(plan, task.context), task.context);
  },
  open: votingScorer,
  importances: importancesOf,
};
