// The engine of tune, compare and the validators: it runs each candidate on each fold, and ranks them.
import { totalmem } from 'node:os';
import { Pool } from '../../compute/threads/pool.js';
import { groupBy, mean, type Plain } from '../../core/arrays.js';
import type { Context, TaskPool } from '../../core/context.js';
import type { Labelled } from '../data/corpus.js';
import { packFrame } from '../execution/packing.js';
import { type Objective, type Scored, type Trial, type TrialData, TrialRunner } from './trial-runner.js';

/** Threads that each load the data and the backend pay only from about this many rows, over all trials. */
const ROWS_BEFORE_THREADS = 10_000;
/** A generous guess at what a row takes while a model is trained on it. */
const BYTES_PER_ROW = 8000;

/** One setting to try. */
export interface Candidate<Result extends Scored = Scored> {
  /** For messages, such as `maxDepth=5`. */
  readonly name: string;
  /** Candidates with the same key run one after another, and so find their features in the cache. */
  readonly featuresKey: string;
  readonly objective: Objective<Result>;
  /** What `trials.worker.ts` rebuilds the objective from. Left out where it runs code of the user's own. */
  readonly spec?: Plain;
}

export interface SearchSettings {
  readonly isLargerBetter: boolean;
  /** The most trials to run at once on this machine. */
  readonly parallelism?: number;
  /** Which messages of the trials to pass on, each once. */
  readonly relayed?: readonly ('warning' | 'note')[];
}

/** A candidate with a trial for each fold, the scores that could be measured, and their mean. */
export type Tried<Own, Result> = Own & Readonly<{ trials: Result[]; scores: number[]; score: number }>;

/** The queue or the threads that are to run `count` trials; undefined where this thread had better. */
async function openPool<Result>(
  { training, test, splits }: TrialData,
  count: number,
  parallelism: number,
  { openRemotePool, threads, backend, signal }: Context,
): Promise<TaskPool<Plain, Trial<Result>> | undefined> {
  const packed = (data: Labelled): Plain => ({ ...data, frame: packFrame(data.frame) });
  const setup = (): Plain => ({ training: packed(training), test: test && packed(test), splits });
  if (openRemotePool) return openRemotePool<Plain, never>('trials', setup());
  const { rowCount } = training.frame;
  if (backend === 'tensorflow' || rowCount * count < ROWS_BEFORE_THREADS) return undefined;
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const size = Math.min(threads, count, parallelism, Math.floor(memory / 2 / (rowCount * BYTES_PER_ROW)));
  return size > 1 ? new Pool('trials', setup(), size, signal) : undefined;
}

/**
 * Runs the trials here, on threads or on other machines, with the same results. `results` is in the candidates'
 * order. `ranking` has the best first and equals in that order, with any that have no score last.
 */
export async function search<Result extends Scored, Own>(
  data: TrialData,
  candidates: readonly (Own & Candidate<Result>)[],
  { isLargerBetter, parallelism = Infinity, relayed = [] }: SearchSettings,
  context: Context,
): Promise<Record<'results' | 'ranking', Tried<Own, Result>[]>> {
  const order = [...groupBy(candidates.keys(), (index) => candidates[index].featuresKey).values()].flat();
  const folds = data.splits ? [...data.splits.keys()] : [0];
  const plan = folds.flatMap((fold) => order.map((index) => ({ ...candidates[index], index, fold })));

  let [finished, shown] = [0, -1];
  const show = (done: number): void => {
    if (done > shown) context.report({ type: 'step', unit: 'run', done: (shown = done), total: plan.length });
  };
  const report: Context['report'] = (event) => {
    if (event.type === 'step') show(finished + Math.min(event.done / event.total, 0.99));
  };
  const counted = (trial: Trial<Result>): Trial<Result> => (show(++finished), trial);

  const runner = new TrialRunner(data);
  const isPortable = candidates.every(({ spec }) => spec !== undefined);
  const pool = isPortable ? await openPool<Result>(data, plan.length, parallelism, context) : undefined;
  const trials = candidates.map((): Result[] => []);
  const said = new Set<string>();
  try {
    const sent = plan.map(({ spec, fold, name }) =>
      pool?.run({ spec, fold }, `the run with ${name}`).then(counted),
    );
    // A failure is thrown when its turn comes, not as an unhandled rejection before that.
    for (const each of sent) each?.catch(() => {});
    for (const [at, { objective, fold, index, name }] of plan.entries()) {
      const trial = await (sent[at] ?? runner.run(objective, fold, { ...context, report }).then(counted));
      trials[index].push(trial);
      for (const event of trial.messages) {
        if (!relayed.includes(event.type) || said.has(event.message)) continue;
        said.add(event.message);
        context.report(
          event.type === 'note' ? event : { ...event, message: `with ${name}: ${event.message}` },
        );
      }
    }
  } finally {
    await pool?.close();
  }

  const results = candidates.map((candidate, index) => {
    const scores = trials[index].flatMap(({ score }) => score ?? []);
    return { ...candidate, trials: trials[index], scores, score: mean(scores) };
  });
  const loss = ({ score }: { score: number }): number =>
    Number.isNaN(score) ? Infinity : isLargerBetter ? -score : score;
  return { results, ranking: results.toSorted((a, b) => loss(a) - loss(b) || 0) };
}
