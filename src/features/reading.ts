import type { Context } from '../core/context.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import type { HashIndex } from './hashing.js';
import { Tally } from './tally.js';

/** Documents as their physical lines. Features have a row for each line that is not blank. */
export type Texts = readonly (readonly string[])[];

/** How a feature set finds the features in lines. */
export interface LineReader {
  /** The feature set's name, by which another thread finds this reader. */
  readonly name: string;
  /** A little more than ordinary text gives. */
  readonly entriesPerCharacter: number;
  /** With less to read, a thread would not make up for its start. */
  readonly charactersPerThread: number;
  /** Tallies one document. */
  read(tally: Tally, lines: readonly string[], context: Context): Promise<void>;
  /** How common each column is, in a measure that adds up over documents. */
  count(matrix: SparseMatrix): Int32Array | Float64Array;
}

/** How often a pass over lines lets the event loop turn. */
export const LINES_PER_BREATH = 2048;

export function characterCount(texts: Texts): number {
  let count = 0;
  for (const lines of texts) for (const line of lines) count += line.length;
  return count;
}

/** How often each feature of a vocabulary occurs in each line. */
export async function countKnown(
  reader: LineReader,
  texts: Texts,
  vocabulary: HashIndex,
  context: Context,
): Promise<SparseMatrix> {
  const size = Math.ceil(reader.entriesPerCharacter * characterCount(texts));
  const tally = new Tally({ columns: new Int32Array(size), values: new Float32Array(size) }, vocabulary);
  for (const lines of texts) await reader.read(tally, lines, context);
  return tally.matrix();
}
