// The forward–backward algorithm: sums over all the paths through a chain's states.
// Its vectors have each state twice: as it is, and with the end or the start of a passage.
import type { Chain, Counts, Factors } from './chain.js';
import type { Carriers } from './steps.js';

export class Lattice {
  /** Lines × states. Each line's are scaled to sum to 1. */
  private readonly forward: Float64Array;
  /** What each line's were multiplied by. */
  private readonly scales: Float64Array;
  /** How many of the states each line can be in. */
  private readonly widths: Int32Array;

  constructor(
    private readonly chain: Chain,
    private readonly factors: Factors,
    private readonly labelCount: number,
  ) {
    this.scales = new Float64Array(factors.staying.length / labelCount);
    this.forward = new Float64Array(this.scales.length * chain.stateLabels.length);
    this.widths = new Int32Array(this.scales.length).fill(chain.hostCount);
    for (const label of chain.interrupting)
      for (let line = 0; line < this.widths.length; line++)
        if (factors.staying[line * labelCount + label] > 0) this.widths[line] = chain.stateLabels.length;
    this.runForward();
  }

  /** The logarithm of the sum, over all paths, of the product of their factors. */
  logTotal(): number {
    return this.scales.reduce((total, scale) => total - Math.log(scale), 0);
  }

  /** Adds, to lines × labels, the probability of each label on each line given all the lines. */
  addMarginals(marginals: Float64Array): void {
    this.runBackward(marginals, 1);
  }

  /** Adds `sign` times what the paths are expected to have. */
  addCounts(counts: Counts, sign: number): void {
    this.runBackward(counts.staying, sign, counts);
  }

  /** Carries `vector` from a line to its neighbour. What an earlier, wider line left in it goes first. */
  private carry(way: keyof Carriers, line: number, vector: Float64Array, result: Float64Array): void {
    const { widths, chain } = this;
    const [step, states] = [way === 'forwards' ? 1 : -1, chain.stateLabels.length];
    if (widths[line - step] > widths[line])
      vector.fill(0, widths[line], states).fill(0, states + widths[line]);
    const isNarrow = widths[line] < states && widths[line + step] < states;
    (isNarrow ? chain.hostSteps : chain.allSteps)[way].carry(vector, result);
  }

  private runForward(): void {
    const { labelCount, forward, scales, widths } = this;
    const { stateLabels } = this.chain;
    const { staying, starting, ending } = this.factors;
    const states = stateLabels.length;
    const [leaving, arriving] = [
      new Float64Array(2 * states),
      new Float64Array(2 * states).fill(1, 0, states),
    ];
    for (let line = 0, here = 0; line < scales.length; line++, here += labelCount) {
      let total = 0;
      for (let state = 0; state < widths[line]; state++) {
        const at = here + stateLabels[state];
        total += leaving[state] = staying[at] * (arriving[state] + arriving[states + state] * starting[at]);
      }
      const scale = (scales[line] = 1 / total);
      for (let state = 0; state < widths[line]; state++) {
        const share = (forward[line * states + state] = leaving[state] *= scale);
        leaving[states + state] = share * ending[here + stateLabels[state]];
      }
      this.carry('forwards', line, leaving, arriving);
    }
  }

  private runBackward(marginals: Float64Array, sign: number, counts?: Counts): void {
    const { labelCount, forward, scales, widths } = this;
    const { stateLabels } = this.chain;
    const { staying, starting, ending } = this.factors;
    const states = stateLabels.length;
    const [leaving, arriving] = [
      new Float64Array(2 * states).fill(sign, 0, states),
      new Float64Array(2 * states),
    ];
    for (let line = scales.length - 1, here = line * labelCount; line >= 0; line--, here -= labelCount) {
      if (counts && line + 1 < scales.length) this.countSteps(line, arriving, counts);
      for (let state = 0; state < widths[line]; state++) {
        const at = here + stateLabels[state];
        const onwards = leaving[state] + leaving[states + state] * ending[at];
        marginals[at] += forward[line * states + state] * onwards;
        arriving[states + state] = (arriving[state] = staying[at] * onwards * scales[line]) * starting[at];
      }
      this.carry('backwards', line, arriving, leaving);
    }
  }

  /** Counts the steps from a line to the next, for which `arriving` sums over all that follows. */
  private countSteps(line: number, arriving: Float64Array, counts: Counts): void {
    const { labelCount, forward } = this;
    const { stateLabels, steps } = this.chain;
    const states = stateLabels.length;
    for (let step = 0; step < steps.length; step++) {
      const { from, to, factor } = steps[step];
      const state = from < states ? from : from - states;
      if (forward[line * states + state] === 0) continue;
      const at = line * labelCount + stateLabels[state];
      const count =
        forward[line * states + state] *
        (from < states ? 1 : this.factors.ending[at]) *
        factor *
        arriving[to];
      counts.steps[step] += count;
      if (from >= states) counts.ending[at] += count;
      if (to >= states) counts.starting[(line + 1) * labelCount + stateLabels[to - states]] += count;
    }
  }
}
