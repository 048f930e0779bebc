import { execFileSync } from 'node:child_process';
import type { Tensor, Tensor2D, Tensor3D } from '@tensorflow/tfjs-core';
import { bilstm } from '../../src/compute/ops/bilstm.js';
import { wasmEngine } from '../../src/compute/wasm/wasm-engine.js';
import { range, sum } from '../../src/core/arrays.js';
import { fit, LinetagError } from '../../src/index.js';
import { tensorFlowEnv } from '../tensorflow-env.js';
import { type Bench, print } from './measure.js';

const [WINDOWS, STEPS, REPEATS] = [16, 64, 40];

/** The LSTM kernels on one core, counting only their matrix products; then their share of a whole training. */
export async function kernels({ corpora }: Bench): Promise<void> {
  const engine = await wasmEngine(1);
  const { tf } = engine;
  const milliseconds = engine.heap?.milliseconds as Map<string, number>;
  const stepStarts = range(0, STEPS + 1).map((step) => step * WINDOWS);
  const gradients = tf.grads((input: Tensor, weights: Tensor) =>
    bilstm(engine, input as Tensor2D, weights as Tensor3D, stepStarts),
  );
  print(
    [64, 128, 256].map((size) =>
      engine.run(() => {
        const inputs = [tf.fill([WINDOWS * STEPS, size], 0.1), tf.fill([2, 2 * size + 1, 4 * size], 0.01)];
        for (let repeat = -REPEATS; repeat < REPEATS; repeat++) {
          if (repeat === 0) milliseconds.clear();
          engine.run(() => void gradients(inputs));
        }
        const operations = REPEATS * WINDOWS * STEPS * 2 * 2 * (2 * size) * (4 * size);
        return {
          hiddenSize: String(size),
          ...Object.fromEntries(
            [...milliseconds].map(([name, ms]) => [`${name} GFLOPS`, operations / ms / 1e6]),
          ),
        };
      }),
    ),
  );

  milliseconds.clear();
  const start = performance.now();
  await fit(`${corpora}/taxonomy/train`, {
    test: `${corpora}/taxonomy/test`,
    labels: ['Nomenclature', 'Description'],
  });
  const total = performance.now() - start;
  const shares = [...milliseconds, ['outside the kernels', total - sum([...milliseconds.values()])] as const];
  print(shares.map(([part, ms]) => ({ part, '% of fit()': (100 * ms) / total })));
}

async function linesPerSecond(
  backend: 'wasm' | 'tensorflow',
  hiddenSize: number,
  batchSize: number,
): Promise<number> {
  const lines = Array.from({ length: STEPS }, (_, line) => `word${line % 5} and so on`);
  const batch = Array.from({ length: batchSize }, () => ({
    lines,
    labels: lines.map((_, line) => line % 2),
  }));
  const epochs = hiddenSize > 256 ? 2 : 5;
  const ends: number[] = [];
  await fit(batch, {
    ...{
      backend,
      hiddenSize,
      embeddingSize: hiddenSize,
      batchSize,
      windowSize: STEPS,
      epochs,
      testSize: 0,
      validationSize: 0,
    },
    onProgress: ({ type }) => void (type === 'step' && ends.push(performance.now())),
  });
  // An epoch is one step here, and the first warms up.
  return (1000 * STEPS * batchSize * (epochs - 1)) / (ends[epochs - 1] - ends[0]);
}

/** Training lines per second on each backend, by the size of the network. */
export async function backends({ corpora }: Bench): Promise<void> {
  const env = { ...process.env, ...tensorFlowEnv() };
  if (env.LD_PRELOAD !== process.env.LD_PRELOAD) {
    const args = [...process.execArgv, process.argv[1], '--corpora', corpora, 'backends'];
    execFileSync(process.execPath, args, { env, stdio: 'inherit' });
    return;
  }
  const rows = [];
  try {
    for (const [hiddenSize, batchSize] of [
      [64, 16],
      [256, 16],
      [256, 128],
      [768, 16],
    ]) {
      const tensorflow = await linesPerSecond('tensorflow', hiddenSize, batchSize);
      const wasm = await linesPerSecond('wasm', hiddenSize, batchSize);
      rows.push({ hiddenSize: String(hiddenSize), batchSize: String(batchSize), wasm, tensorflow });
    }
    print(rows);
  } catch (error) {
    if (!(error instanceof LinetagError)) throw error;
    console.log(`Skipped: ${error.message}\n`);
  }
}
