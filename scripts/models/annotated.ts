import { createContext } from '../../src/core/context.js';
import { lineLabels } from '../../src/core/passages.js';
import { readData } from '../../src/formats/read.js';

/** A document as `fit` takes it. */
export interface Annotated {
  readonly name: string;
  readonly lines: readonly string[];
  readonly labels: readonly (string | null)[];
}

export async function readAnnotated(folder: string | string[]): Promise<Annotated[]> {
  const data = await readData(folder, { purpose: 'learning' }, createContext());
  if (data.kind !== 'documents') throw new Error(`${String(folder)} holds no documents`);
  return data.documents.map((document) => ({
    name: document.name,
    lines: document.lines,
    labels: lineLabels(document),
  }));
}
