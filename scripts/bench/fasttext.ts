// Debian's `fasttext`, with its defaults. It is the fastest peer.
import { readFileSync, writeFileSync } from 'node:fs';
import { Random } from '../../src/core/random.js';
import { macroF1 } from '../../src/evaluation/stats.js';
import { readAnnotated } from '../models/annotated.js';
import { type Bench, measure, type Measured } from './measure.js';

const LABELS = ['Misc', 'Nomenclature', 'Description'];
const PREFIX = '__label__';

export interface FastTextModel {
  readonly path: string;
  /** Trains it again, as a whole process. */
  readonly retrain: () => Measured;
  /** On the test documents. */
  readonly macroF1: number;
}

/** The annotated lines, with all other labels folded into the first. */
async function labelledLines(folder: string): Promise<{ text: string; label: number }[]> {
  return (await readAnnotated(folder)).flatMap(({ lines, labels }) =>
    lines.flatMap((text, i) => (labels[i] ? [{ text, label: Math.max(0, LABELS.indexOf(labels[i])) }] : [])),
  );
}

/** Labels a file that has no blank lines. fastText predicts on one thread, and is much slower into a pipe. */
export function predictWithFastText(model: string, file: string, output: string): Measured {
  return measure(['sh', '-c', 'exec fasttext predict "$0" "$1" > "$2"', model, file, output]);
}

/** Trains on the shuffled lines of `taxonomy` with two threads. */
export async function trainFastText({ corpora, scratch }: Bench): Promise<FastTextModel> {
  const [stem, train, test] = ['fasttext', 'fasttext.train', 'fasttext.test'].map(
    (name) => `${scratch}/${name}`,
  );
  const rows = (await labelledLines(`${corpora}/taxonomy/train`)).map(
    ({ text, label }) => `${PREFIX}${LABELS[label]} ${text}\n`,
  );
  new Random(42).shuffle(rows);
  writeFileSync(train, rows.join(''));
  const retrain = (): Measured =>
    measure(['fasttext', 'supervised', '-input', train, '-output', stem, '-thread', '2']);
  retrain();

  const [path, lines] = [`${stem}.bin`, await labelledLines(`${corpora}/taxonomy/test`)];
  writeFileSync(test, lines.map(({ text }) => `${text}\n`).join(''));
  predictWithFastText(path, test, `${test}.labels`);
  const answers = readFileSync(`${test}.labels`, 'utf8').trimEnd().split('\n');
  if (answers.length !== lines.length) throw new Error('fastText did not label each line once.');
  const truth = Int32Array.from(lines, ({ label }) => label);
  const predicted = Int32Array.from(answers, (answer) => LABELS.indexOf(answer.slice(PREFIX.length)));
  return { path, retrain, macroF1: macroF1(truth, predicted, LABELS.length) };
}
