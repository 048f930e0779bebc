// How far a model carries: to other journals, to other layouts, and with a few annotations of them.
import { readdirSync } from 'node:fs';
import { mean } from '../../src/core/arrays.js';
import type { LinePrediction } from '../../src/core/document.js';
import { Random } from '../../src/core/random.js';
import { evaluate, fit, type FitOptions, type PipelineModel, predict } from '../../src/index.js';
import { TAXONOMY_OPTIONS } from '../models/taxonomy.js';
import { FORMS, inForm, KEPT_LABELS } from './forms.js';
import { type Bench, print, SEEDS } from './measure.js';

const DRAWS = 6;
const ARTICLES_PER_DRAW = 5;

async function scoresOf(model: PipelineModel | string, corpora: string): Promise<Record<string, number>> {
  const scores: Record<string, number> = {};
  for (const form of Object.keys(FORMS))
    scores[`treatments, ${form}`] = (
      await evaluate(model, await inForm(`${corpora}/treatments/test`, form))
    ).macroF1;
  for (const corpus of ['treatments', 'taxonomy']) {
    const { macroF1, accuracy } = await evaluate(model, `${corpora}/${corpus}/test`);
    const lines = await predict<LinePrediction>(model, `${corpora}/${corpus}/test`);
    if (corpus === 'taxonomy') scores.taxonomy = macroF1;
    scores[`${corpus}, accuracy`] = accuracy;
    scores[`${corpus}, confidence`] = mean(lines.map(({ label, probabilities }) => probabilities[label]));
  }
  return scores;
}

/** Macro F1 on each test part and form, and mean confidence beside accuracy. */
export async function journals({ corpora }: Bench): Promise<void> {
  const recipes: Record<string, [string[], FitOptions]> = {
    'treatments alone': [['treatments'], { labels: KEPT_LABELS }],
    'as the bundled model': [['taxonomy', 'treatments'], TAXONOMY_OPTIONS],
  };
  const columns: Record<string, Record<string, number>[]> = {
    'bundled model': [await scoresOf('taxonomy', corpora)],
  };
  for (const [name, [sources, options]] of Object.entries(recipes)) {
    columns[name] = [];
    for (const seed of SEEDS) {
      const inputs = sources.map((source) => `${corpora}/${source}/train`);
      const { model } = await fit(inputs, { ...options, testSize: 0, seed: Number(seed) });
      columns[name].push(await scoresOf(model, corpora));
    }
  }
  print(
    Object.keys(columns['bundled model'][0]).map((score) => ({
      score,
      ...Object.fromEntries(
        Object.entries(columns).map(([name, runs]) => [name, mean(runs.map((run) => run[score]))]),
      ),
    })),
  );
}

/** Five articles of journals that the bundled model lacks, scored on the other articles of those journals. */
export async function fineTuning({ corpora }: Bench): Promise<void> {
  const folder = `${corpora}/treatments/test`;
  const files = readdirSync(folder)
    .sort()
    .map((name) => `${folder}/${name}`);
  const meanScore = async (options: FitOptions): Promise<number> => {
    const scores: number[] = [];
    for (let seed = 1; seed <= DRAWS; seed++) {
      const drawn = new Random(seed).shuffle([...files]);
      const test = drawn.splice(ARTICLES_PER_DRAW);
      scores.push((await fit(drawn, { ...options, test, seed })).testStats!.macroF1);
    }
    return mean(scores);
  };
  const rows = [];
  for (const labels of [KEPT_LABELS, [...KEPT_LABELS, 'Specimens']]) {
    rows.push({
      labels: labels.join(','),
      'from nothing': await meanScore({ labels }),
      'from taxonomy': await meanScore({ labels, initFrom: 'taxonomy' }),
    });
  }
  print(rows);
}
