// Coordinate ascent on macro F1. Its raw peak on validation data is mostly noise, so the search leaves the plain argmax
// only where the gain stands clear of its standard error.

import { type Context, yieldToEventLoop } from '../core/context.js';
import { type LogScores, Ranking } from './ranking.js';
import { RunVariance } from './runs.js';

/** The grid on which an offset moves, in log-odds. A step changes the odds by 2.5%. */
const GRID_STEP = 0.025;
/** One move goes at most this many steps: a factor of 3,000 in the odds, more than the widest default class weights. */
const MOST_STEPS = 320;
/** A curve has a point for each step either way, and in the middle one for staying put. */
const STAY = MOST_STEPS;
const POINT_COUNT = 2 * MOST_STEPS + 1;

/** The search ends when no offset moves. It also ends after this many passes. */
const MOST_PASSES = 5;

/** The gain, in standard errors, that it takes to move an offset or to prefer the second start. */
const Z_FOR_ROWS = 2;
/** A model is surer of held-out blocks than of new documents, where the weights' lean to rare labels still pays. */
const Z_FOR_LINES = 3;

/** The weighted counts behind each class's F1. Changing a prediction takes the same time however many classes there are. */
class F1Counts {
  private constructor(
    /** 1 for each class whose F1 counts, all of which have a true row. */
    private readonly isScored: Uint8Array,
    private readonly hits: Float64Array,
    /** True rows plus predicted rows: the denominator of F1. */
    private readonly sizes: Float64Array,
  ) {}

  static of({ scores: { labels, weights }, winners, offsets }: Ranking, scored: readonly number[]): F1Counts {
    const { length } = offsets;
    const counts = new F1Counts(new Uint8Array(length), new Float64Array(length), new Float64Array(length));
    for (const label of scored) counts.isScored[label] = 1;
    for (let row = 0; row < winners.length; row++) {
      counts.sizes[labels[row]] += weights[row];
      counts.sizes[winners[row]] += weights[row];
      if (winners[row] === labels[row]) counts.hits[labels[row]] += weights[row];
    }
    return counts;
  }

  copy(): F1Counts {
    return new F1Counts(this.isScored, this.hits.slice(), this.sizes.slice());
  }

  /** The sum of the scored classes' F1. */
  get totalF1(): number {
    return this.hits.reduce((total, _, label) => total + this.f1(label), 0);
  }

  /** Counts a prediction, or with a negative weight takes one back. Gives the change in `totalF1`. */
  count(truth: number, predicted: number, weight: number): number {
    const before = this.f1(predicted);
    this.sizes[predicted] += weight;
    if (predicted === truth) this.hits[truth] += weight;
    return this.f1(predicted) - before;
  }

  /** What a prediction of weight 1 adds to `totalF1`, to first order. The squares of changes in it sum to a variance. */
  influence(truth: number, predicted: number): number {
    if (!this.isScored[predicted]) return 0;
    return ((truth === predicted ? 2 : 0) - this.f1(predicted)) / this.sizes[predicted];
  }

  private f1(label: number): number {
    return this.isScored[label] ? (2 * this.hits[label]) / this.sizes[label] : 0;
  }
}

/** For each point on the grid of one offset, the gain in total F1 over `STAY`, and the variance of that gain. */
interface GainCurve {
  readonly gains: Float64Array;
  readonly variances: Float64Array;
}

/** Sorts the rows by the point at which they change class, then changes them from the middle outwards. */
function gainCurve(ranking: Ranking, label: number, present: F1Counts): GainCurve {
  const { winners, runnersUp, scores } = ranking;
  const rowsAt = new Array<number[] | undefined>(POINT_COUNT);
  for (let row = 0; row < winners.length; row++) {
    const steps = Math.floor(Math.abs(ranking.deficit(row, label)) / GRID_STEP) + 1;
    if (steps <= MOST_STEPS) (rowsAt[winners[row] === label ? STAY - steps : STAY + steps] ??= []).push(row);
  }
  const [gains, variances] = [new Float64Array(POINT_COUNT), new Float64Array(POINT_COUNT)];
  for (const direction of [-1, 1]) {
    const [counts, variance] = [present.copy(), new RunVariance(scores.runs)];
    for (let point = STAY + direction, gain = 0; point >= 0 && point < POINT_COUNT; point += direction) {
      for (const row of rowsAt[point] ?? []) {
        const truth = scores.labels[row];
        const weight = scores.weights[row];
        const to = direction < 0 ? runnersUp[row] : label;
        gain += counts.count(truth, winners[row], -weight) + counts.count(truth, to, weight);
        variance.add(row, weight * (present.influence(truth, to) - present.influence(truth, winners[row])));
      }
      gains[point] = gain;
      variances[point] = variance.value;
    }
  }
  return { gains, variances };
}

/** The shift to the middle of the highest stretch of the curve, or 0 if no point gains more than noise would. */
function bestShift({ gains, variances }: GainCurve, zToMove: number): number {
  let best = STAY;
  let isClear = false;
  // Outwards, so that of equal points the nearest wins.
  for (let steps = 1; steps <= MOST_STEPS; steps++) {
    for (const point of [STAY - steps, STAY + steps]) {
      isClear ||= variances[point] > 0 && gains[point] > zToMove * Math.sqrt(variances[point]);
      if (gains[point] > gains[best]) best = point;
    }
  }
  if (!isClear) return 0;
  // At the very edge of a level stretch, new rows like the last one won would be lost half the time.
  let far = best;
  const outwards = Math.sign(best - STAY);
  while (gains[far + outwards] === gains[best]) far += outwards;
  return ((best + far) / 2 - STAY) * GRID_STEP;
}

/** Moves the offsets of `ranking` in turn. */
async function ascend(
  ranking: Ranking,
  tunable: readonly number[],
  zToMove: number,
  context: Pick<Context, 'signal'>,
): Promise<void> {
  let counts = F1Counts.of(ranking, tunable);
  let idleTurns = 0;
  for (let turn = 0; turn < MOST_PASSES * tunable.length && idleTurns < tunable.length; turn++) {
    await yieldToEventLoop(context);
    const label = tunable[turn % tunable.length];
    const shift = bestShift(gainCurve(ranking, label, counts), zToMove);
    idleTurns = shift === 0 ? idleTurns + 1 : 0;
    if (shift === 0) continue;
    ranking.shift(label, shift);
    counts = F1Counts.of(ranking, tunable);
  }
}

function isClearlyBetter(challenger: Ranking, holder: Ranking, z: number): boolean {
  const { labels, weights, runs } = holder.scores;
  const present = [...new Set(labels)];
  const counts = F1Counts.of(holder, present);
  const variance = new RunVariance(runs);
  labels.forEach((truth, row) => {
    const change =
      counts.influence(truth, challenger.winners[row]) - counts.influence(truth, holder.winners[row]);
    variance.add(row, weights[row] * change);
  });
  return F1Counts.of(challenger, present).totalF1 - counts.totalF1 > z * Math.sqrt(variance.value);
}

/**
 * Offsets for the best macro F1, searched from the plain argmax and from the class weights `dividedOut`. Only the
 * `tunable` classes are moved. One pass takes time in proportion to rows × classes.
 */
export async function tuneOffsets(
  scores: LogScores,
  dividedOut: readonly number[],
  tunable: readonly number[],
  context: Pick<Context, 'signal'>,
): Promise<number[]> {
  const z = scores.runs ? Z_FOR_LINES : Z_FOR_ROWS;
  const searchFrom = async (start: readonly number[]): Promise<Ranking> => {
    const ranking = await Ranking.of(scores, start, context);
    if (tunable.length > 1) await ascend(ranking, tunable, z, context);
    return ranking;
  };
  const [plain, unweighted] = [await searchFrom(dividedOut.map(() => 0)), await searchFrom(dividedOut)];
  return (isClearlyBetter(unweighted, plain, z) ? unweighted : plain).offsets;
}
