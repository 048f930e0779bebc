import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { OptionError } from '../../../core/errors.js';
import type { OutputFile, OutputTarget, Writer } from '../../format.js';
import { unpackedName } from '../../input/gzip.js';
import { outputsIn } from '../../output-paths.js';
import type { LabelledDocument } from '../../predictions.js';
import { codePointCounter } from '../offsets.js';
import { type PredictedText, predictedText } from '../predicted-text.js';
import { escapeType } from './pair.js';

const SOURCE_ENDING = /(\.(txt|pdf))?(\.ann)?(\.gz)?$/i;

/** A stretch without any of the characters at which Python, and so brat, ends a row. */
const FRAGMENT = /[^\s\x1c-\x1e\x85](?:[^\n-\r\x1c-\x1e\x85\u2028\u2029]*[^\s\x1c-\x1e\x85])?/g; // eslint-disable-line no-control-regex

/** brat counts a byte-order mark, so the same annotations fit a text's own file only if its copy has the mark too. */
function bratText(labelled: LabelledDocument): PredictedText {
  return predictedText(labelled, labelled.hasByteOrderMark ? '\ufeff' : '');
}

/** The `.ann` file for a text. A row cannot hold a line break, so a span has a fragment for each line. */
function bratRows({ text, spans }: PredictedText): string {
  const offsetOf = codePointCounter(text);
  const rows = spans.map(({ start, end, label }, index) => {
    const fragments = [...text.slice(start, end).matchAll(FRAGMENT)];
    const offsets = fragments.map(
      ({ 0: fragment, index: at }) => `${offsetOf(start + at)} ${offsetOf(start + at + fragment.length)}`,
    );
    const quoted = fragments.map(([fragment]) => fragment).join(' ');
    return quoted && `T${index + 1}\t${escapeType(label)} ${offsets.join(';')}\t${quoted}\n`;
  });
  return rows.join('');
}

/** By their names, the files that make brat offer these labels, and show them as they are spelled. */
function bratSettings(labels: readonly string[]): [name: string, text: string][] {
  const types = `[entities]\n${labels.map(escapeType).join('\n')}\n\n[relations]\n\n[events]\n\n[attributes]\n`;
  const shown = labels
    .filter((label) => escapeType(label) !== label)
    .map((label) => `${escapeType(label)} | ${label.replace(/[|\s]+/g, ' ')}\n`);
  const visual: [string, string] = ['visual.conf', `[labels]\n${shown.join('')}\n[drawing]\n`];
  return [['annotation.conf', types], ...(shown.length > 0 ? [visual] : [])];
}

/** Hands out `x`, then `x-2` and so on, passing over the names that other inputs have. */
function numbering(reserved: ReadonlySet<string>): (stem: string) => string {
  const counts = new Map<string, number>();
  return (stem) => {
    let count = (counts.get(stem) ?? 0) + 1;
    while (count > 1 && reserved.has(`${stem}-${count}`)) count++;
    counts.set(stem, count);
    return count === 1 ? stem : `${stem}-${count}`;
  };
}

/**
 * Writes a `.txt` and an `.ann` file for each document: under the name of `output` if that ends in `.ann`, and else
 * in that folder under the name of the input. A text that is there already is left alone, and so are brat's settings.
 */
async function writePairs(
  documents: AsyncIterable<LabelledDocument>,
  labels: readonly string[],
  target: OutputTarget,
): Promise<void> {
  const { output, inputs: files } = target;
  const isNamed = /\.ann$/i.test(output);
  const paths = isNamed ? [] : [...outputsIn(output, files, '')];
  const stems = new Map(paths.map(([input, path]) => [input, path.replace(SOURCE_ENDING, '')]));
  const otherStem = isNamed ? output.slice(0, -4).replace(/\.txt$/i, '') : join(output, 'text');
  const firstStems = new Set(stems.size > 0 ? stems.values() : [otherStem]);
  await target.check([...firstStems].map((stem) => `${stem}.ann`));

  const file = (path: string, text: string): OutputFile => [path, Readable.from([text])];
  const nextStem = numbering(firstStems);
  const settings = bratSettings(labels)
    .map(([name, text]) => file(join(isNamed ? dirname(output) : output, name), text))
    .filter(([path]) => !existsSync(path));
  for await (const labelled of documents) {
    const predicted = bratText(labelled);
    const stem = nextStem(stems.get(labelled.input) ?? otherStem);
    const [textPath, rowsPath] = [`${stem}.txt`, `${stem}.ann`];
    const hasText = existsSync(textPath) && readFileSync(textPath, 'utf8') === predicted.text;
    await target.check(hasText ? [rowsPath] : [rowsPath, textPath]);
    await target.write(
      ...settings.splice(0),
      ...(hasText ? [] : [file(textPath, predicted.text)]),
      file(rowsPath, bratRows(predicted)),
    );
  }
}

function needsFolder(): OptionError {
  return new OptionError('brat takes two files for each document, its text and its annotations', {
    remedy: 'Name a folder with --output.',
  });
}

/** One stream has no room for the text, so it takes only a lone document whose text the user has already. */
export const bratWriter: Writer = {
  // An .ann file is YEDDA's unless the option says otherwise.
  extensions: [],
  isForTool: true,
  files: writePairs,
  document(labelled) {
    const { input, document } = labelled;
    // Only the lines of a text file have endings.
    if (
      document.name !== input ||
      !(document.endings || document.lines.length === 0) ||
      /\.(ann|ttx)$/i.test(unpackedName(input))
    )
      throw needsFolder();
    return [bratRows(bratText(labelled))];
  },
  async *join(shares) {
    const all: Uint8Array[] = [];
    for await (const { output } of shares) if (all.push(output) > 1) throw needsFolder();
    yield* all;
  },
};
