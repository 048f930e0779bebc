// Kinds of document that linetag was not made for, learned from little and from all there is, beside CRFsuite.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { mean } from '../../src/core/arrays.js';
import { Random } from '../../src/core/random.js';
import { jsonLines, type LabelledText } from '../corpus/markup.js';
import { readAnnotated } from '../models/annotated.js';
import HINTS from './hints.json' with { type: 'json' };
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
function ownMacroF1(training: string, test: string, seed: string, ...flags: string[]): number {
  const { perClass } = train(training, '--test', test, '--seed', seed, '--threads', '1', ...flags).stats;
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

/** A corpus as files: its test part, all of its training part, and a draw from that for each seed. */
async function filesOf(
  { corpora, scratch }: Bench,
  corpus: string,
): Promise<{ test: string; all: string; few: string[] }> {
  const documents = await readPart(`${corpora}/${corpus}/train`);
  const excerpts = documents.map((lines) => (corpus === 'references' ? lines.slice(-EXCERPT_LINES) : lines));
  return {
    test: written(`${scratch}/test.jsonl`, await readPart(`${corpora}/${corpus}/test`)),
    all: written(`${scratch}/all.jsonl`, documents),
    few: SEEDS.map((seed) => written(`${scratch}/few-${seed}.jsonl`, draw(excerpts, Number(seed)))),
  };
}

export async function kinds(bench: Bench): Promise<void> {
  const rows: Record<string, string | number>[] = [];
  for (const corpus of ['screenplays', 'csv-lines', 'references']) {
    if (!existsSync(`${bench.corpora}/${corpus}`)) continue;
    const { test, all, few } = await filesOf(bench, corpus);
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

/** The same runs with four obvious hints, and with each of those given the label of the next. */
export async function hints(bench: Bench): Promise<void> {
  const rows: Record<string, string | number>[] = [];
  const path = `${bench.scratch}/hints.json`;
  for (const [corpus, right] of Object.entries(HINTS)) {
    if (!existsSync(`${bench.corpora}/${corpus}`)) continue;
    const { test, all, few } = await filesOf(bench, corpus);
    const wrong = right.map((hint, at) => ({ ...hint, label: right[(at + 1) % right.length].label }));
    for (const [kind, given] of Object.entries({ right, wrong })) {
      writeFileSync(path, JSON.stringify(given));
      rows.push({
        corpus,
        hints: kind,
        'few lines': mean(SEEDS.map((seed, at) => ownMacroF1(few[at], test, seed, '--hints', path))),
        all: mean(SEEDS.map((seed) => ownMacroF1(all, test, seed, '--hints', path))),
      });
    }
  }
  print(rows);
}
