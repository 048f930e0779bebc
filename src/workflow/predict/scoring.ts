import { jobsInFlight } from '../../cluster/jobs.js';
import { Pool } from '../../compute/threads/pool.js';
import type { Context, TaskPool } from '../../core/context.js';
import type { Document } from '../../core/document.js';
import { OptionError } from '../../core/errors.js';
import type { Texts } from '../../features/reading.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import type { SavedStage } from '../../pipeline/stage.js';
import { readsDocuments } from '../applying.js';
import { type LineScorer, openLineScorer } from './line-scorer.js';

/** Where batches of documents get their probabilities. */
export interface Scoring {
  /** How many batches to have under way. */
  readonly window: number;
  run(documents: readonly Document[], moreIsLikely: boolean): Promise<Float64Array>;
  close(): void | Promise<void>;
}

/** Starting threads that each load the model pays only after about this many lines. */
const LINES_BEFORE_THREADS = 30_000;

/** Scores batches in this thread at first, and on a pool once it is plain that there is much to do. */
class LocalScoring implements Scoring {
  private here?: Promise<LineScorer>;
  private pool?: Pool<SavedStage, Texts, Float64Array>;
  private lineCount: number = 0;

  constructor(
    private readonly model: PipelineModel,
    private readonly context: Context,
  ) {}

  /** Batches differ in size and are handed on in order, so it takes spare ones to keep every thread busy. */
  get window(): number {
    return this.pool ? 2 * this.pool.size + 2 : 1;
  }

  async run(documents: readonly Document[], moreIsLikely: boolean): Promise<Float64Array> {
    const texts = documents.map(({ lines }) => lines);
    const { threads, backend, signal } = this.context;
    for (const lines of texts) this.lineCount += lines.length;
    const canShare = threads > 1 && backend !== 'tensorflow' && this.model.isPortable;
    if (moreIsLikely && this.lineCount > LINES_BEFORE_THREADS && canShare) {
      this.pool ??= new Pool('predict', this.model.toSaved(), threads, signal);
    }
    return (this.pool ?? (await (this.here ??= openLineScorer(this.model, this.context)))).run(texts);
  }

  async close(): Promise<void> {
    this.pool?.close();
    await this.here?.then(
      (scorer) => scorer.close(),
      () => {},
    );
  }
}

function describeBatch(documents: readonly Document[]): string {
  const [{ name: first }, { name: last }] = [documents[0], documents[documents.length - 1]];
  return first === last ? first : `the documents from ${first} to ${last}`;
}

/** Lines travel as the bytes of their JSON, so that nothing on the way handles them one by one. */
function remoteScoring(pool: TaskPool<Uint8Array, Float64Array>): Scoring {
  return {
    get window() {
      return jobsInFlight(pool.size);
    },
    run: (documents) =>
      pool.run(Buffer.from(JSON.stringify(documents.map(({ lines }) => lines))), describeBatch(documents)),
    close: () => pool.close(),
  };
}

export async function openScoring(model: PipelineModel, context: Context): Promise<Scoring> {
  if (context.openRemotePool === undefined) return new LocalScoring(model, context);
  if (!readsDocuments(model)) {
    throw new OptionError('predicting the rows of a table does not use queue', {
      remedy: 'Remove it; workers label documents.',
    });
  }
  return remoteScoring(await context.openRemotePool('predict', model.toSaved()));
}
