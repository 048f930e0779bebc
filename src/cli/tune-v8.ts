// Suits V8 to documents that pass through. Only a command may, as this holds for the process.
import { setFlagsFromString } from 'node:v8';
import type { Input } from '../formats/input/find-inputs.js';
import { isNamedPdf } from '../workflow/execution/local-executor.js';

/** V8 counts a submitter's bytes as growth of its small heap, and would spend half of the time marking that. */
function tuneForSubmitting(): void {
  setFlagsFromString('--heap-growing-percent=400');
}

/** Each thread compiles the layout code anew whenever a page surprises it. Fully inlined, that costs more than it saves. */
function tuneForPdfs(): void {
  setFlagsFromString('--no-turbo-inline-array-builtins');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
}

function tuneForText(makesRecords: boolean): void {
  // The heap is small and quick to mark, while the buffers that wait for that are large.
  setFlagsFromString('--heap-growing-percent=25');
  // Making records leaves much short-lived garbage, for which a larger young generation pays.
  if (makesRecords) return;
  // Lines outlive a young generation of any size, so a larger one only takes memory. Each new thread resets this.
  const keepYoungSmall = (): void => setFlagsFromString('--semi-space-growth-factor=1');
  keepYoungSmall();
  process.on('worker', (worker) => worker.once('online', keepYoungSmall));
}

export function tuneV8(inputs: readonly Input[], isSubmitter: boolean, makesRecords: boolean = false): void {
  if (isSubmitter) tuneForSubmitting();
  else if (inputs.some(isNamedPdf)) tuneForPdfs();
  else tuneForText(makesRecords);
}
