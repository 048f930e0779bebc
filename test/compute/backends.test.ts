import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { tensorFlowEnv } from '../../scripts/tensorflow-env.js';
import { runModule, scratchProject } from '../support/cli.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';
import { greatestError } from '../support/engines.js';

function isInstalled(name) {
  try {
    return Boolean(createRequire(import.meta.url).resolve(name));
  } catch {
    if (process.env.CI) throw new Error(`${name} is not installed, and CI must test it.`);
    process.stderr.write(
      `${name} is not installed: its tests are SKIPPED. scripts/install-tfjs-node.sh adds it.\n`,
    );
    return false;
  }
}

const hasTensorFlow = isInstalled('@tensorflow/tfjs-node');
const cwd = scratchProject();

/** Runs a program in a process of its own, since tfjs keeps its state in globals, and gives what it returns. */
async function resultOf(body) {
  const source = `
    import { fit, predict } from 'linetag';
    const [documents, tiny] = ${JSON.stringify([markedDocuments(3, 1), { ...TINY_RNN, testSize: 0, decision: 'argmax' }])};
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const { code, stdout, stderr } = await runModule(source, {
    cwd,
    env: { ...process.env, ...tensorFlowEnv() },
  });
  expect(stderr).toBe('');
  expect(code).toBe(0);
  return JSON.parse(stdout);
}

test("a host's tfjs and its process handlers stay as they were, and nothing is printed", async () => {
  const result = await resultOf(`
    const tf = await import('@tensorflow/tfjs-core');
    await import('@tensorflow/tfjs-backend-cpu');
    // Quietens the advice that the host's own cpu backend prints.
    tf.env().set('PROD', true);
    const listeners = () => ['uncaughtException', 'unhandledRejection'].map((name) => process.listenerCount(name));
    const before = listeners();
    await fit(documents, tiny);
    return { sum: tf.sum([1, 2]).arraySync(), backend: tf.getBackend(), added: listeners().map((count, i) => count - before[i]) };`);
  expect(result).toEqual({ sum: 3, backend: 'cpu', added: [0, 0] });
});

describe.skipIf(!hasTensorFlow)('the tensorflow backend', () => {
  test.each([
    ['rnn', '{ ...tiny, numLayers: 2, windowSize: 6, epochs: 1, reflow: false, earlyStopping: false }'],
    ['logistic', "{ modelType: 'logistic', testSize: 0, decision: 'argmax' }"],
    ['mlp', "{ modelType: 'mlp', epochs: 2, testSize: 0, decision: 'argmax' }"],
  ])('trains the same %s as wasm, and each predicts the same with either model', async (type, options) => {
    const { probabilities, leaked, hostBackend } = await resultOf(`
      const tf = await import('@tensorflow/tfjs-core');
      await import('@tensorflow/tfjs-backend-cpu');
      await tf.setBackend('cpu');
      const probabilities = [];
      for (const trainer of ['wasm', 'tensorflow']) {
        const { model } = await fit(documents, { ...${options}, backend: trainer });
        for (const backend of ['wasm', 'tensorflow']) {
          probabilities.push((await predict(model, documents[0], { backend })).flatMap((line) => Object.values(line.probabilities)));
        }
      }
      return { probabilities, leaked: tf.memory().numTensors, hostBackend: tf.getBackend() };`);
    // On wasm, the products of a network are rounded to 16 bits.
    const tolerance = type === 'logistic' ? 1e-5 : 1e-3;
    expect(greatestError(probabilities[0], probabilities[1])).toBeLessThan(tolerance);
    expect(greatestError(probabilities[2], probabilities[3])).toBeLessThan(tolerance);
    expect(greatestError(probabilities[0], probabilities[2])).toBeLessThan(1e-2);
    // Rounding differs, which shows that two backends really ran.
    expect(probabilities[0]).not.toEqual(probabilities[3]);
    expect({ leaked, hostBackend }).toEqual({ leaked: 0, hostBackend: 'cpu' });
  });
});
