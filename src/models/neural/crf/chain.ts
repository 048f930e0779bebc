// A linear-chain conditional random field (Lafferty, McCallum and Pereira, 2001) over the network's evidence.
// Its states remember which passage an interruption stands in, so that one passage can run across many pages.
//
// With x the network's log-odds for a line, a path through the states scores the sum of
//   emission(j)      = bias[j] + (1 + trust[j]) x[j] + Σₖ confusion[k, j] x[k]
//   transition(i, j) = transitions[i, j] + resumptions[outer label, j] + ends[i] x[end] + starts[j] x[start]
// where each of the last three terms counts only if a passage resumes, ends or starts there.
import {
  type CrfInput,
  crfGradient,
  crfMarginals,
  crfRowWidth,
  type CrfTable,
} from '../../../compute/ops/crf.js';
import { range } from '../../../core/arrays.js';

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

/** A weight's name and its place there. */
type Term = readonly [WeightName, number];
/** The weights that add up to each label's cell in a row of the kernel's table. */
type Row = (label: number) => Term[];

/** The rows that are learned. A step that has no terms cannot be taken. */
function rowsOf(labelCount: number, interrupting: readonly number[]): Record<'scores' | 'steps', Row[]> {
  const labels = [...range(0, labelCount)];
  const layers = [undefined, ...interrupting];
  const pair = (name: WeightName, from: number, to: number): Term => [name, from * labelCount + to];
  const intoPassage = (interruption: number | undefined, outer: number, to: number): Term[] =>
    interruption === undefined
      ? [pair('transitions', outer, to)]
      : [pair('transitions', interruption, to), pair('resumptions', outer, to)];
  const ofLabels = (['bias', 'trust', 'starts', 'ends'] as const).map((name): Row => (label) => [
    [name, label],
  ]);
  const confusion = labels.map((other): Row => (label) => [pair('confusion', other, label)]);
  const switches = layers.flatMap((from) =>
    labels.map(
      (outer): Row =>
        (to) =>
          to === outer || interrupting.includes(to) ? [] : intoPassage(from, outer, to),
    ),
  );
  const stays = layers.flatMap((from) =>
    layers.map(
      (to): Row =>
        (outer) =>
          to === undefined ? intoPassage(from, outer, outer) : [pair('transitions', from ?? outer, to)],
    ),
  );
  return { scores: [...ofLabels, ...confusion], steps: [...switches, ...stays] };
}

/** Lays weights out for the kernel, and gathers its gradient. */
export class Chain {
  /** The terms of each cell. */
  private readonly cells: readonly Term[][];
  private readonly firstStep: number;
  /** The rows of class weights and of outer labels, which come before those. */
  private readonly fixedCells: readonly number[];

  /** @param logWeights Training with a class weight multiplies that label's odds by it, which the chain undoes. */
  constructor(
    private readonly logWeights: readonly number[],
    private readonly interrupting: readonly number[],
  ) {
    const { length: labelCount } = logWeights;
    const columns = [...range(0, crfRowWidth(labelCount))];
    const { scores, steps } = rowsOf(labelCount, interrupting);
    this.fixedCells = [
      ...columns.map((label) => logWeights[label] ?? Infinity),
      ...columns.map((label) => Number(label < labelCount && !interrupting.includes(label))),
    ];
    this.cells = [...scores, ...steps].flatMap((row) =>
      columns.map((label) => (label < labelCount ? row(label) : [])),
    );
    this.firstStep = scores.length * columns.length;
  }

  /** A function that gives lines × labels of probabilities. */
  decoder(weights: ChainWeights): (input: CrfInput) => Promise<Float32Array> {
    const table = this.tableOf(weights);
    return (input) => crfMarginals(table, input);
  }

  /** Of the negative log-likelihood of the true labels, where a line without one may have any. */
  async gradient(weights: ChainWeights, input: CrfInput, truth: Int32Array): Promise<ChainWeights> {
    const ofCells = (await crfGradient(this.tableOf(weights), input, truth)).subarray(this.fixedCells.length);
    const gradient = neutralChain(this.logWeights.length);
    this.cells.forEach((terms, cell) => terms.forEach(([name, at]) => (gradient[name][at] += ofCells[cell])));
    return gradient;
  }

  private tableOf(weights: ChainWeights): CrfTable {
    const learned = this.cells.map((terms, cell) => {
      const score = terms.reduce((total, [name, at]) => total + weights[name][at], 0);
      return cell < this.firstStep || terms.length === 0 ? score : Math.exp(score);
    });
    const cells = Float32Array.from(this.fixedCells.concat(learned));
    return { labelCount: this.logWeights.length, interrupting: this.interrupting, cells };
  }
}
