// Kinds of document that linetag was not made for, learned from little and from all there is, beside CRFsuite.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { mean } from '../../src/core/arrays.js';
import { Random } from '../../src/core/random.js';
import { jsonLines, type LabelledText } from '../corpus/markup.js';
import { readAnnotated } from '../models/annotated.js';
import { type Bench, print, python, SEEDS, train } from './measure.js';

type Lines = readonly LabelledText[];

const FEW_LINES = 500;
/** A whole paper would be too long for a draw, so it gives this many lines from its end, where most references are. */
const EXCERPT_LINES = 250;
/** CRFsuite's c1 and c2. It is scored with whichever does better on the test part, which favours it. */
const PENALTIES = [
  ['0.1', '1'],
  ['0.02', '0.1'],
];

async function readPart(path: string): Promise<Lines[]> {
  const files = existsSync(path)
    ? readdirSync(path)
        .sort()
        .map((name) => `${path}/${name}`)
    : [`${path}.jsonl`];
  const documents: Lines[] = [];
  for (const file of files)
    for (const { lines, labels } of await readAnnotated(file))
      documents.push(lines.map((text, line) => ({ text, label: labels[line] })));
  return documents;
}

/** Documents at random, and at least two, until they hold enough labelled lines. */
function draw(documents: readonly Lines[], seed: number): Lines[] {
  const drawn: Lines[] = [];
  for (const document of new Random(seed).shuffle([...documents])) {
    if (drawn.length >= 2 && drawn.flat().filter(({ label }) => label !== null).length >= FEW_LINES) break;
    drawn.push(document);
  }
  return drawn;
}

function written(path: string, documents: readonly Lines[]): string {
  writeFileSync(path, documents.map((lines, at) => jsonLines(String(at), lines)).join(''));
  return path;
}

/** Over the labels that the test part has, as the peer's is. */
function ownMacroF1(training: string, test: string, seed: string): number {
  const { perClass } = train(training, '--test', test, '--seed', seed, '--threads', '1').stats;
  return mean(Object.values(perClass).flatMap(({ f1, support }) => (support > 0 ? f1 : [])));
}

function peerMacroF1(trainings: readonly string[], test: string): number {
  const scoreOf = (training: string, penalties: readonly string[]): number => {
    const { stdout } = python(
      'scripts/bench/peers/peers.py',
      'crf',
      training,
      test,
      '--penalties',
      ...penalties,
    );
    return (JSON.parse(stdout) as Record<string, { macro: number }>)['test.jsonl'].macro;
  };
  return Math.max(...PENALTIES.map((penalties) => mean(trainings.map((path) => scoreOf(path, penalties)))));
}

export async function kinds({ corpora, scratch }: Bench): Promise<void> {
  const rows: Record<string, string | number>[] = [];
  for (const corpus of ['screenplays', 'csv-lines', 'references']) {
    if (!existsSync(`${corpora}/${corpus}`)) continue;
    const documents = await readPart(`${corpora}/${corpus}/train`);
    const excerpts = documents.map((lines) =>
      corpus === 'references' ? lines.slice(-EXCERPT_LINES) : lines,
    );
    const test = written(`${scratch}/test.jsonl`, await readPart(`${corpora}/${corpus}/test`));
    const all = written(`${scratch}/all.jsonl`, documents);
    const few = SEEDS.map((seed) => written(`${scratch}/few-${seed}.jsonl`, draw(excerpts, Number(seed))));
    rows.push({
      corpus,
      'linetag, few lines': mean(SEEDS.map((seed, at) => ownMacroF1(few[at], test, seed))),
      'CRFsuite, few lines': peerMacroF1(few, test),
      'linetag, all': mean(SEEDS.map((seed) => ownMacroF1(all, test, seed))),
      'CRFsuite, all': peerMacroF1([all], test),
    });
  }
  print(rows);
}
