import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Redis } from 'ioredis';
import { type TestContext, vi } from 'vitest';
import { buildVersion } from '../../src/core/package-files.js';
import { fit } from '../../src/index.js';
import { NODE_FLAGS } from '../support/cli.js';
import { startRedis } from '../support/redis.js';

export const DOCUMENT_COUNT = 12;
/** The document that `gatedCorpus` holds back. */
export const GATE = 6;
export const QUEUE_KEYS = `linetag:queue:default:${buildVersion()}`;

const ARTICLE = readFileSync('data/article.txt', 'utf8');

export function until<Value>(check: () => Value | Promise<Value>) {
  return vi.waitUntil(check, { timeout: 60_000, interval: 20 });
}

export function nameOf(index: number) {
  return `texts/${String(index).padStart(2, '0')}.txt`;
}

/** Blank lines make each document a job of its own, and a quick one. */
export function textOf(index: number) {
  return `Número ${index} 𝔸\n${ARTICLE}${'\n'.repeat(8200)}The end.\n`;
}

export function temporaryFolder() {
  return mkdtempSync(join(tmpdir(), 'linetag-cluster-'));
}

export function writeCorpus(folder: string, count = DOCUMENT_COUNT) {
  mkdirSync(join(folder, 'texts'));
  for (let index = 0; index < count; index++) writeFileSync(join(folder, nameOf(index)), textOf(index));
  return Array.from({ length: count }, (_, index) => nameOf(index));
}

/** One document is a named pipe, so a run stops half-way until the gate is opened. */
export function gatedCorpus(folder: string) {
  const inputs = writeCorpus(folder);
  const gate = join(folder, nameOf(GATE));
  rmSync(gate);
  execFileSync('mkfifo', [gate]);
  return { inputs, openGate: () => writeFile(gate, textOf(GATE)) };
}

export async function trainModel(folder: string) {
  const save = join(folder, 'model.linetag');
  await fit('data/annotated', { modelType: 'logistic', maxIter: 10, testSize: 0, threads: 1, save });
  return save;
}

export function startCli(args: readonly string[], cwd: string, cli = 'dist/cli.js') {
  const child = spawn(process.execPath, [...NODE_FLAGS, resolve(cli), ...args], {
    cwd,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const run = {
    stdout: '',
    stderr: '',
    code: once(child, 'close').then(([code]) => code as number | null),
    signal: (name: NodeJS.Signals) => child.kill(name),
    kill: () => (child.kill('SIGKILL'), run.code),
    /** Resolves the moment that standard error matches. */
    says: (pattern: RegExp) =>
      new Promise<void>((found, fail) => {
        const look = () => pattern.test(run.stderr) && found();
        child.stderr.on('data', look);
        look();
        void run.code.then(() => fail(new Error(`It ended without saying ${pattern}:\n${run.stderr}`)));
      }),
    finishedJobs: () => run.stderr.match(/^Finished job \w+/gm) ?? [],
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (run.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (run.stderr += text));
  return run;
}

/** A Redis and a folder for one test, and processes that end with it. */
export async function startSite({ onTestFinished }: TestContext, redisArgs: readonly string[] = []) {
  const redis = await startRedis(redisArgs);
  const folder = temporaryFolder();
  const client = new Redis(redis.url, { retryStrategy: () => 20, maxRetriesPerRequest: null });
  client.on('error', () => {});
  const runs: ReturnType<typeof startCli>[] = [];
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') console.error(runs.map((run) => run.stderr).join('\n---\n'));
    client.disconnect();
    await Promise.all(runs.map((run) => run.kill()));
    await redis.stop();
    rmSync(folder, { recursive: true, force: true });
  });
  const start = (args: readonly string[], cli?: string) => runs[runs.push(startCli(args, folder, cli)) - 1];
  return {
    redis,
    client,
    folder,
    start,
    read: (path: string) => readFileSync(join(folder, path), 'utf8'),
    waiting: () => client.llen(`${QUEUE_KEYS}:wait`),
    /** Parcels and jobs: all that is named by a checksum. */
    leftovers: async () => (await client.keys('*')).filter((key) => /[\da-f]{64}/.test(key)),
    async worker(flags: readonly string[] = [], url = redis.url, cli?: string) {
      const run = start(['worker', '--queue', url, '--threads', '1', '--verbosity', '2', ...flags], cli);
      await run.says(/is listening/);
      return run;
    },
  };
}
