// Sparse forward–backward (Pal, Sutton and McCallum, 2006): sums over the paths through the states that are in
// question. Most lines have two or three, however many labels there are.
import { NO_LABEL } from '../../../core/examples.js';
import { type Chain, type State, TAIL_SLOPE } from './chain.js';
import { type Evidence, RULED_OUT } from './evidence.js';

/** A passage that is at least this likely so far may go on, even through a line on which its label is ruled out. */
const BEAM = 1e-5;

export class Lattice {
  private readonly states: State[] = [];
  /** Where each line's states start, and the last one's end. */
  private readonly bounds: number[] = [0];
  /** For each state. A line's are scaled to sum to 1. */
  private readonly forward: number[] = [];
  /** What each line's were divided by. */
  private readonly totals: number[] = [];

  /** @param truth Keeps only the paths that agree with it. */
  constructor(
    private readonly chain: Chain,
    private readonly evidence: Evidence,
    truth?: Int32Array,
  ) {
    const { states, bounds, forward } = this;
    const hostShares = new Float64Array(chain.labelCount);
    for (let line = 0; line < evidence.labels.length / chain.labelCount; line++) {
      this.addStates(line, hostShares, truth?.[line] ?? NO_LABEL);
      let total = 0;
      for (let to = bounds[line]; to < states.length; to++) {
        let sum = line === 0 ? states[to].staying : 0;
        for (let from = bounds[Math.max(0, line - 1)]; from < bounds[line]; from++)
          sum += forward[from] * chain.stepFactor(states[from], states[to]);
        forward.push(sum);
        total += sum;
      }
      hostShares.fill(0);
      for (let at = bounds[line]; at < states.length; at++)
        hostShares[states[at].host] += forward[at] /= total;
      bounds.push(states.length);
      this.totals.push(total);
    }
  }

  /** The logarithm of the sum, over the paths, of the product of their factors. */
  logTotal(): number {
    return this.totals.reduce((sum, total) => sum + Math.log(total), 0);
  }

  /** Lines × labels. Labels that have no state fall below the beam, in the network's order. */
  logMarginals(): Float64Array {
    const { labelCount, labels } = this.evidence;
    const marginals = new Float64Array(labels.length);
    this.visit(({ line, label }, probability) => (marginals[line * labelCount + label] += probability));
    const beam = Math.log(BEAM);
    for (let at = 0; at < labels.length; at++)
      marginals[at] =
        marginals[at] > 0 ? Math.log(marginals[at]) : beam + TAIL_SLOPE * (labels[at] - RULED_OUT);
    return marginals;
  }

  /** Tells the probability of each state, and of each step, given all the lines. */
  visit(
    onState: (state: State, probability: number) => void,
    onStep?: (from: State, to: State, probability: number) => void,
  ): void {
    const { chain, states, bounds, forward, totals } = this;
    const backward = new Float64Array(states.length).fill(1, bounds[totals.length - 1]);
    for (let at = states.length - 1; at >= 0; at--) {
      const next = states[at].line + 1;
      for (let to = bounds[next]; next < totals.length && to < bounds[next + 1]; to++) {
        const onwards = (chain.stepFactor(states[at], states[to]) * backward[to]) / totals[next];
        backward[at] += onwards;
        if (onwards > 0) onStep?.(states[at], states[to], forward[at] * onwards);
      }
      onState(states[at], forward[at] * backward[at]);
    }
  }

  private addStates(line: number, hostShares: Float64Array, known: number): void {
    const { chain, evidence, states } = this;
    const { labelCount, interrupting } = chain;
    for (let label = 0; label < labelCount; label++) {
      const isInQuestion = evidence.labels[line * labelCount + label] > RULED_OUT || hostShares[label] > BEAM;
      if (known === NO_LABEL ? !isInQuestion : label !== known) continue;
      if (!interrupting.includes(label)) states.push(chain.stateOf(evidence, line, label, label));
      else
        for (let host = 0; host < labelCount; host++)
          if (line === 0 ? !interrupting.includes(host) : hostShares[host] > BEAM)
            states.push(chain.stateOf(evidence, line, label, host));
    }
  }
}
