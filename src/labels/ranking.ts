import { pick, range } from '../core/arrays.js';
import { type Context, yieldToEventLoop } from '../core/context.js';
import { NO_LABEL } from '../core/examples.js';
import { runStartsOf } from './runs.js';

/** A model's probabilities, rows × classes, for rows that it was not trained on. */
export interface Validation {
  readonly probabilities: Float64Array;
  readonly labels: Int32Array;
  /** How much each row counts; 1 unless given. */
  readonly weights?: Float64Array;
  /** Whether the rows are lines that follow one another, and so tend to go wrong together. */
  readonly areLines?: boolean;
}

/** The log-probabilities of the rows that count, one array for each class. A probability of 0 gives −∞. */
export interface LogScores {
  readonly byClass: readonly Float64Array[];
  readonly labels: Int32Array;
  /** Above 0 and at most 1. */
  readonly weights: Float64Array;
  /** For lines, the run that each is in. */
  readonly runs?: Int32Array;
}

type Abortable = Pick<Context, 'signal'>;

export async function logScores(
  { probabilities, labels, weights = new Float64Array(labels.length).fill(1), areLines }: Validation,
  classCount: number,
  context: Abortable,
): Promise<LogScores> {
  const rows = range(0, labels.length).filter(
    (row) => labels[row] !== NO_LABEL && labels[row] < classCount && weights[row] > 0,
  );
  const byClass: Float64Array[] = [];
  for (let label = 0; label < classCount; label++) {
    const scores = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) scores[i] = Math.log(probabilities[rows[i] * classCount + label]);
    byClass.push(scores);
    await yieldToEventLoop(context);
  }
  const greatest = rows.reduce((most, row) => Math.max(most, weights[row]), 0);
  const scored = pick(labels, rows);
  return {
    byClass,
    labels: scored,
    weights: pick(weights, rows).map((weight) => weight / greatest),
    runs: areLines ? runStartsOf(scored) : undefined,
  };
}

/** For each class, the number of equally weighted rows that would say as much as its own: Kish's (Σw)² / Σw². */
export function effectiveCounts({ byClass, labels, weights }: LogScores): number[] {
  const [sums, squares] = [new Float64Array(byClass.length), new Float64Array(byClass.length)];
  labels.forEach((label, row) => {
    sums[label] += weights[row];
    squares[label] += weights[row] ** 2;
  });
  return Array.from(sums, (total, label) => Math.round(total ** 2 / squares[label] || 0));
}

/** The scores in which only one line of each run counts, since its lines go wrong together. */
export function firstOfEachRun(scores: LogScores): LogScores {
  return {
    ...scores,
    weights: scores.weights.map((weight, row) => (scores.runs?.[row] === row ? weight : 0)),
  };
}

/** Each row's two leading classes under some offsets: all it takes to see what moving one offset would do. */
export class Ranking {
  readonly winners: Int32Array;
  readonly runnersUp: Int32Array;
  private readonly winnerScores: Float64Array;
  private readonly runnerUpScores: Float64Array;

  private constructor(
    readonly scores: LogScores,
    readonly offsets: number[],
  ) {
    const rowCount = scores.labels.length;
    this.winners = new Int32Array(rowCount);
    this.runnersUp = new Int32Array(rowCount);
    this.winnerScores = new Float64Array(rowCount).fill(-Infinity);
    this.runnerUpScores = new Float64Array(rowCount).fill(-Infinity);
  }

  static async of(scores: LogScores, offsets: readonly number[], context: Abortable): Promise<Ranking> {
    const ranking = new Ranking(scores, [...offsets]);
    for (let label = 0; label < offsets.length; label++) {
      for (let row = 0; row < scores.labels.length; row++) ranking.enter(row, label);
      await yieldToEventLoop(context);
    }
    return ranking;
  }

  /** How far the offset of `label` must rise for it to win a row; negative where it wins already. */
  deficit(row: number, label: number): number {
    const rivalScore = this.winners[row] === label ? this.runnerUpScores[row] : this.winnerScores[row];
    return rivalScore - this.scores.byClass[label][row] - this.offsets[label];
  }

  shift(label: number, amount: number): void {
    const offset = (this.offsets[label] += amount);
    const scores = this.scores.byClass[label];
    for (let row = 0; row < scores.length; row++) {
      const wasLeading = this.winners[row] === label || this.runnersUp[row] === label;
      if (wasLeading || scores[row] + offset > this.runnerUpScores[row]) this.rankAfresh(row);
    }
  }

  private rankAfresh(row: number): void {
    this.winners[row] = this.runnersUp[row] = 0;
    this.winnerScores[row] = this.runnerUpScores[row] = -Infinity;
    for (let label = 0; label < this.offsets.length; label++) this.enter(row, label);
  }

  /** Lets a class compete for a row. Of equals, the one entered first leads. */
  private enter(row: number, label: number): void {
    const score = this.scores.byClass[label][row] + this.offsets[label];
    if (score > this.winnerScores[row]) {
      this.runnersUp[row] = this.winners[row];
      this.runnerUpScores[row] = this.winnerScores[row];
      this.winners[row] = label;
      this.winnerScores[row] = score;
    } else if (score > this.runnerUpScores[row]) {
      this.runnersUp[row] = label;
      this.runnerUpScores[row] = score;
    }
  }
}
