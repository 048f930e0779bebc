// The files that hold people's corrections, in a folder that may hold other things too.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, join, normalize, relative } from 'node:path';
import { type Context, warn } from '../../core/context.js';
import type { Document } from '../../core/document.js';
import { isInputError, LinetagError } from '../../core/errors.js';
import { fileError } from '../../core/file-errors.js';
import { parseDraft, UNUSABLE_DRAFT } from '../../formats/drafts/draft.js';
import { withoutAccepted } from '../../formats/drafts/marks.js';
import { draftedFileNames, draftPath } from '../../formats/drafts/paths.js';
import { passagesOf } from '../../formats/drafts/spans.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { extensionOf } from '../../formats/input/gzip.js';
import { sourceFor, wholeDocumentsOf } from '../../formats/read.js';
import { inputsToLabel } from '../prediction/inputs-to-label.js';

export interface CorrectedFile {
  readonly path: string;
  /** What it is called within its folder. */
  readonly title: string;
  /** Set for work in `review` that is saved but not yet checked. */
  readonly isDraft?: boolean;
  read(context: Context): Promise<Document[]>;
}

const READING = { purpose: 'completing' } as const;
/** These never hold annotations. */
const UNANNOTATED = /^\.(pdf|html?)$/;

async function documentsIn(input: Input, context: Context): Promise<Document[]> {
  const documents: Document[] = [];
  try {
    for await (const { document } of wholeDocumentsOf(input, sourceFor(input, READING, context)))
      documents.push(document);
  } catch (error) {
    // Records without the corrections in an .ann file would be wrong. Any other file may be a table, or a note.
    if (!isInputError(error) || extensionOf(input.name) === '.ann') throw error;
    warn(context, 'LABELS_LOST', `no corrections are taken from this file: ${error.problem}`, {
      file: input.name,
      line: error.line,
    });
  }
  return documents;
}

async function draftIn(path: string, context: Context): Promise<Document[]> {
  const content = await readFile(path).catch((error: unknown) => {
    throw fileError(error, 'read the file', path);
  });
  const draft = parseDraft(content);
  if (draft === undefined) {
    warn(context, 'LABELS_LOST', UNUSABLE_DRAFT, { file: path });
    return [];
  }
  const { lines, marks, spans, labels: names, roles } = draft;
  return [
    { name: path, lines, passages: passagesOf(lines, withoutAccepted(marks), spans, { names, roles }) },
  ];
}

export async function correctedFilesIn(folder: string, context: Context): Promise<CorrectedFile[]> {
  const inputs = await inputsToLabel(folder, READING, { ...context, report: () => {} }).catch(
    (error: unknown) => {
      if (error instanceof LinetagError && error.code === 'NOT_FOUND' && existsSync(folder)) return [];
      throw error;
    },
  );
  const drafts = (await draftedFileNames(folder))
    .filter((fileName) => !existsSync(join(folder, fileName)))
    .map((fileName): CorrectedFile => {
      const path = draftPath(folder, fileName);
      return { path, title: normalize(fileName), isDraft: true, read: (own) => draftIn(path, own) };
    });
  return inputs
    .filter(({ name }) => !UNANNOTATED.test(extensionOf(name)))
    .map((input): CorrectedFile => ({
      path: input.name,
      title: relative(folder, input.name) || basename(folder),
      read: (own) => documentsIn(input, own),
    }))
    .concat(drafts);
}
