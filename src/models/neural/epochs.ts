import type { Engine } from '../../compute/engine.js';
import { pick, sum } from '../../core/arrays.js';
import { type StepEvent, yieldToEventLoop } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import type { Inputs } from '../../core/examples.js';
import type { OptionSpec } from '../../core/option.js';
import { Random } from '../../core/random.js';
import { macroF1 } from '../../evaluation/stats.js';
import { decide } from '../../labels/decision.js';
import type { TrainingTask } from '../model-kind.js';
import { afterEpoch, type BestEpoch, evidenceIn } from './best-epoch.js';
import { freshLearnerState, Learner, type LearnerState, type LearningSettings } from './learner.js';
import {
  type Batch,
  copyNetwork,
  type Forward,
  type LoadedNetwork,
  type Network,
  type Weights,
} from './network.js';
import { WeightRamp } from './weight-ramp.js';

/** What sets one neural model apart from another. */
export interface TrainingPlan<Rows extends Batch> extends LearningSettings {
  readonly epochs: number;
  readonly earlyStopping: boolean;
  readonly patience?: number;
  readonly forward: Forward<Rows>;
  /** Training overwrites it. */
  readonly initial: Network<Weights>;
  /** The output that each training row is to have, where that is not its label. */
  readonly targets?: Int32Array;
  /** The batches of one epoch. */
  batches(random: Random): readonly Rows[];
  /** Rows × classes. */
  probabilities(network: LoadedNetwork, inputs: Inputs): Promise<Float64Array>;
}

type Task = Omit<TrainingTask<OptionSpec>, 'settings'>;
type Progress = {
  readonly history: readonly Readonly<StepEvent>[];
  readonly learner: LearnerState;
  readonly best?: BestEpoch;
};

const EPOCH_STREAM = 1;
const STEPS_PER_REPORT = 16;

/** The learning rate holds for the first half of training, then falls to zero. */
function learningRateFactorAt(share: number): number {
  return Math.min(1, 2 * (1 - share));
}

function divergence(epoch: number): LinetagError {
  return new LinetagError(`training diverged in epoch ${epoch + 1}`, {
    code: 'DIVERGED',
    remedy: 'Lower learningRate.',
  });
}

/** Gives the mean loss. */
async function runEpoch<Rows extends Batch>(
  learner: Learner<Rows>,
  plan: TrainingPlan<Rows>,
  ramp: WeightRamp,
  { seed, context }: Task,
  epoch: number,
): Promise<number> {
  // A stream for each epoch lets a resumed run draw the same numbers as an unbroken one.
  const random = new Random(seed, EPOCH_STREAM, epoch);
  const batches = plan.batches(random);
  // Weights that sum to 1 in an average batch make its loss a mean, whatever their size.
  const weighted = ramp.examplesAt(epoch, batches.length);
  const examples = { ...weighted, labels: plan.targets ?? weighted.labels };
  let [loss, weight] = [0, 0];
  for (const [index, batch] of batches.entries()) {
    const done = epoch + index / batches.length;
    loss += learner.step(examples, batch, learningRateFactorAt(done / plan.epochs), random);
    weight += sum(pick(examples.weights, batch.rows));
    if (!Number.isFinite(loss)) throw divergence(epoch);
    if (index % STEPS_PER_REPORT === 1 && weight > 0) {
      context.report({ type: 'step', unit: 'epoch', done, total: plan.epochs, loss: loss / weight });
    }
    await yieldToEventLoop(context);
  }
  // A step's loss is that of the weights before it, so nothing has yet tried what the last step left.
  if (!learner.isFinite(examples, batches[batches.length - 1])) throw divergence(epoch);
  return loss / weight;
}

/** Trains a network. With early stopping it returns the best epoch by validation macro F1, else the last. */
export async function runEpochs<Rows extends Batch>(
  engine: Engine,
  plan: TrainingPlan<Rows>,
  task: Task,
): Promise<Network<Weights>> {
  const { training, validation, classCount, context, checkpoints } = task;
  const resumed = checkpoints?.latest as Progress | undefined;
  const history = [...(resumed?.history ?? [])];
  for (const step of history) context.report(step);
  let best = resumed?.best;

  const ramp = new WeightRamp(training, classCount, plan.epochs);
  // Most of the gain comes as the learning rate falls, so by default only clearly worse epochs end training early.
  const isHopeless = (epoch: number): boolean =>
    best !== undefined &&
    epoch >
      (plan.patience === undefined
        ? best.kept + Math.max(5, Math.ceil(0.6 * plan.epochs))
        : best.since + plan.patience);
  const learner = new Learner(
    engine,
    plan.forward,
    plan,
    resumed?.learner ?? freshLearnerState(plan.initial),
  );
  const currentWeights = (): Network<Weights> => copyNetwork(engine, learner.network, plan.initial);
  try {
    for (let epoch = history.length; epoch < plan.epochs && !isHopeless(epoch); epoch++) {
      const loss = await runEpoch(learner, plan, ramp, task, epoch);
      const probabilities = validation && (await plan.probabilities(learner.network, validation));
      const f1 =
        probabilities &&
        macroF1(
          validation.labels,
          decide(probabilities, ramp.offsetsAt(epoch)),
          classCount,
          validation.sampleWeights,
        );
      if (plan.earlyStopping && epoch >= ramp.end && validation && f1 !== undefined) {
        best = afterEpoch(best, { epoch, f1, network: currentWeights }, evidenceIn(validation, classCount));
      }
      history.push({
        type: 'step',
        unit: 'epoch',
        done: epoch + 1,
        total: plan.epochs,
        loss,
        validationF1: f1,
      });
      await checkpoints?.save({ history, best, learner: learner.save() } satisfies Progress);
      context.report(history[epoch]);
    }
    return best?.network ?? currentWeights();
  } finally {
    learner.close();
  }
}
