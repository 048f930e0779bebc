// Stock ops cannot follow a long document in any useful time, so this op has no plain form. It takes and gives arrays,
// and runs on WebAssembly whichever backend the network is on.
import { wasmEngine } from '../wasm/wasm-engine.js';

/** A chain's weights, in the rows of `kernels/crf-chain.ts`. */
export interface CrfTable {
  readonly labelCount: number;
  readonly interrupting: readonly number[];
  readonly cells: Float32Array;
}

/** Sequences of lines, one after another. */
export interface CrfInput {
  /** Lines × labels × tags. */
  readonly logits: Float32Array;
  /** Where each sequence starts, and the last one's end. */
  readonly bounds: Int32Array;
}

/** Those of a line in the kernel's scratch, besides one for each interrupting label. */
const ROWS_PER_LINE = 7;

export function crfRowWidth(labelCount: number): number {
  return 4 * Math.ceil(labelCount / 4);
}

async function run(
  { labelCount, interrupting, cells }: CrfTable,
  { logits, bounds }: CrfInput,
  outputSize: number,
  truth?: Int32Array,
): Promise<Float32Array> {
  const engine = await wasmEngine(1);
  const { tf, heap } = engine;
  const longest = bounds.subarray(1).reduce((most, end, at) => Math.max(most, end - bounds[at]), 0);
  const scratch = (longest + 2) * (ROWS_PER_LINE + interrupting.length) * crfRowWidth(labelCount);
  return engine.run(() => {
    const output = heap.vector(outputSize, 'float32');
    output.values.fill(0);
    const sequences = [
      tf.tensor1d(logits),
      truth ? tf.tensor1d(truth) : 0,
      tf.tensor1d(bounds),
      bounds.length - 1,
    ];
    const chain = [
      tf.tensor1d(cells),
      labelCount,
      tf.tensor1d(Int32Array.from(interrupting)),
      interrupting.length,
    ];
    heap.call('crf', [output.tensor, ...sequences, ...chain], scratch);
    return output.values.slice() as Float32Array;
  });
}

/** Lines × labels: the probability of each, given its whole sequence. */
export function crfMarginals(table: CrfTable, input: CrfInput): Promise<Float32Array> {
  return run(table, input, table.labelCount * input.bounds.at(-1)!);
}

/**
 * The gradient of the negative log-likelihood of `truth`, in which a line of −1 may have any label. It is by each cell
 * of the table, or by the cell's logarithm where that holds a factor.
 */
export function crfGradient(table: CrfTable, input: CrfInput, truth: Int32Array): Promise<Float32Array> {
  return run(table, input, table.cells.length, truth);
}
