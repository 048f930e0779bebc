// Times predicting through a queue against local threads, and measures what a job costs Redis.
// Usage: npm run bundle && npx tsx scripts/bench/queue.ts MODEL FOLDER [REPEATS]
// Give it a million lines or more, so that starting up does not decide the result.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { sum } from '../../src/core/arrays.js';
import { createContext } from '../../src/core/context.js';
import { isBlank } from '../../src/core/document.js';
import { thousands } from '../../src/core/wording.js';
import { readData } from '../../src/formats/read.js';
import { startRedis } from '../../test/support/redis.js';

const [model, folder, repeats = '3'] = process.argv.slice(2);
if (folder === undefined) throw new Error('Usage: tsx scripts/bench/queue.ts MODEL FOLDER [REPEATS]');

/** Has a process say how much CPU time it took, threads included. */
const REPORT_CPU = `data:text/javascript,process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  process.stderr.write('CPU ' + (user + system) / 1e6);
})`;
const GIGABIT_BYTES = 125e6;

interface Run {
  readonly seconds: number;
  readonly submitterCpu: number;
  readonly workerCpu: number;
  readonly jobs: number;
  readonly redisCpu: number;
  readonly redisBytesIn: number;
  readonly redisBytesOut: number;
}

interface Process {
  readonly listening: Promise<void>;
  /** Its standard error. */
  readonly ended: Promise<string>;
  stop(): void;
}

function linetag(args: readonly string[]): Process {
  const child = spawn(process.execPath, ['--import', REPORT_CPU, 'dist/cli.js', ...args], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const stop = (): void => void child.kill();
  process.once('exit', stop);
  let log = '';
  const listening = new Promise<void>((resolve) =>
    child.stderr.on('data', (chunk) => (log += chunk).includes('is listening') && resolve()),
  );
  const ended = once(child, 'close').then(([code]) => {
    process.off('exit', stop);
    if (code !== 0) throw new Error(`linetag ${args[0]} failed:\n${log}`);
    return log;
  });
  return { listening, ended, stop };
}

function total(pattern: RegExp, logs: readonly string[]): number {
  return logs.reduce((sum, log) => sum + Number(pattern.exec(log)?.[1].replaceAll(',', '')), 0);
}

async function countLines(): Promise<number> {
  const data = await readData(folder, { purpose: 'labelling lines' }, createContext());
  const documents = data.kind === 'documents' ? data.documents : [];
  return sum(documents.map(({ lines }) => lines.filter((line) => !isBlank(line)).length));
}

const scratch = mkdtempSync(join(tmpdir(), 'linetag-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
const redis = await startRedis();
const client = new Redis(redis.url);
const outputChecksums = new Set<string>();

async function redisCounters(): Promise<(name: string) => number> {
  const info = await client.info();
  return (name) => total(new RegExp(`^${name}:([\\d.]+)`, 'm'), [info]);
}

/** Workers are started before the clock, as they would be in use, but have yet to load the model. */
async function measure(workerCount: number, flags: readonly string[], input: string = folder): Promise<Run> {
  const workers = Array.from({ length: workerCount }, () =>
    linetag(['worker', '--queue', redis.url, '--threads', '1']),
  );
  await Promise.all(workers.map(({ listening }) => listening));
  const output = join(scratch, 'output.ann');
  const before = await redisCounters();
  const start = performance.now();
  const log = await linetag(['predict', input, '--model', model, '--output', output, ...flags]).ended;
  const seconds = (performance.now() - start) / 1000;
  const after = await redisCounters();
  for (const worker of workers) worker.stop();
  const workerLogs = await Promise.all(workers.map(({ ended }) => ended));

  const hash = createHash('sha256');
  for await (const chunk of createReadStream(output)) hash.update(chunk);
  if (input === folder && outputChecksums.add(hash.digest('hex')).size > 1)
    throw new Error('The outputs differ.');
  rmSync(output);
  const used = (name: string): number => after(name) - before(name);
  return {
    seconds,
    submitterCpu: total(/CPU ([\d.]+)$/, [log]),
    workerCpu: total(/CPU ([\d.]+)$/, workerLogs),
    jobs: total(/Stopped after ([\d,]+)/, workerLogs),
    redisCpu: used('used_cpu_sys') + used('used_cpu_user'),
    redisBytesIn: used('total_net_input_bytes'),
    redisBytesOut: used('total_net_output_bytes'),
  };
}

const SETUPS = {
  '1 local thread': () => measure(0, ['--threads', '1']),
  '2 local threads': () => measure(0, ['--threads', '2']),
  '1 worker': () => measure(1, ['--queue', redis.url]),
  '2 workers': () => measure(2, ['--queue', redis.url]),
};

const lines = await countLines();
const runs = new Map(Object.keys(SETUPS).map((name) => [name, [] as Run[]]));
// In turns, so that a slow spell of the machine falls on all of them.
for (let repeat = 0; repeat < Number(repeats); repeat++)
  for (const [name, run] of Object.entries(SETUPS)) runs.get(name)?.push(await run());
// What the processes take to start and stop, which a longer run would spread more thinly.
const idle = await measure(1, ['--queue', redis.url], 'data/article.txt');
const peakBytes = (await redisCounters())('used_memory_peak');
client.disconnect();
await redis.stop();

const medians = [...runs.values()].map((all) => all.sort((a, b) => a.seconds - b.seconds)[all.length >> 1]);
const [oneThread, twoThreads, oneWorker, twoWorkers] = medians;
const whole = (value: number): string => thousands(Math.round(value));
const perLine = (cpu: number): string => ((1e6 * cpu) / lines).toFixed(2);
const speedUp = (run: Run, base: Run): string => `${(base.seconds / run.seconds).toFixed(2)} ×`;
const { jobs, redisCpu, redisBytesIn, redisBytesOut } = twoWorkers;
const submitterCpu = oneWorker.submitterCpu - idle.submitterCpu;
const workerCpu = oneWorker.workerCpu - idle.workerCpu;
/** How many one-thread workers use up something of which the whole corpus takes this many seconds. */
const workersFed = (seconds: number): string => whole(oneWorker.seconds / seconds);

console.log(`${whole(lines)} lines, ${cpus().length} × ${cpus()[0].model}, median of ${repeats}; all outputs are equal.

| | seconds | lines/s | predict, CPU µs a line | workers, CPU µs a line | Redis, CPU µs a line |
| --- | ---: | ---: | ---: | ---: | ---: |`);
[...runs.keys()].forEach((name, index) => {
  const run = medians[index];
  const cpu = [run.submitterCpu, run.workerCpu, run.redisCpu].map(perLine);
  console.log(`| ${[name, run.seconds.toFixed(2), whole(lines / run.seconds), ...cpu].join(' | ')} |`);
});
console.log(`
Two workers against one: ${speedUp(twoWorkers, oneWorker)}
One worker against one local thread: ${speedUp(oneWorker, oneThread)}
Two workers against two local threads: ${speedUp(twoWorkers, twoThreads)}

Past the ${idle.submitterCpu.toFixed(2)} s that it takes to start, the submitter uses ${perLine(submitterCpu)} µs of CPU a line and a worker ${perLine(workerCpu)}: 1 to ${whole(workerCpu / submitterCpu)}.
A job is ${whole(lines / jobs)} lines and takes a worker ${whole((1000 * oneWorker.seconds) / jobs)} ms.
It costs Redis ${((1000 * redisCpu) / jobs).toFixed(2)} ms of CPU, ${whole(redisBytesIn / jobs)} bytes in and ${whole(redisBytesOut / jobs)} out. Redis's memory peaked at ${whole(peakBytes)} bytes.
One-thread workers that one core of Redis can feed: ${workersFed(redisCpu)}
… that a gigabit link to Redis can feed: ${workersFed(Math.max(redisBytesIn, redisBytesOut) / GIGABIT_BYTES)}
… that one predict command can feed, on a core of its own: ${workersFed(submitterCpu)}`);
