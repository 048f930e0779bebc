// All that relies on the insides of tfjs is in this file, which is why package.json pins its version.
import { readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import type * as WasmPackage from '@tensorflow/tfjs-backend-wasm';
import type * as TfjsCore from '@tensorflow/tfjs-core';
import { LinetagError } from '../../core/errors.js';
import { requireFromPackage } from '../../core/package-files.js';
import { addressSpaceFailure } from './address-space.js';

type Tfjs = typeof TfjsCore;

export interface PrivateTfjs {
  readonly tf: Tfjs;
  readonly backend: WasmPackage.BackendWasm;
  readonly memory: WebAssembly.Memory;
}

interface EmscriptenModule {
  readonly asm: {
    readonly memory: WebAssembly.Memory;
    readonly malloc: (bytes: number) => number;
    readonly free: (address: number) => void;
  };
  _malloc: (bytes: number) => number;
  _free: (address: number) => void;
}

export const CACHE_LINE = 64;

const CORE = '@tensorflow/tfjs-core';
const BACKEND = '@tensorflow/tfjs-backend-wasm';
/** What WebAssembly can address, less room for the backend's own data. */
const MOST_BYTES = 2 ** 32 - 2 ** 24;
const MEMORY_SECTION = 5;
const SHARED_FLAG = 2;

/** Runs a CommonJS file afresh, with these values in place of the globals of their names. */
function evaluate<Exports>(specifier: string, globals: Readonly<Record<string, unknown>>): Exports {
  const filename = requireFromPackage.resolve(specifier);
  const scope = { module: {}, exports: {}, require: requireFromPackage, window: undefined, ...globals };
  const run = compileFunction(readFileSync(filename, 'utf8'), Object.keys(scope), { filename });
  Reflect.apply(run, undefined, Object.values(scope));
  return scope.exports as Exports;
}

/** Marks the memory of a WebAssembly binary as shared, so that our threads can work on its tensors in place. */
function withSharedMemory(binary: Uint8Array): Uint8Array {
  let at = 8;
  const readNumber = (): number => {
    let value = 0;
    for (let shift = 0, more = true; more; shift += 7, more = binary[at++] > 0x7f)
      value |= (binary[at] & 0x7f) << shift;
    return value;
  };
  for (
    let section = readNumber(), size = readNumber();
    section !== MEMORY_SECTION;
    section = readNumber(), size = readNumber()
  ) {
    at += size;
  }
  binary[at + 1] |= SHARED_FLAG;
  return binary;
}

/**
 * Starts every tensor on a cache line, so that rows straddle as few as can be. And left alone, the backend takes a
 * failed allocation for address 0 and writes over its own data.
 */
function takeOverAllocation(wasm: EmscriptenModule): void {
  const { malloc, free, memory } = wasm.asm;
  const blocks = new Map<number, { readonly start: number; readonly end: number }>();
  // The allocator's own arithmetic wraps round at 4 GB, so it must not be asked for what could end beyond that.
  const fits = (size: number): boolean =>
    memory.buffer.byteLength + size < MOST_BYTES ||
    [...blocks.values()].every(({ end }) => end + size < MOST_BYTES);
  wasm._malloc = (bytes: number): number => {
    const size = bytes + CACHE_LINE;
    const start = size < MOST_BYTES && fits(size) ? malloc(size) >>> 0 : 0;
    if (start === 0) {
      throw new LinetagError('the model and its data need more than the 4 GB that WebAssembly can address', {
        code: 'LIMIT_EXCEEDED',
        remedy: 'Use fewer features, a smaller model or a smaller batch.',
      });
    }
    const address = Math.ceil(start / CACHE_LINE) * CACHE_LINE;
    blocks.set(address, { start, end: start + size });
    return address;
  };
  wasm._free = (address: number): void => {
    free(blocks.get(address)?.start ?? address);
    blocks.delete(address);
  };
}

/** The stock kernel copies, and tfjs runs it on every tensor that it saves for a gradient. */
function shareInsteadOfCopying(tf: Tfjs, backend: WasmPackage.BackendWasm): void {
  tf.unregisterKernel(tf.Identity, 'wasm');
  tf.registerKernel({
    kernelName: tf.Identity,
    backendName: 'wasm',
    kernelFunc: ({ inputs }) => {
      const { dataId, shape, dtype } = inputs.x!;
      backend.incRef(dataId);
      return { dataId, shape, dtype };
    },
  });
}

/** When a forward or backward pass throws, tfjs forgets the tensors that it kept for the gradients. */
function freeTapeOnFailure(tf: Tfjs): void {
  const engine = tf.engine();
  const gradients = engine.gradients.bind(engine);
  engine.gradients = (...parameters) => {
    try {
      return gradients(...parameters);
    } catch (error) {
      for (const { saved } of engine.state.activeTape ?? []) tf.dispose(saved);
      throw error;
    }
  };
}

/**
 * Loads a copy of tfjs and its wasm backend that only linetag sees. tfjs keeps its engine on the global object, so
 * importing it would change which backend a host program gets, and the backend would add handlers to `process`.
 */
export async function loadPrivateTfjs(): Promise<PrivateTfjs> {
  const binary = withSharedMemory(
    readFileSync(requireFromPackage.resolve(`${BACKEND}/dist/tfjs-backend-wasm-simd.wasm`)),
  );
  const fetch = (): Promise<object> =>
    Promise.resolve({ ok: true, arrayBuffer: () => Promise.resolve(binary) });
  const tf = evaluate<Tfjs>(`${CORE}/dist/tf-core.es2017.min.js`, { global: { fetch } });
  await new Promise((resolve, reject) => {
    // The backend does not listen for a failure here: it would wait forever, and the rejection would end the process.
    const instantiate = (bytes: Uint8Array<ArrayBuffer>, imports: WebAssembly.Imports): Promise<unknown> =>
      new Promise((started) => {
        WebAssembly.instantiate(bytes, imports).then(started, (cause: Error) =>
          reject(addressSpaceFailure(cause)),
        );
      });
    const { setWasmPaths } = evaluate<typeof WasmPackage>(`${BACKEND}/dist/tf-backend-wasm.es2017.min.js`, {
      require: (name: string): unknown => (name === CORE ? tf : {}),
      process: undefined,
      WebAssembly: Object.create(WebAssembly, { instantiate: { value: instantiate } }) as unknown,
    });
    setWasmPaths('', true);
    tf.setBackend('wasm').then(resolve, reject);
  });
  const backend = tf.backend() as WasmPackage.BackendWasm;
  const wasm = backend.wasm as unknown as EmscriptenModule;
  takeOverAllocation(wasm);
  shareInsteadOfCopying(tf, backend);
  freeTapeOnFailure(tf);
  return { tf, backend, memory: wasm.asm.memory };
}
