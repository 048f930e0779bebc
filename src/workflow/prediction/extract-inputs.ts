import { type Context, warn } from '../../core/context.js';
import { isInputError } from '../../core/errors.js';
import { quote } from '../../core/wording.js';
import type { Input } from '../../formats/input/find-inputs.js';
import type { LabelledDocument } from '../../formats/predictions.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { type ExtractedRecord, RecordCutter, type RecordRule } from '../../formats/records/records.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { checkRecordLabels, type RecordSettings } from '../options/record-options.js';
import { type Failure, labelInputs } from './label-inputs.js';
import { notForRows, readsDocuments } from './model-input.js';

/** The records that end in one section of an input. */
export type Extracted = { readonly input: string; readonly records: readonly ExtractedRecord[] };

/** What is given, and otherwise what the model was trained with, as far as that agrees with it. */
export function recordRuleFor(model: PipelineModel, given: RecordSettings): RecordRule {
  if (!readsDocuments(model)) throw notForRows('extract');
  const own = model.state.records;
  const { startLabel = own?.startLabel } = given;
  const { furnitureLabels = own?.furnitureLabels.filter((label) => label !== startLabel) ?? [] } = given;
  checkRecordLabels({ startLabel, furnitureLabels }, model.labels);
  return { startLabel, furnitureLabels };
}

function warnOfNoRecord(file: string, { startLabel }: RecordRule, context: Context): void {
  if (startLabel === undefined)
    return warn(context, 'EMPTY_RESULT', 'no record, since there is no text but page furniture', { file });
  warn(context, 'EMPTY_RESULT', `no record, since no line was labelled ${quote(startLabel)}`, {
    file,
    remedy: 'See how its lines were labelled with predict.',
  });
}

/** Like `labelInputs`, for records. One that a failure breaks off is never given. */
export async function* extractInputs(
  rule: RecordRule,
  model: PipelineModel,
  inputs: readonly Input[],
  reading: ReadOptions,
  context: Context,
): AsyncGenerator<Extracted | Failure> {
  let [cutter, count] = [new RecordCutter(rule), 0];
  const failed = new Set<string>();
  for await (const item of labelInputs(model, inputs, reading, context, undefined, failed)) {
    const { input } = item;
    if (failed.has(input)) continue;
    let result: Extracted | Failure;
    try {
      if ('failure' in item) throw item.failure;
      const section = item as LabelledDocument;
      if ((section.document.firstLine ?? 1) === 1) [cutter, count] = [new RecordCutter(rule), 0];
      result = { input, records: cutter.recordsOf(section) };
      count += result.records.length;
      if (count === 0 && !section.continues) warnOfNoRecord(section.document.name, rule, context);
    } catch (error) {
      if (!isInputError(error)) throw error;
      failed.add(input);
      result = { input, failure: error };
    }
    yield result;
  }
}
