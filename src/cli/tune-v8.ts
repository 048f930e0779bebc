// Suits V8 to documents that pass through. Only a command may, as this holds for the process.
import { setFlagsFromString } from 'node:v8';
import type { Input } from '../formats/input/find-inputs.js';
import { isNamedPdf } from '../workflow/execution/local-executor.js';

/** V8 counts a submitter's bytes as growth of its small heap, and would spend half of the time marking that. */
function tuneForSubmitting(): void {
  setFlagsFromString('--heap-growing-percent=400');
}

/** Each new thread resets this flag. */
function setYoungGrowth(factor: number): void {
  const set = (): void => setFlagsFromString(`--semi-space-growth-factor=${factor}`);
  set();
  process.on('worker', (worker) => worker.once('online', set));
}

/** Left to itself, V8 spends a third of the time on optimizing, since each thread does so anew when a page surprises it. */
function tuneForPdfs(): void {
  setFlagsFromString('--no-turbo-inline-array-builtins');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
  // Only what is very hot is worth optimizing. Node 20 has its own flag for that, and is too eager with WebAssembly too.
  if (process.versions.v8.startsWith('11.')) {
    setFlagsFromString('--interrupt-budget=800000');
    setFlagsFromString('--wasm-tiering-budget=13000000');
  } else setFlagsFromString('--invocation-count-for-turbofan=40000');
  // Files and PDFium's memory count as growth of the heap, and a page's glyphs die young only in a large generation.
  setFlagsFromString('--heap-growing-percent=300');
  setYoungGrowth(16);
}

function tuneForText(makesRecords: boolean): void {
  // The heap is small and quick to mark, while the buffers that wait for that are large.
  setFlagsFromString('--heap-growing-percent=25');
  // Making records leaves much short-lived garbage, for which a larger young generation pays.
  if (makesRecords) return;
  // Lines outlive a young generation of any size, so a larger one only takes memory.
  setYoungGrowth(1);
}

export function tuneV8(inputs: readonly Input[], isSubmitter: boolean, makesRecords: boolean = false): void {
  if (isSubmitter) tuneForSubmitting();
  else if (inputs.some(isNamedPdf)) tuneForPdfs();
  else tuneForText(makesRecords);
}
