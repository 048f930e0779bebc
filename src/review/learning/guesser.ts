import { Pool } from '../../compute/threads/pool.js';
import { argmax, mean } from '../../core/arrays.js';
import { unpackError } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import { quantile } from '../../formats/layout/geometry.js';
import type { Scores } from '../../formats/predictions.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import type { SavedStage } from '../../pipeline/stage.js';
import type { Task, TaskResult } from '../../workflow/execution/tasks.js';
import type { Text } from '../documents/text.js';

/** For each row, as `Guesses` has them. */
export interface RowGuesses {
  readonly labels: Int16Array;
  readonly rivals: Int16Array;
  /** The share of the rows that the model expects to have wrong. */
  readonly doubt: number;
}

/**
 * A model of a few documents is far too sure of itself, so its probabilities only rank the rows. A document's least
 * sure twentieth are doubtful, within these bounds on their probability.
 */
const DOUBTFUL = { share: 0.05, always: 0.7, never: 0.99 };

/** @param labelOf The review's label for each of the model's. Several may have the same. */
export function guessesFrom({ probabilities, decisions }: Scores, labelOf: readonly number[]): RowGuesses {
  const labels = Int16Array.from(decisions, (decision) => labelOf[decision]);
  const chances: number[] = [];
  const totals = new Float64Array(Math.max(...labelOf) + 1);
  const rivals = labels.map((label, row) => {
    totals.fill(0);
    labelOf.forEach((own, at) => (totals[own] += probabilities[row * labelOf.length + at]));
    chances.push(totals[label]);
    totals[label] = -1;
    return argmax(totals);
  });
  const sure = Math.max(DOUBTFUL.always, Math.min(DOUBTFUL.never, quantile(chances, DOUBTFUL.share, Number)));
  return {
    labels,
    rivals: rivals.map((rival, row) => (chances[row] < sure ? rival : NO_LABEL)),
    doubt: 1 - mean(chances),
  };
}

/** A model on a thread of its own, which remembers its guesses. */
export class Guesser {
  private readonly pool: Pool<SavedStage, Task, TaskResult>;
  private readonly known: WeakMap<Text['lines'], Promise<RowGuesses>> = new WeakMap();

  constructor(
    model: PipelineModel,
    private readonly labelOf: readonly number[],
    signal: AbortSignal | undefined,
  ) {
    this.pool = new Pool('predict', model.toSaved(), 1, signal);
  }

  guess({ lines }: Text): Promise<RowGuesses> {
    if (!this.known.has(lines)) this.known.set(lines, this.score(lines));
    return this.known.get(lines)!;
  }

  close(): void {
    this.pool.close();
  }

  private async score(lines: Text['lines']): Promise<RowGuesses> {
    const shard = { document: { name: 'text', lines }, continues: false };
    const [outcomes] = await this.pool.run({ shards: [{ name: 'text', shard }], reading: {} });
    for (const outcome of outcomes) {
      if ('error' in outcome) throw unpackError(outcome.error);
      if ('scores' in outcome) return guessesFrom(outcome.scores, this.labelOf);
    }
    throw new Error('The model gave no scores.');
  }
}
