// A linear-chain conditional random field (Lafferty, McCallum and Pereira, 2001) over the network's evidence.
// Its states remember which passage an interruption stands in, so that one passage can run across many pages.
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
  /** Labels × labels: the score of the second after an interruption of the first. */
  readonly resumptions: Float64Array;
  /** For each label, how much the evidence of a start or an end counts where a passage has one. */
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
    resumptions: pairs(),
    starts: each(),
    ends: each(),
  };
}

/** Brings log-odds to about the size of the other inputs, so that one learning rate suits all weights. */
const SCALE = 0.25;
/** What log-odds count for below `RULED_OUT`, where `trust` and `confusion` no longer apply. */
const TAIL_SLOPE = 0.25;

/** A line's label, and that of the passage which it is in or interrupts. */
type State = { readonly label: number; readonly host: number };

/** Each is lines × labels: what a path's probability is multiplied by for a label on a line, a start and an end. */
export type Factors = Readonly<Record<'staying' | 'starting' | 'ending', Float64Array>>;

/** How often paths are expected to have each of the factors, and to take each step. */
export type Counts = Factors & { readonly steps: Float64Array };

/** The states, and the steps that lead from one line's to the next's. */
export class Chain {
  readonly stateLabels: Int32Array;
  /** For each step: a state, plus the number of states if a passage ends there. */
  readonly from: Int32Array;
  /** Likewise, if one starts there. */
  readonly to: Int32Array;
  readonly stepFactors: Float64Array;
  /** The places of each step's weights. */
  private readonly steps: readonly { readonly transition: number; readonly resumption?: number }[];

  constructor(
    private readonly weights: ChainWeights,
    interrupting: readonly number[],
  ) {
    const labelCount = weights.bias.length;
    const hosts = [...weights.bias.keys()].filter((label) => !interrupting.includes(label));
    const states = hosts.flatMap((host) => [host, ...interrupting].map((label): State => ({ label, host })));
    const steps = states.flatMap((a, from) =>
      states.flatMap((b, to) => {
        const [isInterrupted, resumes] = [b.label !== b.host, a.label !== a.host && b.label === b.host];
        if (isInterrupted && b.host !== a.host) return [];
        const ends = a.label !== b.label && a.label !== b.host;
        const starts = a.label !== b.label && b.label !== a.host;
        return {
          from: ends ? from + states.length : from,
          to: starts ? to + states.length : to,
          transition: a.label * labelCount + b.label,
          resumption: resumes ? a.host * labelCount + b.host : undefined,
        };
      }),
    );
    this.steps = steps;
    this.stateLabels = Int32Array.from(states, ({ label }) => label);
    this.from = Int32Array.from(steps, ({ from }) => from);
    this.to = Int32Array.from(steps, ({ to }) => to);
    this.stepFactors = Float64Array.from(steps, ({ transition, resumption }) =>
      Math.exp(
        weights.transitions[transition] + (resumption === undefined ? 0 : weights.resumptions[resumption]),
      ),
    );
  }

  factorsOf({ labelCount, labels, starts, ends }: Evidence): Factors {
    const { weights } = this;
    const [staying, starting, ending] = [0, 1, 2].map(() => new Float64Array(labels.length));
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
        starting[here + label] = Math.exp(weights.starts[label] * SCALE * starts[here + label]);
        ending[here + label] = Math.exp(weights.ends[label] * SCALE * ends[here + label]);
      }
    }
    return { staying, starting, ending };
  }

  /** Given a loss's gradient by the logarithm of each factor and step, adds its gradient by the weights. */
  addGradient({ labelCount, labels, starts, ends }: Evidence, errors: Counts, gradient: ChainWeights): void {
    for (let here = 0; here < labels.length; here += labelCount) {
      for (let label = 0, at = here; label < labelCount; label++, at++) {
        const logOdds = Math.max(labels[at], RULED_OUT);
        gradient.bias[label] += errors.staying[at];
        gradient.trust[label] += errors.staying[at] * logOdds;
        gradient.starts[label] += errors.starting[at] * SCALE * starts[at];
        gradient.ends[label] += errors.ending[at] * SCALE * ends[at];
        for (let other = 0; logOdds > RULED_OUT && other < labelCount; other++)
          gradient.confusion[label * labelCount + other] +=
            errors.staying[here + other] * SCALE * (logOdds - RULED_OUT);
      }
    }
    this.steps.forEach(({ transition, resumption }, step) => {
      gradient.transitions[transition] += errors.steps[step];
      if (resumption !== undefined) gradient.resumptions[resumption] += errors.steps[step];
    });
  }
}
