import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const CPP_LIBRARY = resolve('node_modules/@tensorflow/tfjs-node/lib/libstdc++.so.6');

/**
 * What a process needs in its environment to load the TensorFlow of `install-tfjs-node.sh`. That wants a newer C++
 * library than the system's, which Node would have loaded first.
 */
export function tensorFlowEnv(): Record<string, string> {
  return existsSync(CPP_LIBRARY) ? { LD_PRELOAD: CPP_LIBRARY } : {};
}
