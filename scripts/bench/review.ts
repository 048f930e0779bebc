// What `linetag review` finds and learns, through its real server, with a corpus's labels in place of a person.
import { setTimeout as delay } from 'node:timers/promises';
import { mean } from '../../src/core/arrays.js';
import { isBlank } from '../../src/core/document.js';
import { Random } from '../../src/core/random.js';
import { evaluate } from '../../src/index.js';
import type { Overview, Status } from '../../src/review/protocol.js';
import { type Annotated, readAnnotated } from '../models/annotated.js';
import { checkNext, titleOf, writeDocuments } from '../replay-annotations.js';
import { startReview } from '../start-review.js';
import { type Bench, print, SEEDS } from './measure.js';

const PLANTED = 100;
const LISTED = 200;
const CHECKED_COUNTS = [1, 3, 10];
/** Plazi's labels, where `species` has them under another name. */
const SPECIES_NAMES: Readonly<Record<string, string>> = {
  Comments: 'Remarks',
  'Habitat-distribution': 'Distribution',
  'Misc-exposition': 'Misc',
};

function labelsOf(documents: readonly Annotated[]): string[] {
  return [...new Set(documents.flatMap(({ labels }) => labels))].filter((label) => label !== null);
}

interface Passage {
  readonly document: Annotated;
  readonly label: string;
  /** The places of its lines. */
  readonly indices: number[];
}

function passagesOf(document: Annotated): Passage[] {
  const passages: Passage[] = [];
  document.labels.forEach((label, index) => {
    if (label === null) return;
    if (passages.at(-1)?.label !== label) passages.push({ document, label, indices: [] });
    passages.at(-1)!.indices.push(index);
  });
  return passages;
}

async function plantAndFind(
  corpus: string,
  folder: string,
  seed: number,
): Promise<{ found: number; seconds: number }> {
  const documents = await readAnnotated(corpus);
  const [random, labels] = [new Random(seed), labelsOf(documents)];
  const planted = random.shuffle(documents.flatMap(passagesOf)).slice(0, PLANTED);
  for (const { document, label, indices } of planted) {
    const wrong = labels.filter((each) => each !== label)[random.below(labels.length - 1)];
    for (const index of indices) (document.labels as string[])[index] = wrong;
  }
  const start = performance.now();
  const review = await startReview([
    writeDocuments(`${folder}/in`, documents, true),
    '--output',
    `${folder}/out`,
  ]);
  try {
    const isSearching = async (): Promise<boolean> =>
      (await review.get<Status>('status')).slipProgress !== undefined;
    while (!(await isSearching())) await delay(200);
    while (await isSearching()) await delay(200);
    const { slips, documents: summaries } = await review.get<Overview>('overview');
    const isListed = ({ document, indices }: Passage): boolean => {
      const firstRow = document.lines.slice(0, indices[0]).filter((line) => !isBlank(line)).length;
      return slips!
        .slice(0, LISTED)
        .some(
          (slip) =>
            summaries[slip.document].name === titleOf(document) &&
            slip.start < firstRow + indices.length &&
            slip.end > firstRow,
        );
    };
    return { found: planted.filter(isListed).length, seconds: (performance.now() - start) / 1000 };
  } finally {
    await review.stop();
  }
}

/** Gives passages of `papers` a wrong label at random, and counts those among the first slips that are listed. */
export async function slips({ corpora, scratch }: Bench): Promise<void> {
  const rows = [];
  for (const part of ['test', 'train']) {
    const runs = [];
    for (const seed of SEEDS)
      runs.push(
        await plantAndFind(`${corpora}/papers/${part}`, `${scratch}/slips-${part}-${seed}`, Number(seed)),
      );
    rows.push({
      papers: part,
      [`of ${PLANTED}, in the first ${LISTED}`]: mean(runs.map(({ found }) => found)),
      seeds: runs.map(({ found }) => found).join(' '),
      seconds: mean(runs.map(({ seconds }) => seconds)),
    });
  }
  print(rows);
}

/** The share of wrong lines in half of the documents, as the others are checked. Then the last wait for training. */
async function runLoop(
  documents: readonly Annotated[],
  model: string | undefined,
  folder: string,
  seed: number,
): Promise<number[]> {
  const test = new Random(seed).shuffle([...documents]);
  const pool = test.splice(0, test.length >> 1);
  const wrongShare = async (location: string): Promise<number> =>
    1 - (await evaluate(location, test)).accuracy;
  const flags = model ? ['--model', model] : ['--labels', labelsOf(documents).join(',')];
  const review = await startReview([
    writeDocuments(`${folder}/in`, pool, false),
    '--output',
    `${folder}/out`,
    ...flags,
  ]);
  try {
    while ((await review.get<Status>('status')).unreadInputs > 0) await delay(200);
    const results = [model ? await wrongShare(model) : 1];
    let seconds = 0;
    for (let count = 1; count <= CHECKED_COUNTS.at(-1)!; count++) {
      await checkNext(review, pool);
      const start = performance.now();
      const saved = await review.send<string>('POST', 'model');
      seconds = (performance.now() - start) / 1000;
      if (CHECKED_COUNTS.includes(count)) results.push(await wrongShare(saved));
    }
    return [...results, seconds];
  } finally {
    await review.stop();
  }
}

export async function reviewLoop({ corpora, scratch }: Bench): Promise<void> {
  const papers = await readAnnotated(`${corpora}/papers/test`);
  const treatments = (await readAnnotated(`${corpora}/treatments/test`)).map((document) => ({
    ...document,
    labels: document.labels.map((label) => label && (SPECIES_NAMES[label] ?? label)),
  }));
  const cases = [
    ['papers', papers, undefined],
    ['papers', papers, 'paper'],
    ['treatments', treatments, 'species'],
  ] as const;
  const columns = [...[0, ...CHECKED_COUNTS].map((count) => `wrong after ${count}`), 'seconds to train'];
  const rows = [];
  for (const [corpus, documents, model] of cases) {
    const runs: number[][] = [];
    for (const seed of SEEDS)
      runs.push(await runLoop(documents, model, `${scratch}/loop-${model}-${seed}`, Number(seed)));
    const means = columns.map((column, at) => [column, mean(runs.map((run) => run[at]))] as const);
    rows.push({ corpus, from: model ?? 'nothing', ...Object.fromEntries(means) });
  }
  print(rows);
}
