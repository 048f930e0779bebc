import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { loadModel, saveModel } from '../../src/index.js';

/** scikit-learn's results; see scripts/fixtures/pipelines.py. */
export const sklearn = JSON.parse(readFileSync('test/fixtures/pipelines.json', 'utf8'));

/** Gives paths in a temporary folder, with the content if there is any. It is removed after the calling file's tests. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'linetag-pipeline-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, content?) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

export async function reloaded(model) {
  const path = join(tmpdir(), `linetag-${randomUUID()}.linetag`);
  await saveModel(model, path);
  return loadModel(path).finally(() => rmSync(path));
}

function plain(value) {
  if (typeof value === 'number') return Number(value.toFixed(4));
  if (value === null || typeof value !== 'object') return value;
  if (value.indices)
    return Object.fromEntries([...value.indices].map((at, i) => [at, plain(value.values.get(i))]));
  return Array.from(value, plain);
}

/** A column's values to four places, a sparse vector as `{ index: value }`. */
export function column(table, name) {
  return Array.from(table.getChild(name), plain);
}

export function rowsWith(name, values) {
  return values.map((value) => ({ [name]: value }));
}
