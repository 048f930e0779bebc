import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createContext } from '../../src/core/context.js';
import { isBlank } from '../../src/core/document.js';
import { readData } from '../../src/formats/read.js';
import { predictWithFastText, trainFastText } from './fasttext.js';
import {
  type Bench,
  inTurns,
  linetag,
  measure,
  type Measured,
  median,
  print,
  program,
  streaming,
  taxonomy,
  train,
} from './measure.js';

/** Writes the test documents as plain text, again and again, into a folder and into one file. Gives the line count. */
export async function writeText({ corpora }: Bench, path: string, leastLines: number): Promise<number> {
  const data = await readData(`${corpora}/taxonomy/test`, { purpose: 'labelling lines' }, createContext());
  const documents = data.kind === 'documents' ? data.documents : [];
  mkdirSync(path, { recursive: true });
  let lineCount = 0;
  for (let count = 0; lineCount < leastLines; count++) {
    const { lines } = documents[count % documents.length];
    // No two are alike, so that nothing can be saved by noticing that.
    const text = `Copy ${count}\n${lines.join('\n')}\n`;
    writeFileSync(`${path}/${count}.txt`, text);
    appendFileSync(`${path}.txt`, text);
    lineCount += 1 + lines.filter((line) => !isBlank(line)).length;
  }
  return lineCount;
}

function visibleLines(file: string): string[] {
  return readFileSync(file, 'utf8')
    .split('\n')
    .filter((line) => !isBlank(line));
}

/** Whole processes against fastText's, in lines that are not blank. */
export async function predict(bench: Bench): Promise<void> {
  const [million, fast] = [`${bench.scratch}/million`, `${bench.scratch}/fast.linetag`];
  const lines = await writeText(bench, million, 1e6);
  const { path } = await trainFastText(bench);
  writeFileSync(`${million}.fasttext`, `${visibleLines(`${million}.txt`).join('\n')}\n`);
  train(...taxonomy(bench), '--preset', 'fast', '--save', fast);
  const command =
    (job: string, model: string, input: string, ...flags: string[]) =>
    (): Measured =>
      linetag(job, input, '--model', model, '--output', '/dev/null', ...flags);
  const runs = {
    'predict, many files': command('predict', 'taxonomy', million),
    'predict, one file': command('predict', 'taxonomy', `${million}.txt`),
    'predict, one thread': command('predict', 'taxonomy', million, '--threads', '1'),
    'predict, --preset fast': command('predict', fast, million),
    predictStream: () => streaming('predict', 'taxonomy', million),
    'extract with species': command('extract', 'species', million),
    extractStream: () => streaming('extract', 'species', million),
  };
  const rows = Object.entries(runs).map(([run, ours]) => {
    const pair = inTurns(3, () => predictWithFastText(path, `${million}.fasttext`, '/dev/null'), ours);
    return {
      run,
      'lines/s': lines / pair.ours.seconds,
      MB: pair.ours.megabytes,
      'times as fast': pair.ratio,
      "fastText's lines/s": lines / pair.theirs.seconds,
      "fastText's MB": pair.theirs.megabytes,
    };
  });
  print(rows);
}

const SHORT_TEXT_LINES = 12;
const SMALL_FILES = 20_000;

/** `--output folder/` for many small files: the whole process, and what is left without the writing. */
export async function folder(bench: Bench): Promise<void> {
  const [source, inputs, outputs] = ['source', 'small', 'labelled'].map((name) => `${bench.scratch}/${name}`);
  await writeText(bench, source, SMALL_FILES * SHORT_TEXT_LINES);
  const lines = visibleLines(`${source}.txt`);
  mkdirSync(inputs);
  for (let file = 0; file < SMALL_FILES; file++)
    writeFileSync(
      `${inputs}/${file}.txt`,
      `${lines.slice(file * SHORT_TEXT_LINES, (file + 1) * SHORT_TEXT_LINES).join('\n')}\n`,
    );
  const rows = Object.entries({ 'into a folder': `${outputs}/`, 'to /dev/null': '/dev/null' }).map(
    ([run, output]) => {
      const { seconds, megabytes } = linetag('predict', inputs, '--model', 'taxonomy', '--output', output);
      return { run, 'ms a file': (1000 * seconds) / SMALL_FILES, MB: megabytes };
    },
  );
  print(rows);
}

/** Prints the CPU milliseconds of a call, all threads included, once the process is warm. */
const SERVER = `
const [text, threads] = args;
const model = await linetag.loadModel('taxonomy');
const CALLS = 2000;
let before;
for (let call = -CALLS; call < CALLS; call++) {
  if (call === 0) before = process.cpuUsage();
  await linetag.predict(model, { text }, { threads });
}
const { user, system } = process.cpuUsage(before);
console.log((user + system) / 1000 / CALLS);`;

/** `predict()` of a short text in a process that has the model loaded. */
export function server(): void {
  const text = visibleLines('data/article.txt').slice(0, SHORT_TEXT_LINES).join('\n');
  const rows = [1, 2, 8].map((threads) => {
    const { stdout } = program(SERVER, text, threads);
    return { threads: `${threads}`, 'CPU ms a call': Number(stdout) };
  });
  print(rows);
}

/** One article, model load included, against a Node that does nothing. */
export function start(): void {
  const bare = median(21, () => measure([process.execPath, '-e', '0'])).seconds;
  const { seconds, megabytes } = median(21, () =>
    linetag('predict', 'data/article.txt', '--model', 'taxonomy'),
  );
  print([
    {
      run: 'one article',
      ms: 1000 * seconds,
      MB: megabytes,
      'node -e 0, ms': 1000 * bare,
      'times as long': seconds / bare,
    },
  ]);
}

/** Workers on a queue against local threads; see queue.ts. */
export async function queue(bench: Bench): Promise<void> {
  await writeText(bench, `${bench.scratch}/queued`, 4e6);
  console.log(
    measure(['npx', 'tsx', 'scripts/bench/queue.ts', 'taxonomy', `${bench.scratch}/queued`, '1']).stdout,
  );
}
