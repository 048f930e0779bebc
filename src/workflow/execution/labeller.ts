import type { Context } from '../../core/context.js';
import { type Document, isBlank } from '../../core/document.js';
import { isInputError, LinetagError, packError } from '../../core/errors.js';
import { Scratch } from '../../core/scratch.js';
import { readPageShard, readShard } from '../../formats/input/shards.js';
import { type Decided, labelledSection } from '../../formats/predictions.js';
import type { ReadOptions } from '../../formats/read-options.js';
import type { Section } from '../../formats/text/sections.js';
import { shareOf } from '../../formats/write.js';
import type { OpenClassifier } from '../../pipeline/classifier/classifier-model.js';
import { checkCells, frameOfDocuments, visibleRows } from '../../pipeline/documents.js';
import { type PipelineModel, transformThrough } from '../../pipeline/pipeline.js';
import { linesFor, readingFor } from '../prediction/model-input.js';
import { scoreRows } from '../prediction/score-rows.js';
import { unpackFrame } from './packing.js';
import { isReadOnce, type Outcome, type Task, type TaskResult } from './tasks.js';

function visibleLineCount({ lines }: Document): number {
  let count = 0;
  for (const line of lines) if (!isBlank(line)) count++;
  return count;
}

/** A model kept ready for one task after another. It reads, scores and formats, on whichever thread it is. */
export class Labeller {
  private scorer?: Promise<OpenClassifier>;
  /** Of the shard in hand. Events go among them, so that the user hears of each in its turn. */
  private outcomes: (Outcome | Section)[] = [];
  private readonly context: Context;

  constructor(
    private readonly model: PipelineModel,
    context: Omit<Context, 'report'>,
  ) {
    // A stage of the user's own may keep the features.
    const scratch = model.isPortable ? new Scratch() : undefined;
    this.context = { ...context, scratch, report: (event) => this.outcomes.push({ event }) };
  }

  /** Opens the model, which the first task would otherwise do. */
  open(): Promise<OpenClassifier> {
    return (this.scorer ??= this.model.classifier.open(this.context));
  }

  /** One task at a time. */
  async run(task: Task): Promise<TaskResult> {
    const { labels, classifier, state } = this.model;
    const options = readingFor(this.model, task.reading, task.reading.purpose);
    const read: (Outcome | Section)[][] = [];
    for (const shard of task.shards) read.push(await this.read(shard, options));

    const isSection = (item: Outcome | Section): item is Section => 'document' in item;
    const documents = read.flatMap((items) => items.filter(isSection).map(({ document }) => document));
    const { probabilities = new Float64Array(), entryStarts } =
      documents.length > 0 ? await this.scoreLines(documents) : {};
    const decisions = classifier.decide(probabilities);
    let end = 0;
    const outcomeOf = (section: Section, { name, shard }: Task['shards'][number]): Outcome => {
      const start = end;
      end += visibleLineCount(section.document);
      const scores = {
        probabilities: probabilities.subarray(start * labels.length, end * labels.length),
        decisions: decisions.subarray(start, end),
        entryStarts: entryStarts?.subarray(start, end),
      };
      if (task.formatting)
        return shareOf(
          labelledSection(section, { input: name, labels, ...scores }, state.records?.furnitureLabels),
          task.formatting,
        );
      return { scores, section: isReadOnce(shard) ? section : undefined };
    };
    this.outcomes = [];
    return read.map((items, index) =>
      items.map((item) => (isSection(item) ? outcomeOf(item, task.shards[index]) : item)),
    );
  }

  async close(): Promise<void> {
    (await this.scorer?.catch(() => undefined))?.close();
  }

  /** Of each line that is not blank. */
  private async scoreLines(documents: readonly Document[]): Promise<Omit<Decided, 'decisions'>> {
    const { model, context } = this;
    const scorer = await this.open();
    const frame = frameOfDocuments(documents.map((document) => ({ ...document, passages: undefined })));
    const prepared = await transformThrough(model.unlabelledPreparation, linesFor(model, frame), context);
    const { probabilities, entryStarts } = await model.classifier.score(prepared, context, scorer);
    context.scratch?.release();
    if (probabilities.length === visibleRows(frame, 'text').length * model.labels.length)
      return { probabilities, entryStarts };
    throw new LinetagError('a stage of the pipeline adds or drops lines, so not each has a prediction', {
      code: 'UNSUITABLE_MODEL',
      remedy: 'Call its transform() on what readTable gives.',
    });
  }

  /** Rows are scored at once. Documents wait, to be scored together. */
  private async read(
    { name, shard }: Task['shards'][number],
    options: ReadOptions,
  ): Promise<(Outcome | Section)[]> {
    const { model, context } = this;
    const outcomes: (Outcome | Section)[] = (this.outcomes = []);
    try {
      if ('range' in shard) return [{ pages: await readPageShard(shard, name, options, context) }];
      const unpacked = 'packed' in shard ? { frame: unpackFrame(shard.packed) } : shard;
      for await (const part of readShard(unpacked, name, options, context)) {
        if ('document' in part) checkCells(part.document, model.schema.featureColumns);
        outcomes.push(
          'frame' in part ? { rows: await scoreRows(model, part.frame, () => this.open(), context) } : part,
        );
      }
    } catch (error) {
      if (!isInputError(error)) throw error;
      outcomes.push({ error: packError(error) });
    }
    return outcomes;
  }
}
