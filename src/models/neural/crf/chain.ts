// A linear-chain conditional random field (Lafferty, McCallum and Pereira, 2001) over the network's evidence.
// Its states remember which passage an interruption stands in, so that one passage can run across many pages.
//
// With x the network's log-odds for a line, a path through the states scores the sum of
//   emission(j)      = bias[j] + (1 + trust[j]) x[j] + Σₖ confusion[k, j] x[k]
//   transition(i, j) = transitions[i, j] + resumptions[outer label, j] + ends[i] x[end] + starts[j] x[start]
// where each of the last three terms counts only if a passage resumes, ends or starts there.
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

/** Whether each has a weight for every pair of labels, or else for every label. */
const IS_PAIRWISE = {
  bias: false,
  trust: false,
  confusion: true,
  transitions: true,
  resumptions: true,
  starts: false,
  ends: false,
};

type WeightName = keyof typeof IS_PAIRWISE;
export type ChainWeights = Readonly<Record<WeightName, Float64Array>>;

export const WEIGHT_NAMES = Object.keys(IS_PAIRWISE) as readonly WeightName[];

export function chainOf(make: (name: WeightName) => Float64Array): ChainWeights {
  return Object.fromEntries(WEIGHT_NAMES.map((name) => [name, make(name)])) as ChainWeights;
}

/** With all weights at 0, each line keeps the network's label. */
export function neutralChain(labelCount: number): ChainWeights {
  return chainOf((name) => new Float64Array(IS_PAIRWISE[name] ? labelCount ** 2 : labelCount));
}

/** A chain's weights for other labels. `classes` gives the old index of each, or −1. What is new is neutral. */
export function relabelled(chain: ChainWeights, classes: readonly number[]): ChainWeights {
  const before = chain.bias.length;
  const pairs = classes.flatMap((from) =>
    classes.map((to) => (from < 0 || to < 0 ? -1 : from * before + to)),
  );
  return chainOf((name) =>
    Float64Array.from(IS_PAIRWISE[name] ? pairs : classes, (old) => chain[name][old] ?? 0),
  );
}

/** Brings log-odds to about the size of the other inputs, so that one learning rate suits all weights. */
const SCALE = 0.25;
const BOUNDARY_SCALE = SCALE * BOUNDARY_UNIT;
/** What log-odds count for below `RULED_OUT`, where `trust` and `confusion` no longer apply. */
export const TAIL_SLOPE = 0.25;

/** A line's label, and that of the passage which it is in or interrupts. */
export type State = { readonly label: number; readonly outer: number };

const interrupts = ({ label, outer }: State): boolean => label !== outer;
const endsPassage = (from: State, to: State): boolean => from.label !== to.label && from.label !== to.outer;
const startsPassage = (from: State, to: State): boolean => from.label !== to.label && to.label !== from.outer;
const resumes = (from: State, to: State): boolean => interrupts(from) && !interrupts(to);

/** For each label, the factor of a start or an end at each size of its evidence. */
function boundaryTables(weights: Float64Array): Float64Array[] {
  const sizes = Float64Array.from(range(-SUREST_BOUNDARY, SUREST_BOUNDARY + 1));
  return Array.from(weights, (weight) => sizes.map((size) => Math.exp(weight * BOUNDARY_SCALE * size)));
}

/** A path's probability is in proportion to the product of the factors of its emissions and transitions. */
export class Chain {
  readonly labelCount: number;
  readonly states: readonly State[];
  private readonly transitions: Float64Array;
  private readonly resumptions: Float64Array;
  private readonly starts: readonly Float64Array[];
  private readonly ends: readonly Float64Array[];

  constructor(
    private readonly weights: ChainWeights,
    interrupting: readonly number[],
  ) {
    this.labelCount = weights.bias.length;
    const labels = [...weights.bias.keys()];
    const outerLabels = labels.filter((label) => !interrupting.includes(label));
    this.states = labels.flatMap((label) =>
      (interrupting.includes(label) ? outerLabels : [label]).map((outer) => ({ label, outer })),
    );
    this.transitions = weights.transitions.map(Math.exp);
    this.resumptions = weights.resumptions.map(Math.exp);
    this.starts = boundaryTables(weights.starts);
    this.ends = boundaryTables(weights.ends);
  }

  emissionFactor({ labelCount, labels }: Evidence, line: number, label: number): number {
    const { bias, trust, confusion } = this.weights;
    const here = line * labelCount;
    const logOdds = Math.max(labels[here + label], RULED_OUT);
    let score = bias[label] + (1 + trust[label]) * logOdds + TAIL_SLOPE * (labels[here + label] - logOdds);
    for (let other = 0; other < labelCount; other++)
      if (labels[here + other] > RULED_OUT)
        score += confusion[other * labelCount + label] * SCALE * (labels[here + other] - RULED_OUT);
    return Math.exp(score);
  }

  startFactor(evidence: Evidence, line: number, label: number): number {
    return this.starts[label][SUREST_BOUNDARY + boundaryOdds(evidence, line, label, STARTS)];
  }

  endFactor(evidence: Evidence, line: number, label: number): number {
    return this.ends[label][SUREST_BOUNDARY + boundaryOdds(evidence, line, label, ENDS)];
  }

  /** Given the factors of an end at `from` and of a start at `to`, which count only if the step has them. */
  transitionFactor(from: State, to: State, ending: number, starting: number): number {
    if (interrupts(to) && to.outer !== from.outer) return 0;
    let factor = this.transitions[from.label * this.labelCount + to.label];
    if (resumes(from, to)) factor *= this.resumptions[from.outer * this.labelCount + to.outer];
    if (endsPassage(from, to)) factor *= ending;
    if (startsPassage(from, to)) factor *= starting;
    return factor;
  }
}

/** Adds `size` times the gradient, by the weights, of the logarithm of an emission's factor. */
export function addEmissionGradient(
  { bias, trust, confusion }: ChainWeights,
  size: number,
  { labelCount, labels }: Evidence,
  line: number,
  label: number,
): void {
  const here = line * labelCount;
  bias[label] += size;
  trust[label] += size * Math.max(labels[here + label], RULED_OUT);
  for (let other = 0; other < labelCount; other++)
    if (labels[here + other] > RULED_OUT)
      confusion[other * labelCount + label] += size * SCALE * (labels[here + other] - RULED_OUT);
}

/** The same for the factor of a transition from `line` to the next. */
export function addTransitionGradient(
  { transitions, resumptions, starts, ends }: ChainWeights,
  size: number,
  evidence: Evidence,
  line: number,
  from: State,
  to: State,
): void {
  const { labelCount } = evidence;
  transitions[from.label * labelCount + to.label] += size;
  if (resumes(from, to)) resumptions[from.outer * labelCount + to.outer] += size;
  if (endsPassage(from, to))
    ends[from.label] += size * BOUNDARY_SCALE * boundaryOdds(evidence, line, from.label, ENDS);
  if (startsPassage(from, to))
    starts[to.label] += size * BOUNDARY_SCALE * boundaryOdds(evidence, line + 1, to.label, STARTS);
}
