import { isDeepStrictEqual } from 'node:util';
import { type Context, type NoteEvent, type WarningEvent, yieldToEventLoop } from '../../core/context.js';
import type { Frame } from '../../core/frame.js';
import type { Split } from '../../evaluation/hold-out.js';
import { asEstimator, type Stage } from '../../pipeline/custom-stage.js';
import type { Transformer } from '../../pipeline/stage.js';
import type { Labelled } from '../data/corpus.js';
import { takeLabelled } from '../data/splitting.js';

/** Trials are scored on each of the `splits` of the training data, or else on the `test` data. */
export type TrialData<Data = Labelled> = {
  readonly training: Data;
  readonly splits?: readonly Split[];
  readonly test?: Data;
};

/** The score is undefined where the held-out rows lack a label that the metric needs. */
export type Scored = { readonly score?: number };

/** Trains one candidate on a fold, and scores it on the rows that the fold holds out. */
export type Objective<Result extends Scored = Scored> = (fold: Fold, context: Context) => Promise<Result>;

type Message = Readonly<WarningEvent | NoteEvent>;

/** What an objective gave, and what it reported. */
export type Trial<Result> = Result & { readonly messages: readonly Message[] };

/** Fitted stages, and what they made of a fold's two parts. */
type Features = {
  readonly models: readonly Transformer[];
  readonly training: Frame;
  readonly heldOut: Frame;
};

/** One split's rows. Features take much memory, so it caches only those that it made last. */
export class Fold {
  private readonly cache: (Features & { readonly key: unknown })[] = [];

  constructor(
    readonly training: Labelled,
    readonly heldOut: Labelled,
  ) {}

  /** Fits the stages on the training rows, but for the leading ones whose keys equal those of the last call. */
  async featurize(stages: readonly Stage[], keys: readonly unknown[], context: Context): Promise<Features> {
    let features: Features = { models: [], training: this.training.frame, heldOut: this.heldOut.frame };
    for (const [at, stage] of stages.entries()) {
      if (!isDeepStrictEqual(keys[at], this.cache[at]?.key)) {
        this.cache.length = at;
        await yieldToEventLoop(context);
        const { model, frame } = await asEstimator(stage).fitAndTransform(features.training, context);
        const heldOut = await model.transformFrame(features.heldOut, context);
        this.cache.push({ key: keys[at], models: [...features.models, model], training: frame, heldOut });
      }
      features = this.cache[at];
    }
    return features;
  }
}

/** Runs one trial at a time, and keeps the latest fold for the next. */
export class TrialRunner {
  private latest?: { readonly index: number; readonly fold: Fold };

  constructor(private readonly data: TrialData) {}

  async run<Result extends Scored>(
    objective: Objective<Result>,
    index: number,
    context: Context,
  ): Promise<Trial<Result>> {
    await yieldToEventLoop(context);
    if (this.latest?.index !== index) this.latest = { index, fold: this.foldAt(index) };
    const messages: Message[] = [];
    const report: Context['report'] = (event) => {
      if ('message' in event) messages.push({ ...event });
      else context.report(event);
    };
    const result = await objective(this.latest.fold, { ...context, report, openRemotePool: undefined });
    return { ...result, messages };
  }

  private foldAt(index: number): Fold {
    const { training, splits, test } = this.data;
    if (splits === undefined) return new Fold(training, test!);
    return new Fold(
      takeLabelled(training, splits[index].kept),
      takeLabelled(training, splits[index].heldOut),
    );
  }
}
