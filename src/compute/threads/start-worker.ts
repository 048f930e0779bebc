import { type MessagePort, type ResourceLimits, Worker } from 'node:worker_threads';
import { codeOf, LinetagError } from '../../core/errors.js';
import { packageFile } from '../../core/package-files.js';

/** Starts the thread whose source is `<name>.worker.ts`. It does not keep the process alive. */
export function startWorker(
  name: string,
  workerData: unknown,
  transferList: MessagePort[] = [],
  resourceLimits?: ResourceLimits,
): Worker {
  // The host's flags, such as --input-type or a loader, are not meant for this file.
  const options = { workerData, transferList, resourceLimits, execArgv: [] };
  const worker = new Worker(packageFile('dist', `${name}.worker.js`), options);
  worker.unref();
  return worker;
}

/** Calls `listener` with the reason once the thread has ended, whether it threw, ran out of memory or just exited. */
export function whenStopped(worker: Worker, listener: (reason: unknown) => void): void {
  let thrown: unknown;
  worker.on('error', (error) => (thrown = error));
  worker.on('exit', (code) =>
    listener(
      codeOf(thrown) === 'ERR_WORKER_OUT_OF_MEMORY'
        ? new LinetagError('a thread ran out of memory', {
            code: 'LIMIT_EXCEEDED',
            remedy: 'Use less data, or raise the limit with NODE_OPTIONS=--max-old-space-size=<megabytes>.',
            cause: thrown,
          })
        : (thrown ?? new Error(`A thread exited with code ${code} before its work was done.`)),
    ),
  );
}
