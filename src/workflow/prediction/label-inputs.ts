import type { Context, ProgressEvent } from '../../core/context.js';
import { isInputError, type LinetagError, unpackError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { readShard, type Shard } from '../../formats/input/shards.js';
import { labelledSection, type Result } from '../../formats/predictions.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { readOptions, sameKindCheck } from '../../formats/read.js';
import type { Section } from '../../formats/text/sections.js';
import type { Formatting } from '../../formats/write.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { batchesOf, type TaskEntries } from '../execution/batching.js';
import { type Executor, remoteExecutor } from '../execution/executor.js';
import { LocalExecutor } from '../execution/local-executor.js';
import { isReadOnce, type Outcome, type Task } from '../execution/tasks.js';
import { labelledTable, withoutRepeatedNotes } from './score-rows.js';

/** Why the named input, or the rest of it, could not be labelled. */
export type Failure = { readonly input: string; readonly failure: LinetagError };

/** An entry of a batch with what came of it. */
interface Finished {
  readonly input: Input;
  readonly shard?: Shard;
  readonly outcomes: readonly Outcome[];
}

async function finish(
  { entries, lineCount }: TaskEntries,
  settings: Omit<Task, 'shards'>,
  executor: Executor,
): Promise<Finished[]> {
  const shards = entries.flatMap((entry) =>
    'shard' in entry ? [{ name: entry.input.name, shard: entry.shard }] : [],
  );
  const results = shards.length > 0 ? await executor.submit({ ...settings, shards }, lineCount) : [];
  let next = 0;
  return entries.map((entry) => ({
    ...entry,
    outcomes: 'shard' in entry ? results[next++] : [entry.outcome],
  }));
}

/** Keeps the executor's window of batches under way, and yields their entries in order. */
async function* inOrder(
  batches: AsyncIterable<TaskEntries>,
  settings: Omit<Task, 'shards'>,
  executor: Executor,
): AsyncGenerator<Finished[]> {
  const started: Promise<Finished[]>[] = [];
  const oldest = (): Promise<Finished[]> => executor.join(started.splice(0, 1)[0]);
  for await (const batch of batches) {
    const work = finish(batch, settings, executor);
    // A failure is thrown when its turn comes, not as an unhandled rejection before that.
    work.catch(() => {});
    started.push(work);
    while (started.length >= executor.window) yield await oldest();
  }
  while (started.length > 0) yield await oldest();
}

/** The entry, with the sections that did not come back with their scores. */
async function withSections(entry: Finished, reading: ReadOptions, context: Context): Promise<Finished> {
  const { input, shard, outcomes } = entry;
  const count = outcomes.filter((outcome) => 'scores' in outcome).length;
  if (count === 0 || isReadOnce(shard!)) return entry;
  const sections: Section[] = [];
  // The outcomes have whatever there was to say of it, and any failure after its last section.
  for await (const part of readShard(shard!, input.name, reading, { ...context, report: () => {} }))
    if (sections.push(part as Section) === count) break;
  return {
    ...entry,
    outcomes: outcomes.map((each) => ('scores' in each ? { ...each, section: sections.shift() } : each)),
  };
}

/** Turns outcomes into results and events, one entry after another. */
class Collector {
  private readonly checkKind: ReturnType<typeof sameKindCheck> = sameKindCheck();
  private current?: { readonly input: Input; readonly reportOfRows: Context['report']; hasFailed: boolean };

  constructor(
    private readonly model: PipelineModel,
    private readonly context: Context,
  ) {}

  *resultsOf({ input, shard, outcomes }: Finished): Generator<Result | Failure> {
    const { context } = this;
    if (this.current?.input !== input)
      this.current = { input, reportOfRows: withoutRepeatedNotes(context.report), hasFailed: false };
    const { current } = this;
    const report = shard && 'frame' in shard ? current.reportOfRows : context.report;
    // One failure speaks for the rest of an input.
    for (let i = 0; i < outcomes.length && !current.hasFailed; i++) {
      const outcome = outcomes[i];
      if ('event' in outcome) {
        report(outcome.event);
        continue;
      }
      let result: Result | Failure;
      try {
        result = this.resultOf(input.name, shard as Shard, outcome, report);
      } catch (error) {
        if (!isInputError(error)) throw error;
        result = { input: input.name, failure: error };
        current.hasFailed = true;
      }
      yield result;
    }
  }

  private resultOf(
    input: string,
    shard: Shard,
    outcome: Exclude<Outcome, { event: ProgressEvent }>,
    report: Context['report'],
  ): Result {
    if ('error' in outcome) throw unpackError(outcome.error);
    if ('pages' in outcome) throw new Error('Pages were read but never labelled.');
    this.checkKind(input, 'rows' in outcome);
    if ('output' in outcome) return outcome;
    if ('rows' in outcome)
      return labelledTable(this.model, input, (shard as { frame: Frame }).frame, outcome.rows, { report });
    return labelledSection(
      outcome.section!,
      {
        input,
        labels: this.model.labels,
        ...outcome.scores,
      },
      this.model.state.records?.furnitureLabels,
    );
  }
}

/**
 * Labels inputs a document or a batch of rows at a time, in order, holding only a few tasks in memory.
 * @param formatting Has the workers write each document, which then comes as a `Share`.
 * @param failed The caller adds to it the name of an input that it has given up on, whose rest is then not read.
 */
export async function* labelInputs(
  model: PipelineModel,
  inputs: readonly Input[],
  reading: ReadOptions,
  context: Context,
  formatting?: Formatting,
  failed: ReadonlySet<string> = new Set(),
): AsyncGenerator<Result | Failure> {
  const { openRemotePool } = context;
  const executor = openRemotePool
    ? await remoteExecutor(model, openRemotePool)
    : new LocalExecutor(model, inputs, context);
  try {
    // Only these: the others, such as the queue's URL, are not for workers to see.
    const given = [...Object.keys(readOptions), 'purpose'].map(
      (name) => [name, reading[name as keyof ReadOptions]] as const,
    );
    const batches = batchesOf(model, inputs, reading, executor, context, failed);
    const collector = new Collector(model, context);
    for await (const batch of inOrder(batches, { reading: Object.fromEntries(given), formatting }, executor))
      for (const entry of batch) yield* collector.resultsOf(await withSections(entry, reading, context));
  } finally {
    await executor.close();
  }
}
