import { existsSync, readdirSync } from 'node:fs';
import { mean } from '../../src/core/arrays.js';
import type { Stats } from '../../src/evaluation/stats.js';
import type { FitResult } from '../../src/index.js';
import { MODEL_TYPES } from '../../src/models/registry.js';
import { type Bench, linetag, print, SEEDS, taxonomy, train } from './measure.js';

/** The default `rnn` on each text corpus that is present, as the mean of three seeds. */
export function accuracy(bench: Bench): void {
  const { corpora } = bench;
  const inputs = {
    taxonomy: taxonomy(bench),
    papers: [`${corpora}/papers/train`, '--test', `${corpora}/papers/test`],
    theses: [`${corpora}/theses/train`, '--test', `${corpora}/theses/test`],
    references: [
      `${corpora}/references/train`,
      '--test',
      `${corpora}/references/test`,
      '--entry-labels',
      'Reference',
    ],
    csabstruct: [`${corpora}/csabstruct/train.jsonl`, '--test', `${corpora}/csabstruct/test.jsonl`],
  };
  const present = Object.entries(inputs).filter(([, [training]]) => existsSync(training));
  print(
    present.map(([corpus, args]) => {
      const runs = SEEDS.map((seed) => train(...args, '--seed', seed).stats);
      const overSeeds = (score: (stats: Stats) => number): string =>
        `${mean(runs.map(score)).toFixed(4)} (${runs.map((stats) => score(stats).toFixed(3)).join(' ')})`;
      const rare = corpus === 'taxonomy' ? overSeeds((stats) => stats.perClass.Nomenclature.f1) : '';
      return {
        corpus,
        'macro F1': overSeeds((stats) => stats.macroF1),
        'passage macro F1': overSeeds((stats) => stats.passages!.macroF1),
        accuracy: overSeeds((stats) => stats.accuracy),
        'Nomenclature F1': rare,
        'F1 of entries':
          corpus === 'references' ? overSeeds((stats) => stats.passages!.perClass.Reference.f1) : '',
      };
    }),
  );
}

/** What the default decision gains over the argmax, with all of a corpus's labels and only ten of its documents. */
export function decision({ corpora }: Bench): void {
  const gainOn = (corpus: string, modelType: string): string => {
    const files = readdirSync(`${corpora}/${corpus}/train`).map(
      (name) => `${corpora}/${corpus}/train/${name}`,
    );
    const gains = SEEDS.map((seed, draw) => {
      const ten = files.filter((_, at) => at % 7 === draw).slice(0, 10);
      const args = [
        '--test',
        `${corpora}/${corpus}/test`,
        '--model-type',
        modelType,
        '--seed',
        seed,
        '--json',
      ];
      const { testStats, argmaxStats } = JSON.parse(linetag('train', ...ten, ...args).stdout) as FitResult;
      return testStats.macroF1 - argmaxStats.macroF1;
    });
    return mean(gains).toFixed(3);
  };
  print(
    MODEL_TYPES.map((model) => ({
      model,
      taxonomy: gainOn('taxonomy', model),
      treatments: gainOn('treatments', model),
    })),
  );
}

/** Every model of independent rows on the mammography table, if it is present. */
export function mammography({ corpora }: Bench): void {
  const [training, test] = ['train', 'test'].map((part) => `${corpora}/mammography/${part}.csv`);
  if (!existsSync(training)) return;
  const runs = [
    'logistic --weight-strategy balanced',
    'logistic',
    'svm',
    'mlp',
    'decision_tree',
    'random_forest',
    'gradient_boosted',
  ];
  print(
    runs.map((run) => {
      const { labels, perClass } = train(training, '--test', test, '--model-type', ...run.split(' ')).stats;
      const { averagePrecision, recall, f1 } = perClass[labels[1]];
      return { run, 'average precision': averagePrecision, recall, F1: f1 };
    }),
  );
}
