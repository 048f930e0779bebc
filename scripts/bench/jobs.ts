// Each job that people run, by the command and by the API, with four kinds of model.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { SPECIES_HINTS } from '../models/species/hints.js';
import { startReview } from '../start-review.js';
import { type Bench, linetag, type Measured, median, print, program, streaming } from './measure.js';
import { writeText } from './predicting.js';

const FEW = ['Nomenclature', 'Description'];
const MANY = [
  ...FEW,
  ...'Bibliography Page-header Figure Habitat-distribution Key Institution Diagnosis Table Abstract Section-header'.split(
    ' ',
  ),
];
const PAGE = 'data/article.txt';
const FOLDER_LINES = 300_000;

const MODELS: Readonly<Record<string, Readonly<Record<string, unknown>>>> = {
  '3 labels': { labels: FEW },
  '13 labels': { labels: MANY },
  '3 labels, hints': {
    labels: FEW,
    hints: SPECIES_HINTS.map((hint) => (FEW.includes(hint.label!) ? hint : { ...hint, label: undefined })),
  },
  '3 labels, entries': { labels: FEW, entryLabels: ['Nomenclature'] },
};

/** From the start of the process until the first document's guesses have come. */
async function reviewSeconds(input: string, model: string, output: string): Promise<number> {
  const start = performance.now();
  const review = await startReview([input, '--model', model, '--output', output]);
  try {
    await review.get('documents/0/guesses');
    return (performance.now() - start) / 1000;
  } finally {
    await review.stop();
  }
}

async function secondsOf(
  { corpora, scratch }: Bench,
  folder: string,
  own: Readonly<Record<string, unknown>>,
): Promise<Record<string, string>> {
  const [data, model, hints] = [
    `${corpora}/taxonomy/train`,
    `${scratch}/model.linetag`,
    `${scratch}/hints.json`,
  ];
  const options = { ...own, startLabel: FEW[0], testSize: 0, save: model };
  writeFileSync(hints, JSON.stringify(own.hints ?? []));
  const flags = Object.entries(options).map(
    ([name, value]) => `--${name}=${name === 'hints' ? hints : value}`,
  );
  const both = (repeats: number, ...ways: (() => Measured)[]): string =>
    ways.map((way) => median(repeats, way).seconds.toFixed(2)).join(', ');
  const seconds: Record<string, string> = {
    train: both(
      1,
      () => linetag('train', data, ...flags),
      () => program('await linetag.fit(...args);', data, options),
    ),
    explain: both(
      3,
      () => linetag('explain', PAGE, '--model', model, '--line', '27'),
      () => program('await linetag.explain(...args);', model, PAGE, { line: 27 }),
    ),
  };
  for (const [size, input, repeats] of [
    ['page', PAGE, 3],
    ['folder', folder, 1],
  ] as const) {
    for (const job of ['predict', 'extract'] as const)
      seconds[`${job}, ${size}`] = both(
        repeats,
        () => linetag(job, input, '--model', model, '--output', '/dev/null'),
        () => streaming(job, model, input),
      );
    seconds[`review, ${size}`] = (
      await reviewSeconds(input, model, mkdtempSync(`${scratch}/review-`))
    ).toFixed(2);
  }
  return seconds;
}

/** Each cell has the seconds of the command, and then those of a program that does the same. */
export async function jobs(bench: Bench): Promise<void> {
  const folder = `${bench.scratch}/folder`;
  await writeText(bench, folder, FOLDER_LINES);
  const columns: [string, Record<string, string>][] = [];
  for (const [name, options] of Object.entries(MODELS))
    columns.push([name, await secondsOf(bench, folder, options)]);
  print(
    Object.keys(columns[0][1]).map((job) => ({
      job,
      ...Object.fromEntries(columns.map(([name, seconds]) => [name, seconds[job]])),
    })),
  );
}
