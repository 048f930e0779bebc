// A linear-chain conditional random field (Lafferty, McCallum and Pereira, 2001) over the network's evidence.
// Its states remember which passage an interruption stands in, so that one passage can run across many pages.
import { range } from '../../../core/arrays.js';
import { BOUNDARY_UNIT, type Evidence, SUREST_BOUNDARY, RULED_OUT } from './evidence.js';
import { type Carriers, carriersOf, type Step } from './steps.js';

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

const BOUNDARY_SCALE = SCALE * BOUNDARY_UNIT;

/** For each label, the factor of a start or an end at each size of its evidence. */
function boundaryTables(weights: Float64Array): Float64Array[] {
  const sizes = Float64Array.from(range(-SUREST_BOUNDARY, SUREST_BOUNDARY + 1));
  return Array.from(weights, (weight) => sizes.map((size) => Math.exp(weight * BOUNDARY_SCALE * size)));
}

function lookUp(sizes: Int8Array, tables: readonly Float64Array[]): Float64Array {
  const factors = new Float64Array(sizes.length);
  for (let at = 0; at < sizes.length;)
    for (let label = 0; label < tables.length; label++, at++)
      factors[at] = tables[label][SUREST_BOUNDARY + sizes[at]];
  return factors;
}

/** The states, and the steps that lead from one line's to the next's. */
export class Chain {
  /** The first `hostCount` interrupt nothing. */
  readonly stateLabels: Int32Array;
  readonly hostCount: number;
  /** A step's `from` is a state, plus the number of states if a passage ends there. Likewise `to`, if one starts. */
  readonly steps: readonly (Step & { readonly transition: number; readonly resumption?: number })[];
  readonly allSteps: Carriers;
  /** Those between states that interrupt nothing, which are all that most lines need. */
  readonly hostSteps: Carriers;
  private readonly startTables: readonly Float64Array[];
  private readonly endTables: readonly Float64Array[];

  constructor(
    private readonly weights: ChainWeights,
    readonly interrupting: readonly number[],
  ) {
    const labelCount = weights.bias.length;
    const hosts = [...weights.bias.keys()].filter((label) => !interrupting.includes(label));
    const states = [undefined, ...interrupting].flatMap((label) =>
      hosts.map((host): State => ({ label: label ?? host, host })),
    );
    this.steps = states.flatMap((a, from) =>
      states.flatMap((b, to) => {
        const [isInterrupted, resumes] = [b.label !== b.host, a.label !== a.host && b.label === b.host];
        if (isInterrupted && b.host !== a.host) return [];
        const ends = a.label !== b.label && a.label !== b.host;
        const starts = a.label !== b.label && b.label !== a.host;
        const transition = a.label * labelCount + b.label;
        const resumption = resumes ? a.host * labelCount + b.host : undefined;
        return {
          from: ends ? from + states.length : from,
          to: starts ? to + states.length : to,
          factor: Math.exp(
            weights.transitions[transition] + (resumes ? weights.resumptions[resumption!] : 0),
          ),
          transition,
          resumption,
        };
      }),
    );
    this.stateLabels = Int32Array.from(states, ({ label }) => label);
    this.hostCount = hosts.length;
    this.startTables = boundaryTables(weights.starts);
    this.endTables = boundaryTables(weights.ends);
    this.allSteps = carriersOf(this.steps);
    this.hostSteps = carriersOf(
      this.steps.filter(({ from, to }) => Math.max(from % states.length, to % states.length) < hosts.length),
    );
  }

  factorsOf({ labelCount, labels, starts, ends }: Evidence): Factors {
    const { bias, trust, confusion } = this.weights;
    const staying = new Float64Array(labels.length);
    for (let here = 0; here < labels.length; here += labelCount) {
      for (let label = 0; label < labelCount; label++) {
        const logOdds = Math.max(labels[here + label], RULED_OUT);
        staying[here + label] +=
          bias[label] + (1 + trust[label]) * logOdds + TAIL_SLOPE * (labels[here + label] - logOdds);
        for (let other = 0; logOdds > RULED_OUT && other < labelCount; other++)
          staying[here + other] += confusion[label * labelCount + other] * SCALE * (logOdds - RULED_OUT);
      }
      for (let at = here; at < here + labelCount; at++) staying[at] = Math.exp(staying[at]);
    }
    return { staying, starting: lookUp(starts, this.startTables), ending: lookUp(ends, this.endTables) };
  }

  /** Given a loss's gradient by the logarithm of each factor and step, adds its gradient by the weights. */
  addGradient({ labelCount, labels, starts, ends }: Evidence, errors: Counts, gradient: ChainWeights): void {
    for (let here = 0; here < labels.length; here += labelCount) {
      for (let label = 0, at = here; label < labelCount; label++, at++) {
        const logOdds = Math.max(labels[at], RULED_OUT);
        gradient.bias[label] += errors.staying[at];
        gradient.trust[label] += errors.staying[at] * logOdds;
        gradient.starts[label] += errors.starting[at] * BOUNDARY_SCALE * starts[at];
        gradient.ends[label] += errors.ending[at] * BOUNDARY_SCALE * ends[at];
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
