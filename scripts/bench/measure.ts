import { execFileSync, spawnSync } from 'node:child_process';
import type { Stats } from '../../src/evaluation/stats.js';
import { table } from '../../src/terminal/text.js';

export interface Measured {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
  readonly stdout: string;
}

export interface PeerResult {
  readonly features: number;
  readonly fit: number;
  readonly predict_lines_per_s: number;
  readonly test: Readonly<Record<string, number>>;
  readonly megabytes: number;
}

/** What each benchmark is given. */
export interface Bench {
  /** The folder that holds `taxonomy` and, if there are any, the other corpora. */
  readonly corpora: string;
  readonly scratch: string;
}

export const SEEDS = ['1', '2', '3'];

// Node cannot ask for a child's peak memory; Python can.
const WATCHER = `
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.run(sys.argv[1:]).returncode
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = usage.ru_maxrss / (2**20 if sys.platform == 'darwin' else 2**10)
print(f'\\n{time.perf_counter() - start} {usage.ru_utime + usage.ru_stime} {peak}', end='', file=sys.stderr)
sys.exit(code)`;

/** Runs a whole process, and gives its wall time, CPU time and peak memory. */
export function measure(command: readonly string[]): Measured {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1' };
  const { status, stdout, stderr } = spawnSync('python3', ['-c', WATCHER, ...command], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env,
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${stderr}`);
  const [seconds, cpuSeconds, megabytes] = stderr
    .slice(stderr.lastIndexOf('\n') + 1)
    .split(' ')
    .map(Number);
  return { seconds, cpuSeconds, megabytes, stdout };
}

/** The run with the median time. */
export function median<Result extends { readonly seconds: number }>(
  count: number,
  run: () => Result,
): Result {
  return Array.from({ length: count }, run).sort((a, b) => a.seconds - b.seconds)[count >> 1];
}

export function linetag(...args: readonly string[]): Measured {
  return measure([process.execPath, 'dist/cli.js', ...args]);
}

/** Runs a program that has linetag's exports as `linetag`, and these arguments as `args`. */
export function program(code: string, ...args: readonly unknown[]): Measured {
  const start = "import * as linetag from './dist/index.js'; const args = JSON.parse(process.argv[1]);";
  return measure([process.execPath, '--input-type=module', '-e', start + code, JSON.stringify(args)]);
}

/** Takes all that `predictStream` or `extractStream` gives, and keeps none of it. */
export function streaming(job: 'predict' | 'extract', model: string, input: string): Measured {
  return program(`for await (const _ of linetag.${job}Stream(...args, { onProgress() {} }));`, model, input);
}

/** The machine's speed drifts, so two runs take turns. This gives the pair with the median ratio. */
export function inTurns<Ours extends Measured>(
  count: number,
  theirs: () => Measured,
  ours: () => Ours,
): { theirs: Measured; ours: Ours; ratio: number } {
  const pairs = Array.from({ length: count }, () => ({ theirs: theirs(), ours: ours() }));
  return pairs
    .map((pair) => ({ ...pair, ratio: pair.theirs.seconds / pair.ours.seconds }))
    .sort((a, b) => a.ratio - b.ratio)[count >> 1];
}

export function train(...args: readonly string[]): Measured & { readonly stats: Stats } {
  const run = linetag('train', ...args, '--json');
  return { ...run, stats: (JSON.parse(run.stdout) as { testStats: Stats }).testStats };
}

export function taxonomy({ corpora }: Bench): string[] {
  return [
    `${corpora}/taxonomy/train`,
    '--test',
    `${corpora}/taxonomy/test`,
    '--labels',
    'Nomenclature,Description',
  ];
}

/** The interpreter of an environment, which is made on first use. */
export function pythonOf(environment: 'conda' | 'spark'): string {
  return execFileSync('bash', ['scripts/python-env.sh', environment], { encoding: 'utf8' }).trim();
}

export function python(...args: readonly string[]): Measured {
  return measure([pythonOf('conda'), ...args]);
}

const peerResults = new Map<string, PeerResult>();

/** A peer's run on the taxonomy corpus. */
export function runPeer({ corpora }: Bench, name: string): PeerResult {
  const { stdout, megabytes } = python(
    'scripts/bench/peers/peers.py',
    name,
    `${corpora}/taxonomy/train`,
    `${corpora}/taxonomy/test`,
  );
  return { ...(JSON.parse(stdout) as PeerResult), megabytes };
}

/** The same, where several benchmarks share one. */
export function peer(bench: Bench, name: string): PeerResult {
  if (!peerResults.has(name)) peerResults.set(name, runPeer(bench, name));
  return peerResults.get(name) as PeerResult;
}

/** Prints rows under their keys, numbers to three figures or whole. */
export function print(rows: readonly Readonly<Record<string, string | number | undefined>>[]): void {
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const cell = (value: string | number = ''): string =>
    typeof value === 'string' ? value : value >= 100 ? value.toFixed(0) : value.toPrecision(3);
  console.log(table([names, ...rows.map((row) => names.map((name) => cell(row[name])))]));
}
