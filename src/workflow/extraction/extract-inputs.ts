import { type Context, note, warn, yieldToEventLoop } from '../../core/context.js';
import { isInputError, LinetagError } from '../../core/errors.js';
import { counted, quote } from '../../core/wording.js';
import type { Input } from '../../formats/input/find-inputs.js';
import type { LabelledDocument } from '../../formats/predictions.js';
import { keepsLabels } from '../../formats/read-options.js';
import { documentSectionsOf, sourceFor } from '../../formats/read.js';
import { Capturer } from '../../formats/records/captures.js';
import { type LineGuesses, RecordCutter } from '../../formats/records/record-cutter.js';
import type { ExtractedRecord } from '../../formats/records/record.js';
import type { SetLine } from '../../formats/records/set-lines.js';
import type { Section } from '../../formats/text/sections.js';
import { type Failure, labelInputs } from '../prediction/label-inputs.js';
import { ADD_A_MODEL } from '../prediction/model-input.js';
import { NamedLabels } from './named-labels.js';
import type { Extraction } from './plan.js';

/** The records that end in one section of an input. */
export type Extracted = { readonly input: string; readonly records: readonly ExtractedRecord[] };

/** A section with the passages that people have given it, and what a model says of its lines. */
type Annotated = { readonly input: string; readonly section: Section; readonly guesses?: LineGuesses };

type Correct = (section: Section) => Section | Promise<Section>;

async function* withGuesses(
  { model, reading }: Extraction,
  inputs: readonly Input[],
  correct: Correct,
  context: Context,
  failed: ReadonlySet<string>,
): AsyncGenerator<Annotated | Failure> {
  for await (const item of labelInputs(model!, inputs, reading, context, undefined, failed)) {
    if ('failure' in item) {
      yield item;
      continue;
    }
    const { input, document, continues, annotations } = item as LabelledDocument;
    const passages = keepsLabels(reading) ? annotations : undefined;
    yield {
      input,
      section: await correct({ document: { ...document, passages }, continues }),
      guesses: item as LabelledDocument,
    };
  }
}

async function* withoutGuesses(
  { reading }: Extraction,
  inputs: readonly Input[],
  correct: Correct,
  context: Context,
  failed: ReadonlySet<string>,
): AsyncGenerator<Annotated | Failure> {
  for (const input of inputs) {
    try {
      /** Those without annotations before the first with some. They would only say the same as the refusal. */
      let waiting: Section[] | undefined = [];
      for await (const read of documentSectionsOf(input, sourceFor(input, reading, context))) {
        if (failed.has(input.name)) break;
        const section = await correct(read);
        if (waiting && !section.document.passages?.length) {
          if (!section.continues)
            waiting.push({ continues: false, document: { name: section.document.name, lines: [] } });
          continue;
        }
        for (const each of [...(waiting ?? []), section]) yield { input: input.name, section: each };
        waiting = undefined;
        await yieldToEventLoop(context);
      }
      if (waiting)
        throw new LinetagError('this has no annotations, and no model is named', {
          code: 'NOT_ENOUGH_LABELS',
          file: input.name,
          remedy: ADD_A_MODEL,
        });
    } catch (failure) {
      if (!isInputError(failure)) throw failure;
      yield { input: input.name, failure };
    }
  }
}

/** A run of lines would silently pass for one entry. */
function notSplit(file: string, { label, line }: SetLine): LinetagError {
  return new LinetagError(`the model has not learned where the entries of ${quote(label)} start`, {
    code: 'UNSUITABLE_MODEL',
    file,
    line,
    remedy: 'Train it with --entry-labels, or leave that out here.',
  });
}

function warnOfLosses(
  file: string,
  recordCount: number,
  unlabelledCount: number,
  { model, rule: { startLabel } }: Extraction,
  context: Context,
): void {
  if (recordCount === 0) {
    const why =
      startLabel === undefined
        ? 'there is no labelled text but page furniture'
        : `no line was labelled ${quote(startLabel)}`;
    warn(context, 'EMPTY_RESULT', `no record, since ${why}`, {
      file,
      remedy: model && startLabel && 'See how its lines were labelled with predict.',
    });
  } else if (unlabelledCount > 0)
    warn(
      context,
      'UNLABELLED_LINES',
      `no record has the text without a label, on ${counted(unlabelledCount, 'line')}`,
      { file, remedy: 'Name a model to label it.' },
    );
}

/** Like `labelInputs`, for records. One that a failure breaks off is never given. */
export async function* extractInputs(
  extraction: Extraction,
  inputs: readonly Input[],
  context: Context,
): AsyncGenerator<Extracted | Failure> {
  const { model, rule, checked } = extraction;
  const corrections =
    checked === undefined
      ? undefined
      : await (await import('./corrections.js')).Corrections.open(checked, inputs, context);
  const [names, capturer, failed] = [
    new NamedLabels(extraction),
    new Capturer(rule.captures),
    new Set<string>(),
  ];
  let hasNoted = !model;
  const correct: Correct = (section) => {
    if (!hasNoted && section.document.passages?.length) {
      hasNoted = true;
      note(context, 'Keeping the labels of annotated inputs. With --fresh, the model labels them anew.');
    }
    return corrections?.appliedTo(section) ?? section;
  };
  let [cutter, count] = [new RecordCutter(rule, capturer), 0];
  for await (const item of (model ? withGuesses : withoutGuesses)(
    extraction,
    inputs,
    correct,
    context,
    failed,
  )) {
    const { input } = item;
    if (failed.has(input)) continue;
    let result: Extracted | Failure;
    try {
      if ('failure' in item) throw item.failure;
      const { document, continues } = item.section;
      names.see(document.passages);
      result = { input, records: cutter.recordsOf(item.section, item.guesses) };
      if (cutter.unsplit) throw notSplit(document.name, cutter.unsplit);
      count += result.records.length;
      if (!continues) warnOfLosses(document.name, count, cutter.unlabelledCount, extraction, context);
    } catch (error) {
      if (!isInputError(error)) throw error;
      failed.add(input);
      result = { input, failure: error };
    }
    if ('failure' in result || !(item as Annotated).section.continues)
      [cutter, count] = [new RecordCutter(rule, capturer), 0];
    yield result;
  }
  names.warnOfUnseen(context);
  corrections?.warnOfUnused();
}
