// Sparse forward–backward (Pal, Sutton and McCallum, 2006): sums over the paths through the states that are in
// question. Most lines have two or three, however many labels there are.
import { grown } from '../../../core/arrays.js';
import { NO_LABEL } from '../../../core/examples.js';
import { type Chain, type State, TAIL_SLOPE } from './chain.js';
import { type Evidence, RULED_OUT } from './evidence.js';

/** A passage that is at least this likely so far may go on, even through a line on which its label is ruled out. */
const BEAM = 1e-5;
const USUAL_STATES = 4;

export class Lattice {
  /** All the lines' states, one line after another, by their index in the chain. */
  private states: Int32Array;
  /** Three for each: of its label, of a start and of an end. */
  private factors: Float64Array;
  /** One for each. A line's are scaled to sum to 1. */
  private forward: Float64Array;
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
    this.states = new Int32Array(USUAL_STATES * this.totals.length);
    this.factors = new Float64Array(3 * this.states.length);
    this.forward = new Float64Array(this.states.length);
    const outerShares = new Float64Array(chain.labelCount);
    for (let line = 0; line < this.totals.length; line++) {
      this.addStates(line, outerShares, truth?.[line] ?? NO_LABEL);
      this.runForward(line, outerShares);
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
    const { bounds, forward, totals } = this;
    const backward = new Float64Array(bounds[totals.length]).fill(1, bounds[totals.length - 1]);
    for (let line = totals.length - 1; line >= 0; line--) {
      const nextEnd = bounds[Math.min(line + 2, totals.length)];
      for (let from = bounds[line]; from < bounds[line + 1]; from++) {
        for (let to = bounds[line + 1]; to < nextEnd; to++) {
          const onwards = (this.factorOf(from, to) * backward[to]) / totals[line + 1];
          backward[from] += onwards;
          if (onwards > 0) onStep?.(line, this.stateAt(from), this.stateAt(to), forward[from] * onwards);
        }
        onState(line, this.stateAt(from).label, forward[from] * backward[from]);
      }
    }
  }

  private stateAt(at: number): State {
    return this.chain.states[this.states[at]];
  }

  /** Of a step, and the state that it leads to. */
  private factorOf(from: number, to: number): number {
    const { chain, factors } = this;
    return (
      factors[3 * to] *
      chain.transitionFactor(this.stateAt(from), this.stateAt(to), factors[3 * from + 2], factors[3 * to + 1])
    );
  }

  private makeRoom(size: number): void {
    if (size <= this.states.length) return;
    this.states = grown(this.states, 2 * size);
    this.factors = grown(this.factors, 3 * this.states.length);
    this.forward = grown(this.forward, this.states.length);
  }

  private addStates(line: number, outerShares: Float64Array, known: number): void {
    const { chain, evidence, bounds } = this;
    let end = bounds[line];
    this.makeRoom(end + chain.states.length);
    const { states, factors } = this;
    for (let state = 0; state < chain.states.length; state++) {
      const { label, outer } = chain.states[state];
      if (outer !== label && line > 0 && outerShares[outer] <= BEAM) continue;
      const isInQuestion =
        evidence.labels[line * chain.labelCount + label] > RULED_OUT || outerShares[label] > BEAM;
      if (known === NO_LABEL ? !isInQuestion : label !== known) continue;
      factors[3 * end] = chain.emissionFactor(evidence, line, label);
      factors[3 * end + 1] = chain.startFactor(evidence, line, label);
      factors[3 * end + 2] = chain.endFactor(evidence, line, label);
      states[end++] = state;
    }
    bounds[line + 1] = end;
  }

  /** Leaves in `outerShares` how likely each label's passage is to be going on at the line. */
  private runForward(line: number, outerShares: Float64Array): void {
    const { bounds, forward, totals } = this;
    for (let to = bounds[line]; to < bounds[line + 1]; to++) {
      if (line === 0) forward[to] = this.factors[3 * to];
      else
        for (let from = bounds[line - 1]; from < bounds[line]; from++)
          forward[to] += forward[from] * this.factorOf(from, to);
      totals[line] += forward[to];
    }
    for (let outer = 0; outer < outerShares.length; outer++) outerShares[outer] = 0;
    for (let at = bounds[line]; at < bounds[line + 1]; at++)
      outerShares[this.stateAt(at).outer] += forward[at] /= totals[line];
  }
}
