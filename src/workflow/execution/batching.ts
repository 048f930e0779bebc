// Reads inputs as far as it takes to divide them, and gathers the shards into what one task does.
import { occurrences, range } from '../../core/arrays.js';
import { type Context, yieldToEventLoop } from '../../core/context.js';
import { isInputError, packError } from '../../core/errors.js';
import { asBuffer } from '../../core/file-bytes.js';
import type { Source } from '../../formats/format.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { type Shard, shardsOf } from '../../formats/input/shards.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { sourceFor } from '../../formats/read.js';
import { FORMATS } from '../../formats/registry.js';
import { BATCH_ROWS } from '../../formats/tables/table-size.js';
import { Byte } from '../../formats/text/bytes.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { checkDataKind } from '../prediction/model-input.js';
import { type Executor, LINES_PER_TASK } from './executor.js';
import { isWorthSharing, LINES_PER_PAGE, readShared } from './share-pages.js';
import type { Outcome } from './tasks.js';

/** A longer line counts as several. */
const LONG_LINE = 256;
/** Reading a file, however short, takes as long as labelling this many lines. */
const LEAST_FILE_LINES = 16;

/** A shard to be labelled, or an outcome that is known already and only waits for its turn. */
export type Entry = { readonly input: Input } & (
  { readonly shard: Shard; readonly weight: number } | { readonly outcome: Outcome }
);

export interface TaskEntries {
  readonly entries: readonly Entry[];
  readonly lineCount: number;
}

/** How much work a shard is, in lines. */
function weightOf(shard: Shard): number {
  if ('frame' in shard) return shard.frame.rowCount;
  if ('document' in shard) {
    const { lines } = shard.document;
    return Math.max(lines.length, lines.reduce((total, line) => total + line.length, 0) / LONG_LINE);
  }
  const lineCount = FORMATS[shard.format].signature
    ? LINES_PER_TASK
    : occurrences(asBuffer(shard.bytes), Byte.LineFeed);
  return Math.max(lineCount, shard.bytes.length / LONG_LINE, LEAST_FILE_LINES);
}

/** A table that was read whole, in batches of rows for several workers. */
function* divided(shard: Shard): Generator<Shard, void, void> {
  if (!('frame' in shard) || shard.frame.rowCount <= BATCH_ROWS) return yield shard;
  const { frame } = shard;
  for (let start = 0; start < frame.rowCount; start += BATCH_ROWS)
    yield { frame: frame.take(range(start, Math.min(start + BATCH_ROWS, frame.rowCount))) };
}

/** An input's shards with their weights. `inputsLeft` is how many others follow it. */
async function* weighedShardsOf(
  input: Input,
  source: Source,
  inputsLeft: number,
  executor: Executor,
): AsyncGenerator<{ shard: Shard; weight: number }> {
  const { options, context } = source;
  const weighed = (shard: Shard): { shard: Shard; weight: number } => ({ shard, weight: weightOf(shard) });
  const dividesTables = options.known?.inBatches && context.openRemotePool !== undefined;
  for await (const shard of await shardsOf(input, options, context)) {
    const reader = 'bytes' in shard && executor.sharers > 1 ? FORMATS[shard.format].pages : undefined;
    if (!('bytes' in shard) || reader?.count === undefined) {
      for (const each of dividesTables ? divided(shard) : [shard]) yield weighed(each);
      continue;
    }
    const pageCount = await reader.count(asBuffer(shard.bytes), input.name);
    if (isWorthSharing(pageCount, inputsLeft, executor))
      yield* (await readShared(shard, pageCount, reader, source, executor)).map(weighed);
    else yield { shard, weight: pageCount * LINES_PER_PAGE };
  }
}

async function* entriesOf(
  model: PipelineModel,
  input: Input,
  inputsLeft: number,
  options: ReadOptions,
  executor: Executor,
  context: Context,
): AsyncGenerator<Entry> {
  const known: Entry[] = [];
  const listening: Context = { ...context, report: (event) => known.push({ input, outcome: { event } }) };
  const source = sourceFor(input, options, listening);
  try {
    for await (const { shard, weight } of weighedShardsOf(input, source, inputsLeft, executor)) {
      if ('frame' in shard) checkDataKind(model, 'table', shard.frame.locate(0).file);
      if ('document' in shard) checkDataKind(model, 'documents', shard.document.name);
      yield* known.splice(0);
      yield { input, shard, weight };
      await yieldToEventLoop(context);
    }
  } catch (error) {
    if (!isInputError(error)) throw error;
    known.push({ input, outcome: { error: packError(error) } });
  }
  yield* known;
}

/**
 * Gathers short documents. A table's rows end a batch.
 * @param failed The names of the inputs of which no more is wanted. It may grow meanwhile.
 */
export async function* batchesOf(
  model: PipelineModel,
  inputs: readonly Input[],
  options: ReadOptions,
  executor: Executor,
  context: Context,
  failed: ReadonlySet<string>,
): AsyncGenerator<TaskEntries> {
  let [entries, lineCount, linesBefore]: [Entry[], number, number] = [[], 0, 0];
  for (const [at, input] of inputs.entries()) {
    for await (const entry of entriesOf(model, input, inputs.length - 1 - at, options, executor, context)) {
      if (failed.has(input.name)) break;
      entries.push(entry);
      if (!('shard' in entry)) continue;
      lineCount += entry.weight;
      if (lineCount < executor.taskLines(linesBefore) && !('frame' in entry.shard)) continue;
      yield { entries, lineCount };
      [entries, lineCount, linesBefore] = [[], 0, linesBefore + lineCount];
    }
  }
  if (entries.length > 0) yield { entries, lineCount };
}
