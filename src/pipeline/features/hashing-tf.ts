import type { Frame } from '../../core/frame.js';
import { LIMITS } from '../../core/limits.js';
import { memoized } from '../../core/memoized.js';
import * as option from '../../core/option.js';
import { scramble } from '../../core/random.js';
import { ParamTransformer } from '../params.js';
import { oneColumn } from './column-options.js';
import { countingOptions, termCounts } from './term-counts.js';

const options = {
  ...oneColumn,
  numFeatures: option.integer('The length of the vectors.', { min: 1, max: LIMITS.featureIndex }).or(2 ** 18),
  binary: countingOptions.binary,
};

const SPARK_SEED = 42;

function rotateLeft(bits: number, count: number): number {
  return (bits << count) | (bits >>> (32 - count));
}

function mixBlock(block: number): number {
  return Math.imul(rotateLeft(Math.imul(block, 0xcc9e2d51), 15), 0x1b873593);
}

/** MurmurHash3 (x86, 32 bits) of the text's UTF-8, as Spark has computed it since 3.0. */
function murmur3(text: string): number {
  const bytes = Buffer.from(text);
  const rest = bytes.length % 4;
  let hash = SPARK_SEED;
  for (let at = 0; at < bytes.length - rest; at += 4)
    hash = (Math.imul(rotateLeft(hash ^ mixBlock(bytes.readInt32LE(at)), 13), 5) + 0xe6546b64) | 0;
  if (rest > 0) hash ^= mixBlock(bytes.readUIntLE(bytes.length - rest, rest));
  return scramble(hash ^ bytes.length);
}

/**
 * Counts words in the columns that their hashes name, so that no vocabulary is needed.
 * @example new HashingTF({ inputCol: 'words', outputCol: 'counts', numFeatures: 1000 })
 */
export class HashingTF extends ParamTransformer<typeof options> {
  constructor(given: option.Given<typeof options>) {
    super('HashingTF', options, given);
  }

  /** The column that a word is counted in. */
  indexOf(word: string): number {
    const { numFeatures } = this.params;
    return ((murmur3(word) % numFeatures) + numFeatures) % numFeatures;
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const { inputCol, outputCol, numFeatures, binary } = this.params;
    const matrix = termCounts(frame.column(inputCol, 'tokens').values, {
      width: numFeatures,
      columnOf: memoized((word) => this.indexOf(word)),
      binary,
    });
    return frame.with(outputCol, { type: 'vector', matrix });
  }
}
