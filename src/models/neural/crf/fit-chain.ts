import {
  addEmissionGradient,
  addTransitionGradient,
  Chain,
  type ChainWeights,
  neutralChain,
} from './chain.js';
import type { Sample } from './evidence.js';
import { Lattice } from './lattice.js';

const LEARNING_RATE = 0.1;
const [MEAN_DECAY, SQUARE_DECAY] = [0.9, 0.99];
/** Far above Adam's usual, so that a weight which hardly any line speaks of stays where it is. */
const EPSILON = 0.1;

/** The negative log-likelihood of the true labels, where a line without one may have any. Its gradient is added. */
export function lossOf(chain: Chain, samples: readonly Sample[], gradient: ChainWeights): number {
  let loss = 0;
  for (const { evidence, truth } of samples) {
    const addExpected = (lattice: Lattice, sign: number): void => {
      lattice.runBackward(
        (line, label, probability) =>
          addEmissionGradient(gradient, sign * probability, evidence, line, label),
        (line, from, to, probability) =>
          addTransitionGradient(gradient, sign * probability, evidence, line, from, to),
      );
      loss += sign * lattice.logTotal();
    };
    addExpected(new Lattice(chain, evidence), 1);
    addExpected(new Lattice(chain, evidence, truth), -1);
  }
  return loss;
}

/** Learns a chain by maximum likelihood, with Adam at a rate that falls to zero over `stepCount` steps. */
export class ChainLearner {
  readonly weights: ChainWeights;
  private readonly means: ChainWeights;
  private readonly squares: ChainWeights;
  private steps: number = 0;

  /** @param l2 The strength, in each step, of the L2 penalty on the weights' distance from `start`. */
  constructor(
    private readonly start: ChainWeights,
    private readonly interrupting: readonly number[],
    private readonly stepCount: number,
    private readonly l2: number,
  ) {
    this.weights = structuredClone(start);
    this.means = neutralChain(start.bias.length);
    this.squares = neutralChain(start.bias.length);
  }

  step(samples: readonly Sample[]): void {
    const gradient = neutralChain(this.start.bias.length);
    lossOf(new Chain(this.weights, this.interrupting), samples, gradient);
    const rate = LEARNING_RATE * (1 - this.steps++ / this.stepCount);
    const [meanShare, squareShare] = [MEAN_DECAY, SQUARE_DECAY].map((decay) => 1 - decay ** this.steps);
    for (const name of Object.keys(gradient) as (keyof ChainWeights)[]) {
      const [weights, means, squares] = [this.weights[name], this.means[name], this.squares[name]];
      gradient[name].forEach((ofLoss, at) => {
        const slope = ofLoss + this.l2 * (weights[at] - this.start[name][at]);
        means[at] += (1 - MEAN_DECAY) * (slope - means[at]);
        squares[at] += (1 - SQUARE_DECAY) * (slope * slope - squares[at]);
        weights[at] -= (rate * means[at]) / meanShare / (Math.sqrt(squares[at] / squareShare) + EPSILON);
      });
    }
  }
}
