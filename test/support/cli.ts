import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const CLI = resolve('dist/cli.js');

/** With every core busy, these save a fifth of a short run's time. */
export const NODE_FLAGS = ['--single-threaded-gc', '--max-semi-space-size=32', '--interrupt-budget=1000000'];

export const ON_ONE_CORE = {
  ...process.env,
  NODE_OPTIONS: `--require ${JSON.stringify(resolve('test/support/one-core.cjs'))}`,
};

/** A folder with a copy of `data/`, in which `import 'linetag'` works. Removed after the file's tests. */
export function scratchProject() {
  const folder = mkdtempSync(join(tmpdir(), 'linetag-test-'));
  cpSync('data', join(folder, 'data'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/linetag'));
  for (const name of ['ioredis', 'apache-arrow', '@tensorflow']) {
    symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name));
  }
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a process. `ended` resolves to its exit code and output. */
export function start(command, args, { input, ...options } = {}) {
  const child = spawn(command, command === process.execPath ? [...NODE_FLAGS, ...args] : args, {
    ...options,
    stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
  });
  child.stdin?.on('error', () => {}).end(input);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return { child, ended: new Promise((done) => child.on('close', (code) => done({ code, ...output }))) };
}

export function linetag(args, options) {
  return start(process.execPath, [CLI, ...args], options).ended;
}

export function runModule(source, options) {
  return start(process.execPath, ['--input-type=module', '--eval', source], options).ended;
}
