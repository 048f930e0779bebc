import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { isBlank } from '../../src/core/document.js';
import { lineLabels } from '../../src/core/passages.js';
import { sampleOf, statedFormat, textFormat } from '../../src/formats/input/detect.js';
import { filesAmong, findInputs } from '../../src/formats/input/find-inputs.js';
import { labelledSection } from '../../src/formats/predictions.js';
import { readData, readInput, sourceFor } from '../../src/formats/read.js';
import { shareOf } from '../../src/formats/write.js';

export function listening() {
  const warnings = [];
  const report = (event) => event.type === 'warning' && warnings.push(event);
  return { warnings, context: createContext({ report }) };
}

/** A folder with these files, removed after the test. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'linetag-formats-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileWith(name, content) {
  return join(folderWith({ [name]: content }), name);
}

export function jsonLines(rows) {
  return rows.map((row) => `${JSON.stringify(row)}\n`).join('');
}

export async function read(data, options = {}) {
  const { warnings, context } = listening();
  const dataset = await readData(data, { purpose: 'learning', ...options }, context);
  const withLabels = ({ passages, ...document }) => ({
    ...document,
    labels: lineLabels({ ...document, passages }),
  });
  return { ...dataset, ...(dataset.documents && { documents: dataset.documents.map(withLabels) }), warnings };
}

export async function readOne(data, options = {}) {
  const { documents, warnings } = await read(data, options);
  expect(documents).toHaveLength(1);
  return { ...documents[0], warnings };
}

export async function listFiles(data, options = { purpose: 'labelling lines' }) {
  return filesAmong(await findInputs(data, options));
}

/** The parts of one input after another, as they are read. */
export async function* partsOf(data, given = {}) {
  const options = { purpose: 'labelling lines', ...given };
  for (const input of await findInputs(data, options))
    yield* await readInput(input, sourceFor(input, options, createContext()));
}

export async function stream(data, options = {}) {
  const items = [];
  for await (const item of partsOf(data, options)) items.push(item);
  return items;
}

/** The format that a file of this name and content is taken for. */
export function formatOf(name, bytes) {
  return (
    statedFormat(name, bytes, {}) ?? textFormat(sampleOf(name, bytes, true), { purpose: 'labelling lines' })
  );
}

/** A document as a model labels it. `labelOf` gives a line's label, and `shareOfFirst` its probability of the first. */
export function labelledDocument(document, labelOf, labels?, shareOfFirst = () => 1) {
  const visible = [...document.lines.keys()].filter((index) => !isBlank(document.lines[index]));
  const given = visible.map(labelOf);
  labels ??= [...new Set(given)];
  const probabilities = visible.flatMap((index) =>
    labels.map((_, at) => (at ? 1 - shareOfFirst(index) : shareOfFirst(index))),
  );
  return labelledSection(
    { document, continues: false },
    {
      input: document.name,
      labels,
      decisions: Int32Array.from(given, (label) => labels.indexOf(label)),
      probabilities: Float64Array.from(probabilities),
    },
  );
}

export function written(format, labelled) {
  return String(shareOf(labelled, { format }).output);
}

/** The lines of each page of a PDF or a scan, without the blank line and form feed that part pages. */
export async function readPages(data, options = {}) {
  const input = Buffer.isBuffer(data) ? { bytes: data, name: 'in.pdf' } : data;
  const {
    lines,
    pages: numbers,
    warnings,
  } = await readOne(input, { purpose: 'labelling lines', ...options });
  const pages = [];
  lines.forEach((line, at) => (pages[numbers[at] - 1] ??= []).push(line.replace('\f', '')));
  return {
    pages: pages.map((page) => (page.at(-1) === '' ? page.slice(0, -1) : page)),
    warnings: warnings.map(({ message }) => message),
  };
}
