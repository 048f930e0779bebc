// What each heuristic of training is worth: the package is built again without it, and scored on held-out parts of
// the training corpora. The switches are edits to a copy of the source, so that the product needs none.
import { execFile, execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { mean, standardDeviation } from '../../src/core/arrays.js';
import type { FitResult } from '../../src/index.js';
import { inForm, KEPT_LABELS } from './forms.js';
import { type Bench, print, SEEDS } from './measure.js';

type Edit = readonly [file: string, from: string, to: string];

/** With `flags`, the heuristic acts only under them. */
const ABLATIONS: Readonly<Record<string, { edits: readonly Edit[]; flags?: readonly string[] }>> = {
  'other layouts': { edits: [['pipeline/line-featurizer.ts', 'wanted === false', 'wanted !== true']] },
  CRF: { edits: [['models/neural/rnn-defaults.ts', 'CRF_LABELS = 32', 'CRF_LABELS = 0']] },
  'block and line dropout': {
    edits: [
      ['compute/ops/drop-entries.ts', 'BLOCK_BITS = 6', 'BLOCK_BITS = 0'],
      ['models/neural/rnn.ts', 'featureDropout / 5', '0'],
    ],
  },
  'short-run weights': { edits: [['models/neural/short-runs.ts', 'POWER = 0.6', 'POWER = 0']] },
  'damped Adagrad': { edits: [['models/neural/rnn-defaults.ts', 'Epsilon: 0.4', 'Epsilon: 1e-6']] },
  'tied epochs': { edits: [['models/neural/best-epoch.ts', '2 * Math.sqrt', '0 * Math.sqrt']] },
  'weight ramp': {
    edits: [['models/neural/weight-ramp.ts', 'MILD_RATIO = 10', 'MILD_RATIO = Infinity']],
    flags: ['--weight-strategy', 'inverse'],
  },
};

/** Gives the path of the command. */
function buildWith(edits: readonly Edit[], folder: string): string {
  for (const part of ['package.json', 'tsconfig.json', 'src', 'scripts', 'dist'])
    cpSync(part, `${folder}/${part}`, { recursive: true, preserveTimestamps: true });
  symlinkSync(resolve('node_modules'), `${folder}/node_modules`);
  for (const [file, from, to] of edits) {
    const source = readFileSync(`src/${file}`, 'utf8');
    if (!source.includes(from)) throw new Error(`src/${file} no longer has "${from}"`);
    writeFileSync(`${folder}/src/${file}`, source.replace(from, to));
  }
  execFileSync('npm', ['run', '--silent', 'bundle'], { cwd: folder });
  return `${folder}/dist/cli.js`;
}

/** A run for each seed. Without `--test`, the seed also draws the fifth of the documents that is held out. */
function train(command: string, args: readonly string[]): Promise<FitResult[]> {
  return Promise.all(
    SEEDS.map(async (seed) => {
      const flags = ['--seed', seed, '--threads', '1', '--verbosity', '0', '--json'];
      const { stdout } = await promisify(execFile)(process.execPath, [command, 'train', ...args, ...flags]);
      return JSON.parse(stdout) as FitResult;
    }),
  );
}

function scores(runs: readonly FitResult[]): number[] {
  return runs.map((run) => run.testStats.macroF1);
}

/** Holds one journal out of `treatments/train`, and wraps it in a narrow column. */
async function otherJournal({ corpora, scratch }: Bench): Promise<string[]> {
  const files = readdirSync(`${corpora}/treatments/train`).map(
    (name) => `${corpora}/treatments/train/${name}`,
  );
  const heldOut = files.filter((file) => file.includes('ZooKeys'));
  const rows = (await inForm(heldOut, 'narrow column')).map((document) => `${JSON.stringify(document)}\n`);
  writeFileSync(`${scratch}/narrow.jsonl`, rows.join(''));
  const rest = files.filter((file) => !heldOut.includes(file));
  return [...rest, '--labels', KEPT_LABELS.join(','), '--test', `${scratch}/narrow.jsonl`];
}

/** The mean gain and its standard error. */
function gain(withIt: readonly number[], without: readonly number[]): string {
  const gains = withIt.map((score, seed) => score - without[seed]);
  return `${mean(gains).toFixed(3)} ± ${(standardDeviation(gains) / Math.sqrt(gains.length - 1)).toFixed(3)}`;
}

export async function ablation(bench: Bench): Promise<void> {
  const { corpora, scratch } = bench;
  const inputs = Object.entries({
    taxonomy: [`${corpora}/taxonomy/train`, '--labels', KEPT_LABELS.join(',')],
    treatments: [`${corpora}/treatments/train`],
    'other journal, narrow': await otherJournal(bench),
    theses: [`${corpora}/theses/train`],
    csabstruct: [`${corpora}/csabstruct/train.jsonl`],
  }).filter(([, [path]]) => existsSync(path));

  const whole = new Map<string, FitResult[]>();
  const rows: Record<string, string>[] = [{ heuristic: 'macro F1 with all' }];
  for (const [corpus, args] of inputs) {
    const runs = await train('dist/cli.js', args);
    whole.set(corpus, runs);
    rows[0][corpus] = mean(scores(runs)).toFixed(3);
  }
  for (const [heuristic, { edits, flags = [] }] of Object.entries(ABLATIONS)) {
    const command = buildWith(edits, `${scratch}/without-${rows.length}`);
    const row: Record<string, string> = { heuristic };
    for (const [corpus, args] of inputs) {
      const withIt = flags.length > 0 ? await train('dist/cli.js', [...args, ...flags]) : whole.get(corpus)!;
      row[corpus] = gain(scores(withIt), scores(await train(command, [...args, ...flags])));
    }
    rows.push(row);
    console.error(Object.values(row).join(' | '));
  }
  print(rows);
}
