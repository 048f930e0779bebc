// The raw peak of macro F1 on validation data is mostly noise. So the search smooths F1 along each offset, and
// moves only where the gain stands clear of its standard error.

import { argmax, sum } from '../core/arrays.js';
import { countLabels } from './label-index.js';
import { type LogScores, Ranking } from './ranking.js';
import { RunVariance, type Turn } from './runs.js';
import { Tally } from './tally.js';

/** One sweep tries shifts of an offset in steps of this size, up to `REACH` steps either way. */
const STEP = 0.025;
const REACH = 320;
const POINTS = 2 * REACH + 1;
/** Standard deviations of the smoothing, in steps. The narrow ones are for timid models, whose peaks are sharp. */
const BLURS = [20, 8, 3, 1];

/** Where to search from, and what evidence it takes to go elsewhere, in standard errors. */
interface Standards {
  /** How much of the weights each search starts by dividing out. The first is preferred. */
  readonly starts: readonly number[];
  /** The gain that it takes to move an offset at all. */
  readonly leastGain: number;
  /** The lead that it takes to prefer a later search. */
  readonly leastLead: number;
}

/** A model absorbs only part of its weights, so the first search starts halfway. */
const FOR_ROWS: Standards = { starts: [0.5, 1, 0], leastGain: 2, leastLead: 1 };
/** A model is surer of held-out passages than of new documents, where the weights' lean to rare labels still pays. */
const FOR_LINES: Standards = { starts: [0.1, 1], leastGain: 3, leastLead: 2 };

/** The standard errors taken off each gain, which stops a move where the evidence for it ends. */
const CAUTION = 0.5;
/** How many of them below the raw peak a smoothed choice may lie before the smoothing counts as too wide. */
const MOST_BLUR_LOSS = 2;

const MOST_PASSES = 5;

/** A move of one offset by each number of steps from `-REACH` to `REACH`. */
interface Sweep {
  readonly totalF1: Float64Array;
  /** The variance of the change in `totalF1` from where the offset stands. */
  readonly variance: Float64Array;
}

/** Sorts the rows into bins by the step at which they change class, then adds the bins up from the middle out. */
function sweep(ranking: Ranking, label: number, present: Tally, tunable: readonly number[]): Sweep {
  const { winners, scores, offsets } = ranking;
  const tallies = Array.from({ length: POINTS }, () => new Tally(offsets.length));
  const turns = Array.from({ length: POINTS }, (): Turn[] => []);
  const influence = present.influence(tunable);
  for (let row = 0; row < winners.length; row++) {
    const isWon = winners[row] === label;
    const steps = Math.floor(Math.abs(ranking.deficit(row, label)) / STEP) + 1;
    if (!(steps <= REACH)) continue;
    const point = isWon ? REACH - steps : REACH + steps;
    const truth = scores.labels[row];
    const turnsTo = isWon ? ranking.runnersUp[row] : label;
    tallies[point].count(truth, winners[row], -1);
    tallies[point].count(truth, turnsTo, 1);
    turns[point].push({
      run: scores.runs?.[row] ?? row,
      gain: influence(truth, turnsTo) - influence(truth, winners[row]),
    });
  }
  tallies[REACH] = present;
  const variance = new Float64Array(POINTS);
  for (const direction of [-1, 1]) {
    const soFar = new RunVariance();
    for (let point = REACH + direction; point >= 0 && point < POINTS; point += direction) {
      tallies[point].add(tallies[point - direction]);
      for (const turn of turns[point]) soFar.add(turn);
      variance[point] = soFar.value;
    }
  }
  return { totalF1: Float64Array.from(tallies, (tally) => tally.totalF1(tunable)), variance };
}

function smoothed(values: Float64Array, blur: number): Float64Array {
  const bell = Array.from({ length: 6 * blur + 1 }, (_, i) => Math.exp(-((i / blur - 3) ** 2) / 2));
  const area = sum(bell);
  return values.map((_, point) => {
    let total = 0;
    for (let i = 0; i < bell.length; i++) {
      total += bell[i] * values[Math.min(Math.max(point + i - 3 * blur, 0), POINTS - 1)];
    }
    return total / area;
  });
}

/** The best point of a sweep once it is smoothed, or its middle if no point gains more than noise would. */
function bestPoint({ totalF1, variance }: Sweep, blur: number, leastGain: number): number {
  const smooth = smoothed(totalF1, blur);
  let best = REACH;
  let bestWorth = 0;
  let isClear = false;
  // Outwards, so that of equal points the nearest wins.
  for (let distance = 1; distance <= REACH; distance++) {
    for (const point of [REACH - distance, REACH + distance]) {
      if (variance[point] === 0) continue;
      const gain = smooth[point] - smooth[REACH];
      const error = Math.sqrt(variance[point]);
      isClear ||= gain > leastGain * error;
      if (gain - CAUTION * error > bestWorth) [best, bestWorth] = [point, gain - CAUTION * error];
    }
  }
  return isClear ? best : REACH;
}

/** The standard error of the difference between two points, which comes from the rows that turn between them. */
function errorBetween({ variance }: Sweep, a: number, b: number): number {
  const onOneSide = a < REACH === b < REACH;
  return Math.sqrt(onOneSide ? Math.abs(variance[a] - variance[b]) : variance[a] + variance[b]);
}

/** The shift chosen by the widest smoothing that loses no more than noise against the raw peak. */
function bestShift(curve: Sweep, leastGain: number): number {
  const peak = argmax(curve.totalF1);
  let point = REACH;
  for (const blur of BLURS) {
    point = bestPoint(curve, blur, leastGain);
    if (curve.totalF1[peak] - curve.totalF1[point] <= MOST_BLUR_LOSS * errorBetween(curve, peak, point))
      break;
  }
  return (point - REACH) * STEP;
}

function climb(
  scores: LogScores,
  start: readonly number[],
  tunable: readonly number[],
  leastGain: number,
): Ranking {
  const ranking = new Ranking(scores, start);
  let tally = Tally.of(ranking);
  let idleTurns = 0;
  for (let turn = 0; turn < MOST_PASSES * tunable.length && idleTurns < tunable.length; turn++) {
    const label = tunable[turn % tunable.length];
    const shift = bestShift(sweep(ranking, label, tally, tunable), leastGain);
    idleTurns = shift === 0 ? idleTurns + 1 : 0;
    if (shift === 0) continue;
    ranking.shift(label, shift);
    tally = Tally.of(ranking);
  }
  return ranking;
}

function isClearlyBetter(
  challenger: Ranking,
  holder: Ranking,
  tunable: readonly number[],
  leastLead: number,
): boolean {
  const tally = Tally.of(holder);
  const influence = tally.influence(tunable);
  const variance = new RunVariance();
  holder.scores.labels.forEach((truth, row) => {
    const gain = influence(truth, challenger.winners[row]) - influence(truth, holder.winners[row]);
    if (gain !== 0) variance.add({ run: holder.scores.runs?.[row] ?? row, gain });
  });
  return (
    Tally.of(challenger).totalF1(tunable) - tally.totalF1(tunable) > leastLead * Math.sqrt(variance.value)
  );
}

/**
 * Offsets for the best macro F1, by coordinate search. Only the `tunable` classes are scored and moved; the others
 * stay `dividedOut`.
 */
export function tuneOffsets(
  scores: LogScores,
  dividedOut: readonly number[],
  tunable: readonly number[],
): number[] {
  if (tunable.length < 2) return [...dividedOut];
  // Equal offsets are the plain argmax. This level leaves the other classes as they stand to the commonest.
  const level = dividedOut[argmax(countLabels(scores.labels, dividedOut.length))];
  const { starts, leastGain, leastLead } = scores.runs ? FOR_LINES : FOR_ROWS;
  const searches = starts.map((share) => {
    const start = dividedOut.map((offset, label) =>
      tunable.includes(label) ? level + share * (offset - level) : offset,
    );
    return climb(scores, start, tunable, leastGain);
  });
  return searches.reduce((holder, challenger) =>
    isClearlyBetter(challenger, holder, tunable, leastLead) ? challenger : holder,
  ).offsets;
}
