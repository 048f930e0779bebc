import { type Engine, type Tfjs, tidy } from '../engine.js';
import { Heap } from './heap.js';
import { loadPrivateTfjs } from './private-tfjs.js';

let loading: Promise<{ tf: Tfjs; heap: Heap }> | undefined;

export async function wasmEngine(threads: number): Promise<Required<Engine>> {
  const { tf, heap } = await (loading ??= loadPrivateTfjs().then((tfjs) => ({
    tf: tfjs.tf,
    heap: new Heap(tfjs),
  })));
  return {
    tf,
    heap,
    run(work) {
      heap.threads = threads;
      return tidy(tf, work);
    },
  };
}
