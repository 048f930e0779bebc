import { type Context as Sandbox, createContext, Script } from 'node:vm';
import { codeOf } from './errors.js';

const CALL_WORK = new Script('work()');
let sandbox: Sandbox | undefined;

/** Runs `work` for at most so long. Only a script's timeout can stop WebAssembly or a pattern without ending the thread. */
export function within<Result>(seconds: number, work: () => Result): Result {
  sandbox ??= createContext();
  try {
    sandbox.work = work;
    return CALL_WORK.runInContext(sandbox, {
      timeout: Math.ceil(1000 * seconds),
      displayErrors: false,
    }) as Result;
  } finally {
    sandbox.work = undefined;
  }
}

export function isTimeout(error: unknown): boolean {
  return codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
}
