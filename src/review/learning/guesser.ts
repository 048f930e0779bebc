import { Pool } from '../../compute/threads/pool.js';
import { mean, sum } from '../../core/arrays.js';
import { rivalOf, uncalibratedThreshold } from '../../core/doubt.js';
import { unpackError } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import type { Decided } from '../../formats/predictions.js';
import { sectionsOf } from '../../formats/text/sections.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import type { SavedStage } from '../../pipeline/stage.js';
import type { Task, TaskResult } from '../../workflow/execution/tasks.js';
import type { Question } from '../../workflow/explanation/explain-line.js';
import type { Explanation } from '../../workflow/explanation/explanation.js';
import type { Text } from '../documents/text.js';
import type { GuessReasons } from '../protocol.js';

/** For each row, as `Guesses` has them. */
export interface RowGuesses {
  readonly labels: Int16Array;
  readonly rivals: Int16Array;
  /** The share of the rows that the model expects to have wrong. */
  readonly doubt: number;
  /** By the review's labels, up to the last that the model has. */
  readonly scores: Decided;
}

/** @param labelOf The review's label for each of the model's. Several may have the same. */
export function guessesFrom(
  { probabilities, decisions, entryStarts }: Decided,
  labelOf: readonly number[],
): RowGuesses {
  const labels = Int16Array.from(decisions, (decision) => labelOf[decision]);
  const chances: number[] = [];
  const width = Math.max(...labelOf) + 1;
  const folded = new Float64Array(labels.length * width);
  const rivals = labels.map((label, row) => {
    const totals = folded.subarray(row * width, (row + 1) * width);
    labelOf.forEach((own, at) => (totals[own] += probabilities[row * labelOf.length + at]));
    chances.push(totals[label]);
    return rivalOf(totals, label);
  });
  const sure = uncalibratedThreshold(chances);
  return {
    labels,
    rivals: rivals.map((rival, row) => (chances[row] < sure ? rival : NO_LABEL)),
    doubt: 1 - mean(chances),
    scores: { probabilities: folded, decisions: Int32Array.from(labels), entryStarts },
  };
}

/** A model on a thread of its own, which remembers its guesses. */
export class Guesser {
  private readonly pool: Pool<SavedStage, Task, TaskResult>;
  /** Started when it is first asked, and apart, so that a person does not wait for the guesses at other documents. */
  private explainer?: Pool<SavedStage, Question, Explanation>;
  private readonly known: WeakMap<Text['lines'], Promise<RowGuesses>> = new WeakMap();

  constructor(
    private readonly model: PipelineModel,
    private readonly labelOf: readonly number[],
    private readonly signal: AbortSignal | undefined,
  ) {
    this.pool = new Pool('predict', model.toSaved(), 1, signal);
  }

  guess({ lines }: Text): Promise<RowGuesses> {
    if (!this.known.has(lines)) this.known.set(lines, this.score(lines));
    return this.known.get(lines)!;
  }

  async explain({ lines, rows }: Text, row: number): Promise<Omit<GuessReasons, 'edition'>> {
    const [{ model, labelOf }, line] = [this, rows[row] + 1];
    const { document } = sectionsOf({ name: 'text', lines }).findLast(
      ({ document: { firstLine = 1 } }) => firstLine <= line,
    )!;
    if (this.explainer?.isClosed !== false)
      this.explainer = new Pool('review-explaining', model.toSaved(), 1, this.signal);
    const {
      label: name,
      probabilities,
      reasons,
    } = await this.explainer.run({ document, line, folding: labelOf });
    const label = labelOf[model.labels.indexOf(name)];
    const folded = model.labels.filter((_, at) => labelOf[at] === label);
    return { label, probability: sum(folded.map((each) => probabilities[each])), reasons };
  }

  close(): void {
    this.pool.close();
    this.explainer?.close();
  }

  /** A long document is scored in the sections that `predict` has. */
  private async score(lines: Text['lines']): Promise<RowGuesses> {
    const shards = sectionsOf({ name: 'text', lines }).map((shard) => ({ name: 'text', shard }));
    const scores = (await this.pool.run({ shards, reading: {} })).flat().flatMap((outcome) => {
      if ('error' in outcome) throw unpackError(outcome.error);
      return 'scores' in outcome ? outcome.scores : [];
    });
    const joined = (name: keyof Decided): number[] => scores.flatMap((each) => [...(each[name] ?? [])]);
    const decided = {
      probabilities: Float64Array.from(joined('probabilities')),
      decisions: Int32Array.from(joined('decisions')),
      entryStarts: scores[0]?.entryStarts && Float64Array.from(joined('entryStarts')),
    };
    return guessesFrom(decided, this.labelOf);
  }
}
