// What a run of `extract` is to do, settled before any input is read.
import { queueOptions } from '../../cluster/options.js';
import { OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import type { ReadOptions } from '../../formats/read-options.js';
import type { RecordRule } from '../../formats/records/record.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { recordOptions, recordRuleOf, type RecordSettings } from '../options/record-options.js';
import { modelInputOptions, notForRows, readingFor, readsDocuments } from '../prediction/model-input.js';

export const extractionOptions = {
  checked: option.string(
    "A folder of corrected documents, such as review's output. Their labels win over all others.",
  ),
  fresh: option.boolean("Ignore the inputs' own annotations, and let the model label every line.").or(false),
  ...recordOptions,
  ...modelInputOptions,
  ...queueOptions,
};

export interface Extraction {
  /** Without one, only annotations give labels. */
  readonly model?: PipelineModel;
  readonly rule: RecordRule;
  readonly reading: ReadOptions;
  readonly checked?: string;
  /** The headings that a table is to have. */
  readonly columns?: readonly string[];
}

export function recordRuleFor(model: PipelineModel | undefined, given: RecordSettings): RecordRule {
  if (model && !readsDocuments(model)) throw notForRows('extract');
  return recordRuleOf(given, model?.state.records);
}

export function extractionOf(
  model: PipelineModel | undefined,
  settings: option.Settings<typeof extractionOptions> & Pick<Extraction, 'columns'>,
): Extraction {
  const { checked, fresh, columns, queue } = settings;
  if (!model && (fresh || queue !== undefined))
    throw new OptionError(`${fresh ? 'fresh' : 'queue'} needs a model`, {
      remedy: 'Name one, or leave it out.',
    });
  const purpose = fresh ? 'labelling lines' : 'completing';
  const rule = recordRuleFor(model, settings);
  return {
    model,
    rule,
    reading: model ? readingFor(model, settings, purpose) : { ...settings, purpose },
    checked,
    columns,
  };
}
