import util from 'node:util';
import { LinetagError, messageOf } from '../core/errors.js';
import { requireFromPackage } from '../core/package-files.js';
import { type Engine, type Tfjs, tidy } from './engine.js';

const PACKAGE = '@tensorflow/tfjs-node';
const BACKEND = 'tensorflow';

/** The little of tfjs's global engine that says which backend is current. */
interface BackendChoice {
  backendName?: string | null;
  backendInstance?: unknown;
}

function currentChoice(): BackendChoice | undefined {
  return (globalThis as { _tfengine?: BackendChoice })._tfengine;
}

/** Runs `work`, then puts back the host's backend, or its not having chosen one. */
function keepingHostBackend<Result>(work: () => Result): Result {
  const { backendName = null, backendInstance = null } = currentChoice() ?? {};
  try {
    return work();
  } finally {
    Object.assign(currentChoice() ?? {}, { backendName, backendInstance });
  }
}

function load(): Tfjs {
  // tfjs-node 4.22 calls these two, which Node 23 removed.
  const legacy = util as unknown as Record<string, unknown>;
  legacy.isNullOrUndefined ??= (value: unknown): boolean => value == null;
  legacy.isArray ??= Array.isArray;
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '3';
  process.env.TF_ENABLE_ONEDNN_OPTS ??= '0';
  // Where the host has loaded parts of tfjs, it warns of every kernel that is registered again.
  const output = globalThis.console;
  const { warn } = output as { warn: (...parts: unknown[]) => void };
  output.warn = () => {};
  try {
    return keepingHostBackend(() => requireFromPackage(PACKAGE) as Tfjs);
  } finally {
    output.warn = warn;
  }
}

/** The real TensorFlow. There is one for the whole process, so this shares the host's tfjs. */
export function nativeEngine(): Engine {
  let tf: Tfjs;
  try {
    tf = load();
  } catch (cause) {
    const problem = `the tensorflow backend could not be loaded (${messageOf(cause).split('\n')[0]})`;
    const remedy = `Run "npm install ${PACKAGE}@4.22.0", or use the wasm backend.`;
    throw new LinetagError(problem, { code: 'INSTALLATION_ERROR', remedy, cause });
  }
  return {
    tf,
    run: (work) =>
      keepingHostBackend(() => {
        // For a backend that starts synchronously, this has switched by the time it returns.
        void tf.setBackend(BACKEND);
        return tidy(tf, work);
      }),
  };
}
