import { cpSync, readdirSync } from 'node:fs';
import { mean } from '../../src/core/arrays.js';
import type { Stats } from '../../src/evaluation/stats.js';
import { fit, type FitOptions } from '../../src/index.js';
import { trainFastText } from './fasttext.js';
import {
  type Bench,
  inTurns,
  measure,
  median,
  peer,
  type PeerResult,
  print,
  python,
  runPeer,
  SEEDS,
  taxonomy,
  train,
} from './measure.js';

type Row = Record<string, string | number>;

function peerRow(bench: Bench, name: string, result: PeerResult = peer(bench, name)): Row {
  const { features, fit: fitting, megabytes, test } = result;
  return {
    run: `${name} peer`,
    'macro F1': test.macro,
    'Nomenclature F1': test.Nomenclature,
    seconds: features + fitting,
    MB: megabytes,
  };
}

function ownRow(bench: Bench, run: string, flags: string, peerSeconds?: number): Row {
  const { stats, seconds, megabytes } = train(...taxonomy(bench), ...flags.split(' ').filter(Boolean));
  const scores = { 'macro F1': stats.macroF1, 'Nomenclature F1': stats.perClass.Nomenclature.f1 };
  return {
    run,
    ...scores,
    seconds,
    MB: megabytes,
    'times as fast': peerSeconds === undefined ? '' : peerSeconds / seconds,
  };
}

/** Our whole process against the peers' features + fit. */
export function rnn(bench: Bench): void {
  const keras = peer(bench, 'keras');
  const skolShape =
    '--features skol --window-size 15 --hidden-size 128 --num-layers 2 --epochs 6 --batch-size 32';
  print([
    peerRow(bench, 'keras'),
    ownRow(bench, 'rnn, inverse weights', '--weight-strategy inverse', keras.features + keras.fit),
    // Nothing is held out, so that both train on the same lines.
    ownRow(
      bench,
      "SKOL's shape, against fit alone",
      `${skolShape} --validation-size 0 --weight-strategy none`,
      keras.fit,
    ),
  ]);
}

/** Whole processes against fastText's. Each of our turns has another seed. */
export async function training(bench: Bench): Promise<void> {
  const { retrain, macroF1 } = await trainFastText(bench);
  const rows = [[], ['--preset', 'fast']].flatMap((flags) => {
    const scores: Stats[] = [];
    const { theirs, ours, ratio } = inTurns(SEEDS.length, retrain, () => {
      const run = train(...taxonomy(bench), ...flags, '--seed', SEEDS[scores.length]);
      scores.push(run.stats);
      return run;
    });
    return [
      { run: 'fastText', 'macro F1': macroF1, seconds: theirs.seconds, MB: theirs.megabytes },
      {
        run: ['rnn', ...flags].join(' '),
        'macro F1': mean(scores.map((stats) => stats.macroF1)),
        'Nomenclature F1': mean(scores.map(({ perClass }) => perClass.Nomenclature.f1)),
        'passage macro F1': mean(scores.map(({ passages }) => passages!.macroF1)),
        seconds: ours.seconds,
        MB: ours.megabytes,
        'times as fast': ratio,
      },
    ];
  });
  print(rows);
}

export function crf(bench: Bench): void {
  print([peerRow(bench, 'crf')]);
}

const PEER_SIZES = {
  logistic: { modelType: 'logistic' },
  forest: { modelType: 'random_forest', nEstimators: 100, maxDepth: 10 },
  boosted: { modelType: 'gradient_boosted', maxIter: 50, maxDepth: 5 },
} as const;

/** From when the matrix is ready until the model is, on all rows and without weights, as for the peers. */
async function solverSeconds({ corpora }: Bench, options: FitOptions): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 3; run++) {
    let start = 0;
    await fit(`${corpora}/taxonomy/train`, {
      ...options,
      ...{
        labels: ['Nomenclature', 'Description'],
        features: 'skol',
        weightStrategy: 'none',
        testSize: 0,
        validationSize: 0,
      },
      onProgress: ({ type }) => void (type === 'labels' && (start = performance.now())),
    });
    times.push((performance.now() - start) / 1000);
  }
  return times.sort((a, b) => a - b)[1];
}

/** The classical models on SKOL's features, at the peers' sizes. */
export async function classical(bench: Bench): Promise<void> {
  const rows: Row[] = [];
  for (const [name, options] of Object.entries(PEER_SIZES)) {
    const flags = `--features skol ${Object.entries(options)
      .map(([option, value]) => `--${option} ${value}`)
      .join(' ')}`;
    // The machine's speed drifts, so the two take turns, and the pair with the median ratio is shown.
    const pairs = Array.from({ length: 5 }, () => {
      const theirs = runPeer(bench, name);
      return { theirs, own: ownRow(bench, options.modelType, flags, theirs.features + theirs.fit) };
    });
    const ratioOf = ({ own }: (typeof pairs)[number]): number => Number(own['times as fast']);
    const [least, , { theirs, own }, , most] = pairs.sort((a, b) => ratioOf(a) - ratioOf(b));
    const range = [least, most].map((pair) => ratioOf(pair).toFixed(2)).join('–');
    rows.push(
      { ...peerRow(bench, name, theirs), solver: theirs.fit },
      { ...own, range, solver: await solverSeconds(bench, options) },
      ownRow(bench, `${options.modelType}, inverse weights`, `${flags} --weight-strategy inverse`),
    );
  }
  print(rows);
}

/** The other models with default options. */
export function models(bench: Bench): void {
  const types = ['logistic', 'svm', 'mlp', 'decision_tree', 'random_forest', 'gradient_boosted'];
  print(types.map((type) => ownRow(bench, type, `--model-type ${type}`)));
}

/** From the end of the first epoch to the end of the third. */
async function epochSeconds({ corpora }: Bench, threads: number): Promise<number> {
  const ends: number[] = [];
  await fit(`${corpora}/taxonomy/train`, {
    ...{ labels: ['Nomenclature', 'Description'], testSize: 0, epochs: 3, threads },
    onProgress: (event) =>
      void (event.type === 'step' && Number.isInteger(event.done) && ends.push(performance.now())),
  });
  return (ends[2] - ends[0]) / 1000;
}

/** Two threads against one. Two cores may be halves of one, so two separate processes show what there is to gain. */
export async function threads(bench: Bench): Promise<void> {
  const rows: Row[] = [];
  for (let run = 0; run < 3; run++) {
    const [one, two] = [1, 2].map((count) => train(...taxonomy(bench), '--threads', String(count)).seconds);
    const single = [process.execPath, 'dist/cli.js', 'train', ...taxonomy(bench), '--threads', '1'];
    const together = measure(['bash', '-c', '"$@" & "$@"; wait $!', 'bash', ...single]).seconds;
    rows.push({
      'one thread': one,
      'two threads': two,
      'times as fast': one / two,
      'in the epochs alone': (await epochSeconds(bench, 1)) / (await epochSeconds(bench, 2)),
      'two processes, times the work': (2 * one) / together,
    });
  }
  print(rows);
}

/** One epoch on the corpus, and on ten copies of it. */
export function scaling({ corpora, scratch }: Bench): void {
  for (let copy = 0; copy < 10; copy++)
    cpSync(`${corpora}/taxonomy/train`, `${scratch}/tenfold/${copy}`, { recursive: true, dereference: true });
  const inputs = [`${scratch}/tenfold/${readdirSync(`${scratch}/tenfold`)[0]}`, `${scratch}/tenfold`];
  const [once, tenfold] = inputs.map((input) =>
    train(input, '--labels', 'Nomenclature,Description', '--epochs', '1', '--test-size', '0'),
  );
  print([
    { corpus: 'once', seconds: once.seconds, MB: once.megabytes },
    { corpus: 'ten times', seconds: tenfold.seconds, MB: tenfold.megabytes },
    { corpus: 'ratio', seconds: tenfold.seconds / once.seconds, MB: tenfold.megabytes / once.megabytes },
  ]);
}

/** 285,000 rows of 30 numbers from a CSV file, with balanced weights. */
export function csv({ scratch }: Bench): void {
  const path = `${scratch}/large.csv`;
  python('scripts/bench/peers/table.py', 'make', path);
  const theirs = median(3, () => python('scripts/bench/peers/table.py', 'fit', path));
  const { read, fit: fitting } = JSON.parse(theirs.stdout) as { read: number; fit: number };
  const ours = median(3, () =>
    train(path, '--label-column', 'Class', '--weight-strategy', 'balanced', '--test-size', '0'),
  );
  print([
    {
      run: 'pandas + scikit-learn',
      seconds: theirs.seconds,
      'without imports': read + fitting,
      MB: theirs.megabytes,
    },
    {
      run: 'logistic',
      seconds: ours.seconds,
      MB: ours.megabytes,
      'times as fast': theirs.seconds / ours.seconds,
    },
  ]);
}
