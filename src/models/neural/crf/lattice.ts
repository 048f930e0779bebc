// The forward–backward algorithm: sums over all the paths through a chain's states.
import type { Chain, Counts, Factors } from './chain.js';

export class Lattice {
  /** The logarithm of the sum, over all paths, of the product of their factors. */
  readonly logTotal: number = 0;
  /** Lines × states. Each line's are scaled to sum to 1. */
  private readonly forward: Float64Array;
  /** What each line's were divided by. */
  private readonly totals: Float64Array;

  constructor(
    private readonly chain: Chain,
    private readonly factors: Factors,
    private readonly labelCount: number,
  ) {
    const { stateLabels, from, to, stepFactors } = chain;
    const { staying, starting, ending } = factors;
    const states = stateLabels.length;
    const totals = (this.totals = new Float64Array(staying.length / labelCount));
    const forward = (this.forward = new Float64Array(totals.length * states));
    // Each has the states twice: as they are, and with the end or the start of a passage.
    const [leaving, arriving] = [
      new Float64Array(2 * states),
      new Float64Array(2 * states).fill(1, 0, states),
    ];
    for (let line = 0; line < totals.length; line++) {
      let total = 0;
      for (let state = 0; state < states; state++) {
        const at = line * labelCount + stateLabels[state];
        total += leaving[state] = staying[at] * (arriving[state] + arriving[states + state] * starting[at]);
      }
      for (let state = 0; state < states; state++) {
        forward[line * states + state] = leaving[state] /= total;
        leaving[states + state] = leaving[state] * ending[line * labelCount + stateLabels[state]];
      }
      this.logTotal += Math.log((totals[line] = total));
      arriving.fill(0);
      for (let step = 0; step < from.length; step++)
        arriving[to[step]] += leaving[from[step]] * stepFactors[step];
    }
  }

  /** Lines × labels: the probability of each label on each line, given all the lines. */
  marginals(): Float64Array {
    const marginals = new Float64Array(this.factors.staying.length);
    this.runBackward(marginals);
    return marginals;
  }

  /** Adds `sign` times what the paths are expected to have. */
  addCounts(counts: Counts, sign: number): void {
    this.runBackward(counts.staying, counts, sign);
  }

  private runBackward(marginals: Float64Array, counts?: Counts, sign: number = 1): void {
    const { labelCount, forward, totals } = this;
    const { stateLabels, from, to, stepFactors } = this.chain;
    const { staying, starting, ending } = this.factors;
    const states = stateLabels.length;
    const [leaving, arriving] = [
      new Float64Array(2 * states).fill(sign, 0, states),
      new Float64Array(2 * states),
    ];
    for (let line = totals.length - 1; line >= 0; line--) {
      if (counts) this.countSteps(line, arriving, counts);
      for (let state = 0; state < states; state++) {
        const at = line * labelCount + stateLabels[state];
        const ifEnding = leaving[states + state] * ending[at];
        marginals[at] += forward[line * states + state] * (leaving[state] + ifEnding);
        arriving[state] = (staying[at] * (leaving[state] + ifEnding)) / totals[line];
        arriving[states + state] = arriving[state] * starting[at];
      }
      leaving.fill(0);
      for (let step = 0; step < from.length; step++)
        leaving[from[step]] += arriving[to[step]] * stepFactors[step];
    }
  }

  /** Counts the steps from a line to the next, for which `arriving` sums over all that follows. */
  private countSteps(line: number, arriving: Float64Array, counts: Counts): void {
    const { labelCount, forward } = this;
    const { stateLabels, from, to, stepFactors } = this.chain;
    const states = stateLabels.length;
    for (let step = 0; line + 1 < this.totals.length && step < from.length; step++) {
      const ends = from[step] >= states;
      const state = ends ? from[step] - states : from[step];
      const at = line * labelCount + stateLabels[state];
      const count =
        forward[line * states + state] *
        (ends ? this.factors.ending[at] : 1) *
        stepFactors[step] *
        arriving[to[step]];
      counts.steps[step] += count;
      if (ends) counts.ending[at] += count;
      if (to[step] >= states)
        counts.starting[(line + 1) * labelCount + stateLabels[to[step] - states]] += count;
    }
  }
}
