// Sparse forward–backward (Pal, Sutton and McCallum, 2006): sums over the paths through the states that are in
// question. Most lines have two or three, however many labels there are.
import { NO_LABEL } from '../../../core/examples.js';
import { type Chain, type State, TAIL_SLOPE } from './chain.js';
import { type Evidence, RULED_OUT } from './evidence.js';

/** A passage that is at least this likely so far may go on, even through a line on which its label is ruled out. */
const BEAM = 1e-5;

export class Lattice {
  /** All the lines' states, one line after another. The next four have a number for each. */
  private readonly states: State[] = [];
  private readonly labelFactors: number[] = [];
  private readonly startFactors: number[] = [];
  private readonly endFactors: number[] = [];
  /** Each line's are scaled to sum to 1. */
  private readonly forward: number[] = [];
  /** What each line's were divided by. */
  private readonly totals: Float64Array;
  /** Where each line's states start, and the last one's end. */
  private readonly bounds: Int32Array;

  /** @param truth Keeps only the paths that agree with it. */
  constructor(
    private readonly chain: Chain,
    private readonly evidence: Evidence,
    truth?: Int32Array,
  ) {
    this.totals = new Float64Array(evidence.labels.length / chain.labelCount);
    this.bounds = new Int32Array(this.totals.length + 1);
    const hostShares = new Float64Array(chain.labelCount);
    for (let line = 0; line < this.totals.length; line++) {
      this.addStates(line, hostShares, truth?.[line] ?? NO_LABEL);
      this.runForward(line, hostShares);
    }
  }

  /** The logarithm of the sum, over the paths, of the product of their factors. */
  logTotal(): number {
    return this.totals.reduce((sum, total) => sum + Math.log(total), 0);
  }

  /** Fills zeroed lines × labels. Labels that have no state fall below the beam, in the network's order. */
  writeLogMarginals(marginals: Float64Array): void {
    const { labelCount, labels } = this.evidence;
    this.runBackward((line, label, probability) => (marginals[line * labelCount + label] += probability));
    const beam = Math.log(BEAM);
    for (let at = 0; at < labels.length; at++)
      marginals[at] =
        marginals[at] > 0 ? Math.log(marginals[at]) : beam + TAIL_SLOPE * (labels[at] - RULED_OUT);
  }

  /** Tells the probability, given all the lines, of each state and of each step from it to the next line. */
  runBackward(
    onState: (line: number, label: number, probability: number) => void,
    onStep?: (line: number, from: State, to: State, probability: number) => void,
  ): void {
    const { states, bounds, forward, totals } = this;
    const backward = new Float64Array(states.length).fill(1, bounds[totals.length - 1]);
    for (let line = totals.length - 1; line >= 0; line--) {
      const nextEnd = bounds[Math.min(line + 2, totals.length)];
      for (let from = bounds[line]; from < bounds[line + 1]; from++) {
        for (let to = bounds[line + 1]; to < nextEnd; to++) {
          const onwards = (this.factorOf(from, to) * backward[to]) / totals[line + 1];
          backward[from] += onwards;
          if (onwards > 0) onStep?.(line, states[from], states[to], forward[from] * onwards);
        }
        onState(line, states[from].label, forward[from] * backward[from]);
      }
    }
  }

  /** Of a step, and the state that it leads to. */
  private factorOf(from: number, to: number): number {
    const { chain, states, labelFactors, startFactors, endFactors } = this;
    return labelFactors[to] * chain.stepFactor(states[from], states[to], endFactors[from], startFactors[to]);
  }

  private addStates(line: number, hostShares: Float64Array, known: number): void {
    const { chain, evidence } = this;
    for (let label = 0, at = line * chain.labelCount; label < chain.labelCount; label++, at++) {
      const isInQuestion = evidence.labels[at] > RULED_OUT || hostShares[label] > BEAM;
      if (known === NO_LABEL ? !isInQuestion : label !== known) continue;
      const factor = chain.labelFactor(evidence, line, label);
      const starting = chain.startFactor(evidence, line, label);
      const ending = chain.endFactor(evidence, line, label);
      for (const state of chain.states[label]) {
        if (state.host !== label && line > 0 && hostShares[state.host] <= BEAM) continue;
        this.states.push(state);
        this.labelFactors.push(factor);
        this.startFactors.push(starting);
        this.endFactors.push(ending);
      }
    }
    this.bounds[line + 1] = this.states.length;
  }

  /** Leaves in `hostShares` how likely each label's passage is to be going on at the line. */
  private runForward(line: number, hostShares: Float64Array): void {
    const { states, bounds, forward, totals } = this;
    for (let to = bounds[line]; to < states.length; to++) {
      let sum = line === 0 ? this.labelFactors[to] : 0;
      for (let from = bounds[Math.max(0, line - 1)]; from < bounds[line]; from++)
        sum += forward[from] * this.factorOf(from, to);
      forward.push(sum);
      totals[line] += sum;
    }
    for (let host = 0; host < hostShares.length; host++) hostShares[host] = 0;
    for (let at = bounds[line]; at < states.length; at++)
      hostShares[states[at].host] += forward[at] /= totals[line];
  }
}
