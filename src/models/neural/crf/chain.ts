// A linear-chain conditional random field (Lafferty, McCallum and Pereira, 2001) over the network's evidence.
// Its states remember which passage an interruption stands in, so that one passage can run across many pages.
import { range } from '../../../core/arrays.js';
import {
  BOUNDARY_UNIT,
  boundaryOdds,
  ENDS,
  type Evidence,
  RULED_OUT,
  STARTS,
  SUREST_BOUNDARY,
} from './evidence.js';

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
const BOUNDARY_SCALE = SCALE * BOUNDARY_UNIT;
/** What log-odds count for below `RULED_OUT`, where `trust` and `confusion` no longer apply. */
export const TAIL_SLOPE = 0.25;

/** A label on a line, and what a path's probability is multiplied by for having it, and for a start or an end there. */
export interface State {
  readonly line: number;
  readonly label: number;
  /** The label of the passage that the line is in, or interrupts. */
  readonly host: number;
  readonly staying: number;
  readonly starting: number;
  readonly ending: number;
}

const interrupts = ({ label, host }: State): boolean => label !== host;
const endsPassage = (from: State, to: State): boolean => from.label !== to.label && from.label !== to.host;
const startsPassage = (from: State, to: State): boolean => from.label !== to.label && to.label !== from.host;
const resumes = (from: State, to: State): boolean => interrupts(from) && !interrupts(to);

/** For each label, the factor of a start or an end at each size of its evidence. */
function boundaryTables(weights: Float64Array): Float64Array[] {
  const sizes = Float64Array.from(range(-SUREST_BOUNDARY, SUREST_BOUNDARY + 1));
  return Array.from(weights, (weight) => sizes.map((size) => Math.exp(weight * BOUNDARY_SCALE * size)));
}

/** A path's probability is in proportion to the product of the factors of its states, and of the steps between them. */
export class Chain {
  readonly labelCount: number;
  private readonly transitions: Float64Array;
  private readonly resumptions: Float64Array;
  private readonly starts: readonly Float64Array[];
  private readonly ends: readonly Float64Array[];

  constructor(
    private readonly weights: ChainWeights,
    readonly interrupting: readonly number[],
  ) {
    this.labelCount = weights.bias.length;
    this.transitions = weights.transitions.map(Math.exp);
    this.resumptions = weights.resumptions.map(Math.exp);
    this.starts = boundaryTables(weights.starts);
    this.ends = boundaryTables(weights.ends);
  }

  stateOf(evidence: Evidence, line: number, label: number, host: number): State {
    const { bias, trust, confusion } = this.weights;
    const { labelCount, labels } = evidence;
    const here = line * labelCount;
    const logOdds = Math.max(labels[here + label], RULED_OUT);
    let score = bias[label] + (1 + trust[label]) * logOdds + TAIL_SLOPE * (labels[here + label] - logOdds);
    for (let other = 0; other < labelCount; other++)
      if (labels[here + other] > RULED_OUT)
        score += confusion[other * labelCount + label] * SCALE * (labels[here + other] - RULED_OUT);
    const starting = this.starts[label][SUREST_BOUNDARY + boundaryOdds(evidence, here + label, STARTS)];
    const ending = this.ends[label][SUREST_BOUNDARY + boundaryOdds(evidence, here + label, ENDS)];
    return { line, label, host, staying: Math.exp(score), starting, ending };
  }

  /** Includes the factor of the state that the step leads to. */
  stepFactor(from: State, to: State): number {
    if (interrupts(to) && to.host !== from.host) return 0;
    let factor = to.staying * this.transitions[from.label * this.labelCount + to.label];
    if (resumes(from, to)) factor *= this.resumptions[from.host * this.labelCount + to.host];
    if (endsPassage(from, to)) factor *= from.ending;
    if (startsPassage(from, to)) factor *= to.starting;
    return factor;
  }
}

/** Adds `size` times the gradient, by the weights, of the logarithm of a state's factor. */
export function addStateGradient(
  { bias, trust, confusion }: ChainWeights,
  size: number,
  { labelCount, labels }: Evidence,
  { line, label }: State,
): void {
  const here = line * labelCount;
  bias[label] += size;
  trust[label] += size * Math.max(labels[here + label], RULED_OUT);
  for (let other = 0; other < labelCount; other++)
    if (labels[here + other] > RULED_OUT)
      confusion[other * labelCount + label] += size * SCALE * (labels[here + other] - RULED_OUT);
}

/** The same for the rest of a step's factor. */
export function addStepGradient(
  { transitions, resumptions, starts, ends }: ChainWeights,
  size: number,
  evidence: Evidence,
  from: State,
  to: State,
): void {
  const { labelCount } = evidence;
  transitions[from.label * labelCount + to.label] += size;
  if (resumes(from, to)) resumptions[from.host * labelCount + to.host] += size;
  if (endsPassage(from, to))
    ends[from.label] +=
      size * BOUNDARY_SCALE * boundaryOdds(evidence, from.line * labelCount + from.label, ENDS);
  if (startsPassage(from, to))
    starts[to.label] +=
      size * BOUNDARY_SCALE * boundaryOdds(evidence, to.line * labelCount + to.label, STARTS);
}
