// The bundled `species` and `paper`, each beside what its recipe gives with three seeds.
import { mean } from '../../src/core/arrays.js';
import { evaluate, loadModel, type PipelineModel } from '../../src/index.js';
import { readAnnotated } from '../models/annotated.js';
import { Dice } from '../models/dice.js';
import { asRead } from '../models/paper/as-read.js';
import { trainPaper } from '../models/paper/recipe.js';
import { marginsOf } from '../models/species/pages.js';
import { trainSpecies } from '../models/species/recipe.js';
import { typeset } from '../models/species/typeset.js';
import { type Bench, print, SEEDS } from './measure.js';
import { keyedPdfs, recordF1, wholeShares } from './records.js';

type Scores = Readonly<Record<string, number>>;

async function printScores(
  bundled: string,
  train: (seed: number) => Promise<PipelineModel>,
  scoresOf: (model: PipelineModel) => Promise<Scores>,
): Promise<void> {
  const runs: Scores[] = [];
  for (const seed of SEEDS) runs.push(await scoresOf(await train(Number(seed))));
  print(
    Object.entries(await scoresOf(await loadModel(bundled))).map(([score, value]) => ({
      score,
      'bundled model': value,
      mean: mean(runs.map((run) => run[score])),
      seeds: runs.map((run) => run[score].toFixed(3)).join(' '),
    })),
  );
}

function measuredOn(data: string, scores: Scores): Scores {
  return Object.fromEntries(Object.entries(scores).map(([score, value]) => [`${data}: ${score}`, value]));
}

/** On the PDFs that have a key, and on the test parts of its corpora. */
export async function species({ corpora }: Bench): Promise<void> {
  const [articles, papers, journals] = await Promise.all(
    ['pensoft', 'papers', 'taxonomy'].map((name) => readAnnotated(`${corpora}/${name}/test`)),
  );
  const [pdfs, printed] = [await keyedPdfs(`${corpora}/pdf`), typeset(articles, marginsOf(papers), 1)];
  await printScores(
    'species',
    (seed) => trainSpecies(corpora, seed),
    async (model) => ({
      ...(pdfs.length > 0 && measuredOn('PDFs', await wholeShares(model, pdfs))),
      ...measuredOn('pensoft, typeset', await wholeShares(model, printed)),
      'taxonomy: record F1': await recordF1(model, journals),
    }),
  );
}

/** On the test papers as GROBID gives them, and as our reader would. */
export async function paper({ corpora }: Bench): Promise<void> {
  const papers = await readAnnotated(`${corpora}/papers/test`);
  const forms = { GROBID: papers, 'as read': papers.map((each, at) => asRead(each, new Dice(1, at))) };
  await printScores(
    'paper',
    (seed) => trainPaper(corpora, seed),
    async (model) => {
      const scores: Record<string, number> = {};
      for (const [form, documents] of Object.entries(forms)) {
        const { macroF1, passages } = await evaluate(model, documents);
        Object.assign(scores, measuredOn(form, { lines: macroF1, passages: passages!.macroF1 }));
      }
      return scores;
    },
  );
}
