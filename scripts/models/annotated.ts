import { createContext } from '../../src/core/context.js';
import { readData } from '../../src/formats/read.js';

/** A document as `fit` takes it. */
export interface Annotated {
  readonly name: string;
  readonly lines: readonly string[];
  readonly labels: readonly (string | null)[];
}

export async function readAnnotated(folder: string): Promise<Annotated[]> {
  const data = await readData(folder, { annotated: true }, createContext());
  if (data.kind !== 'documents') throw new Error(`${folder} holds no documents.`);
  return data.documents.map(({ name, lines, labels }) => ({ name, lines, labels: labels! }));
}
