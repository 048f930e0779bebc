// A linear-chain conditional random field (Lafferty, McCallum and Pereira, 2001) over the network's evidence.
import { type Evidence, RULED_OUT } from './evidence.js';

/** All are 0 in a chain that leaves the order of each line's labels as it is. */
export type ChainWeights = {
  /** For each label. */
  readonly bias: Float64Array;
  /** For each label, how much more the network's log-odds count than they claim. */
  readonly trust: Float64Array;
  /** Labels × labels: what evidence for the first says of the second. */
  readonly confusion: Float64Array;
  /** Labels × labels: the score of the second on the line after the first. */
  readonly transitions: Float64Array;
  /** For each label, how much the evidence of a start or an end counts where the label changes. */
  readonly starts: Float64Array;
  readonly ends: Float64Array;
};

export function neutralChain(labelCount: number): ChainWeights {
  const [each, pairs] = [1, labelCount].map((rows) => () => new Float64Array(rows * labelCount));
  return {
    bias: each(),
    trust: each(),
    confusion: pairs(),
    transitions: pairs(),
    starts: each(),
    ends: each(),
  };
}

/** Brings log-odds to about the size of the other inputs, so that one learning rate suits all weights. */
const SCALE = 0.25;
/** What log-odds count for below `RULED_OUT`, where `trust` and `confusion` no longer apply. */
const TAIL_SLOPE = 0.25;

/** The forward–backward algorithm over one run of lines. Its arrays are lines × labels. */
export class Lattice {
  /** The factors of a path's probability: of a label on a line, of entering it there, and of leaving it there. */
  private readonly staying: Float64Array;
  private readonly entering: Float64Array;
  private readonly leaving: Float64Array;
  private readonly transitions: Float64Array;
  /** Each line's are scaled to sum to 1. */
  private readonly forward: Float64Array;
  /** Scaled so that their products with `forward` are probabilities. */
  private readonly backward: Float64Array;
  private readonly totals: Float64Array;

  constructor(
    weights: ChainWeights,
    private readonly evidence: Evidence,
  ) {
    const { labelCount, labels } = evidence;
    [this.staying, this.entering, this.leaving, this.forward, this.backward] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(labels.length),
    );
    this.totals = new Float64Array(labels.length / labelCount);
    this.transitions = weights.transitions.map(Math.exp);
    this.weigh(weights);
    this.runForward();
    this.runBackward();
  }

  /** The probability of each label on each line, given all the lines. */
  marginals(): Float64Array {
    const { forward, backward } = this;
    const marginals = new Float64Array(forward.length);
    for (let at = 0; at < forward.length; at++) marginals[at] = forward[at] * backward[at];
    return marginals;
  }

  /** Adds the gradient of the negative log-likelihood of `truth`: what the chain expects, less what it finds. */
  addGradient(truth: Int32Array, gradient: ChainWeights): void {
    const { labelCount, labels, starts, ends } = this.evidence;
    const { forward, backward, staying, entering, leaving, transitions, totals } = this;
    const errors = this.marginals();
    for (let line = 0, here = 0; line < truth.length; line++, here += labelCount) {
      errors[here + truth[line]]--;
      for (let label = 0; label < labelCount; label++) {
        const logOdds = Math.max(labels[here + label], RULED_OUT);
        gradient.bias[label] += errors[here + label];
        gradient.trust[label] += errors[here + label] * logOdds;
        for (let other = 0; logOdds > RULED_OUT && other < labelCount; other++)
          gradient.confusion[label * labelCount + other] +=
            errors[here + other] * SCALE * (logOdds - RULED_OUT);
      }
      const before = here - labelCount;
      for (let to = 0; line > 0 && to < labelCount; to++) {
        const onwards = (staying[here + to] * backward[here + to]) / totals[line];
        for (let from = 0; from < labelCount; from++) {
          const change = from === to ? 1 : leaving[before + from] * entering[here + to];
          const expected = forward[before + from] * transitions[from * labelCount + to] * change * onwards;
          const error = expected - Number(from === truth[line - 1] && to === truth[line]);
          gradient.transitions[from * labelCount + to] += error;
          if (from === to) continue;
          gradient.starts[to] += error * SCALE * starts[here + to];
          gradient.ends[from] += error * SCALE * ends[before + from];
        }
      }
    }
  }

  private weigh(weights: ChainWeights): void {
    const { labelCount, labels, starts, ends } = this.evidence;
    const { staying, entering, leaving } = this;
    for (let here = 0; here < labels.length; here += labelCount) {
      for (let label = 0; label < labelCount; label++) {
        const logOdds = Math.max(labels[here + label], RULED_OUT);
        const tail = TAIL_SLOPE * (labels[here + label] - logOdds);
        staying[here + label] += weights.bias[label] + (1 + weights.trust[label]) * logOdds + tail;
        for (let other = 0; logOdds > RULED_OUT && other < labelCount; other++)
          staying[here + other] +=
            weights.confusion[label * labelCount + other] * SCALE * (logOdds - RULED_OUT);
      }
      for (let label = 0; label < labelCount; label++) {
        staying[here + label] = Math.exp(staying[here + label]);
        entering[here + label] = Math.exp(weights.starts[label] * SCALE * starts[here + label]);
        leaving[here + label] = Math.exp(weights.ends[label] * SCALE * ends[here + label]);
      }
    }
  }

  private runForward(): void {
    const { labelCount } = this.evidence;
    const { forward, staying, entering, leaving, transitions, totals } = this;
    const left = new Float64Array(labelCount);
    for (let line = 0, here = 0; line < totals.length; line++, here += labelCount) {
      let total = 0;
      for (let to = 0; to < labelCount; to++) {
        let changed = 0;
        for (let from = 0; from < labelCount; from++)
          if (from !== to) changed += left[from] * transitions[from * labelCount + to];
        const kept = line === 0 ? 1 : forward[here - labelCount + to] * transitions[to * labelCount + to];
        total += forward[here + to] = staying[here + to] * (kept + changed * entering[here + to]);
      }
      totals[line] = total;
      for (let label = 0; label < labelCount; label++)
        left[label] = (forward[here + label] /= total) * leaving[here + label];
    }
  }

  private runBackward(): void {
    const { labelCount } = this.evidence;
    const { backward, staying, entering, leaving, transitions, totals } = this;
    const [kept, entered] = [new Float64Array(labelCount), new Float64Array(labelCount)];
    backward.fill(1, -labelCount);
    for (let line = totals.length - 1, here = line * labelCount; line > 0; line--, here -= labelCount) {
      for (let to = 0; to < labelCount; to++) {
        kept[to] = (staying[here + to] * backward[here + to]) / totals[line];
        entered[to] = kept[to] * entering[here + to];
      }
      for (let from = 0, before = here - labelCount; from < labelCount; from++) {
        let changed = 0;
        for (let to = 0; to < labelCount; to++)
          if (from !== to) changed += transitions[from * labelCount + to] * entered[to];
        backward[before + from] =
          transitions[from * labelCount + from] * kept[from] + leaving[before + from] * changed;
      }
    }
  }
}
