import { sum } from '../core/arrays.js';
import { type Context, note } from '../core/context.js';
import { LinetagError } from '../core/errors.js';
import { type Examples, takeExamples } from '../core/examples.js';
import * as option from '../core/option.js';
import { Random } from '../core/random.js';
import { counted, thousands } from '../core/wording.js';
import { rowsByClass } from './label-index.js';
import { smote } from './smote.js';

export const resampleOptions = {
  resample: option.choice('Even out the classes of the training rows.', [
    'undersample',
    'oversample',
    'smote',
  ]),
  resampleRatio: option
    .number('The size of the rarest class after resampling, as a share of the commonest.', {
      above: 0,
      max: 1,
    })
    .or(1),
  smoteNeighbors: option.integer('How many nearest rows SMOTE draws a partner from.', { min: 1 }).or(5),
};

type ResampleSettings = option.Settings<typeof resampleOptions>;

/** 4 GB of stored feature values. */
const MOST_ENTRIES = 2 ** 29;
const RANDOM_STREAM = 0x5a3;

function targetSizes(
  sizes: readonly number[],
  { resample: method, resampleRatio }: ResampleSettings,
): number[] {
  if (method === 'undersample') {
    const most = Math.round(Math.min(...sizes.filter((size) => size > 0)) / resampleRatio);
    return sizes.map((size) => Math.min(size, most));
  }
  const fewest = Math.round(Math.max(...sizes) * resampleRatio);
  return sizes.map((size) => size && Math.max(size, fewest));
}

function checkSize({ features }: Examples, rowCount: number): void {
  if ((rowCount * features.values.length) / features.rowCount <= MOST_ENTRIES) return;
  throw new LinetagError(`resampling would make ${counted(rowCount, 'row')}, too many to hold in memory`, {
    code: 'LIMIT_EXCEEDED',
    remedy: 'Lower resampleRatio, undersample, or use class weights instead.',
  });
}

/** Goes round each shuffled class until it has its size, so that no row is repeated much more than another. */
function drawRows(classes: readonly Int32Array[], sizes: readonly number[]): Int32Array {
  const drawn = new Int32Array(sum(sizes));
  let next = 0;
  classes.forEach((rows, label) => {
    for (let i = 0; i < sizes[label]; i++) drawn[next++] = rows[i % rows.length];
  });
  return drawn.sort();
}

/** Training examples with their classes evened out, as independent rows that all have a label. */
export async function resample(
  examples: Examples,
  classCount: number,
  settings: ResampleSettings,
  seed: number,
  context: Context,
): Promise<Examples> {
  if (settings.resample === undefined) return examples;
  const random = new Random(seed, RANDOM_STREAM);
  const classes = rowsByClass(examples.labels, classCount).map((rows) => random.shuffle(rows));
  const sizes = classes.map((rows) => rows.length);
  const targets = targetSizes(sizes, settings);
  checkSize(examples, sum(targets));
  note(
    context,
    `Resampling (${settings.resample}) turns ${counted(sum(sizes), 'training row')} into ${thousands(sum(targets))}.`,
  );
  return settings.resample === 'smote'
    ? smote(examples, { classes, targets, neighborCount: settings.smoteNeighbors, random }, context)
    : takeExamples({ ...examples, documentStarts: undefined }, drawRows(classes, targets));
}
