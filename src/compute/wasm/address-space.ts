import { LinetagError } from '../../core/errors.js';

/** V8 reserves 10 GB of addresses for a WebAssembly memory, or 4 GB without its trap handler, however little is used. */
export function addressSpaceFailure(cause: Error): Error {
  if (!(cause instanceof RangeError)) return cause;
  const problem = 'WebAssembly could not reserve its address space, which "ulimit -v" may be limiting';
  const remedy =
    'Allow 32 GB for each thread (little of it is used), or with 6 GB or more, ' +
    'set NODE_OPTIONS=--disable-wasm-trap-handler and use one thread (--threads 1).';
  return new LinetagError(problem, { code: 'INSTALLATION_ERROR', remedy, cause });
}
