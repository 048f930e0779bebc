import { fstatSync } from 'node:fs';
import { OptionError } from '../core/errors.js';
import type { PipelineModel } from '../pipeline/pipeline.js';
import type { ModelLocation } from '../storage/location.js';
import { ADD_A_MODEL, pipelineOf } from '../workflow/prediction/model-input.js';
import type { Invocation } from './command.js';

/** The inputs as given; standard input where there are none and something is piped in. */
export function requiredInputs(inputs: readonly string[]): readonly string[] {
  if (inputs.length > 0) return inputs;
  if (!fstatSync(0).isCharacterDevice()) return ['-'];
  throw new OptionError('no input is named', {
    remedy: 'Give files, folders or globs, or - for standard input.',
  });
}

/** What `train`, `compare` and `tune` learn from, besides what SKOL's `file_paths` names. */
export function trainingInputs({ inputs, options: { filePaths, test } }: Invocation): readonly string[] {
  const data = filePaths === undefined ? requiredInputs(inputs) : inputs;
  if (!data.includes('-') || ![test].flat().includes('-')) return data;
  throw new OptionError('standard input cannot be both the training and the test data', {
    remedy: 'Name a file for one of them.',
  });
}

export async function requiredModel(location: ModelLocation | undefined): Promise<PipelineModel> {
  if (location !== undefined) return pipelineOf(location);
  throw new OptionError('no model is named', { remedy: ADD_A_MODEL });
}
