// Suits V8 to documents that pass through. Only a command may, as this holds for the process.
import { setFlagsFromString } from 'node:v8';
import type { Input } from '../formats/input/find-inputs.js';
import { isNamedPdf } from '../workflow/execution/local-executor.js';

const IS_NODE_20 = process.versions.v8.startsWith('11.');

/** V8 counts a submitter's bytes as growth of its small heap, and would spend half of the time marking that. */
function tuneForSubmitting(): void {
  setFlagsFromString('--heap-growing-percent=400');
}

/** Left to itself, V8 spends up to a third of the time on optimizing, since each thread does so anew. */
function optimizeOnlyWhatIsHot(): void {
  setFlagsFromString('--no-turbo-inline-array-builtins');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
  setFlagsFromString(IS_NODE_20 ? '--interrupt-budget=800000' : '--invocation-count-for-turbofan=40000');
}

function tuneForPdfs(): void {
  // Node 20 is too eager with PDFium too.
  if (IS_NODE_20) setFlagsFromString('--wasm-tiering-budget=13000000');
  // Files and PDFium's memory count as growth of the heap, and a page's glyphs die young only in a large generation.
  setFlagsFromString('--heap-growing-percent=300');
  // Each new thread resets this.
  const growYoungAtOnce = (): void => setFlagsFromString('--semi-space-growth-factor=16');
  growYoungAtOnce();
  process.on('worker', (worker) => worker.once('online', growYoungAtOnce));
}

export function tuneV8(inputs: readonly Input[], isSubmitter: boolean): void {
  if (isSubmitter) return tuneForSubmitting();
  optimizeOnlyWhatIsHot();
  if (inputs.some(isNamedPdf)) tuneForPdfs();
  // For text the heap is small and quick to mark, while the buffers that wait for that are large.
  else setFlagsFromString('--heap-growing-percent=100');
}
