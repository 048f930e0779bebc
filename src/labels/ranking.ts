import { NO_LABEL } from '../core/examples.js';
import { runsOf } from './runs.js';

/** A model's probabilities, rows × classes, for rows that it was not trained on. */
export interface Validation {
  readonly probabilities: Float64Array;
  readonly labels: Int32Array;
  /** Whether the rows are lines that follow one another, and so tend to go wrong together. */
  readonly areLines?: boolean;
}

/** The labelled rows' log-probabilities, one array for each class. A probability of 0 gives −∞. */
export interface LogScores {
  readonly byClass: readonly Float64Array[];
  readonly labels: Int32Array;
  /** For lines, the run that each is in. */
  readonly runs?: Int32Array;
}

export function logScores({ probabilities, labels, areLines }: Validation, classCount: number): LogScores {
  const isScored = (label: number): boolean => label !== NO_LABEL && label < classCount;
  const scored = labels.filter(isScored);
  const byClass = Array.from({ length: classCount }, () => new Float64Array(scored.length));
  for (let row = 0, next = 0; row < labels.length; row++) {
    if (!isScored(labels[row])) continue;
    for (let label = 0; label < classCount; label++) {
      byClass[label][next] = Math.log(probabilities[row * classCount + label]);
    }
    next++;
  }
  return { byClass, labels: scored, runs: areLines ? runsOf(scored) : undefined };
}

/** Each row's two leading classes under some offsets: all it takes to see what moving one offset would do. */
export class Ranking {
  readonly offsets: number[];
  readonly winners: Int32Array;
  readonly runnersUp: Int32Array;
  private readonly winnerScores: Float64Array;
  private readonly runnerUpScores: Float64Array;

  constructor(
    readonly scores: LogScores,
    offsets: readonly number[],
  ) {
    const rowCount = scores.labels.length;
    this.offsets = [...offsets];
    this.winners = new Int32Array(rowCount);
    this.runnersUp = new Int32Array(rowCount);
    this.winnerScores = new Float64Array(rowCount);
    this.runnerUpScores = new Float64Array(rowCount);
    for (let row = 0; row < rowCount; row++) this.rank(row);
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
      if (wasLeading || scores[row] + offset > this.runnerUpScores[row]) this.rank(row);
    }
  }

  private rank(row: number): void {
    const { offsets, scores } = this;
    let winner = 0;
    let runnerUp = 0;
    let winnerScore = -Infinity;
    let runnerUpScore = -Infinity;
    for (let label = 0; label < offsets.length; label++) {
      const score = scores.byClass[label][row] + offsets[label];
      if (score > winnerScore) {
        runnerUp = winner;
        runnerUpScore = winnerScore;
        winner = label;
        winnerScore = score;
      } else if (score > runnerUpScore) {
        runnerUp = label;
        runnerUpScore = score;
      }
    }
    this.winners[row] = winner;
    this.runnersUp[row] = runnerUp;
    this.winnerScores[row] = winnerScore;
    this.runnerUpScores[row] = runnerUpScore;
  }
}
