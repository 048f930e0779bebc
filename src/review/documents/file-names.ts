// Where things lie in the output folder.
import { join, sep } from 'node:path';
import { glob } from 'tinyglobby';
import { draftedFileNames, OWN_FOLDER } from '../../formats/drafts/paths.js';
import { fileReason, folderReason, isLitter } from '../../formats/input/passed-over.js';
import { STANDARD_INPUT } from '../../formats/input/read-bytes.js';
import { outputsIn } from '../../formats/output-paths.js';

const EXTENSION = /\.ann$/i;
/** At four bytes each, this leaves room within the 255 that a name may have. */
const MOST_TAG_CHARACTERS = 40;

export function labelsPath(folder: string): string {
  return join(folder, OWN_FOLDER, 'labels.json');
}

export function lockPath(folder: string): string {
  return join(folder, OWN_FOLDER, 'lock');
}

/** The documents that have a checked file or a draft in the folder. */
export async function storedFileNames(folder: string): Promise<string[]> {
  const checked = await glob('**/*.ann', { cwd: folder, caseSensitiveMatch: false });
  return [...new Set([...checked, ...(await draftedFileNames(folder))])].sort();
}

/** `train` passes over some names, such as those of hidden files and backups. */
function seenByTrain(parts: readonly string[]): string[] {
  return parts.map((part, at) => {
    const reason = at < parts.length - 1 ? folderReason(part) : fileReason(part, { purpose: 'learning' });
    return reason === undefined && !isLitter(part) ? part : `_${part}`;
  });
}

/** For each input, the name that `predict` would give its output. */
export function fileNamesFor(inputs: readonly string[]): Map<string, string> {
  const paths = inputs.filter((input) => input !== STANDARD_INPUT);
  const outputs = [...outputsIn('', paths, '.ann')];
  const names = outputs.map(([input, output]) => [input, seenByTrain(output.split(sep)).join('/')] as const);
  return new Map([...names, [STANDARD_INPUT, 'input.ann']]);
}

export function titleOf(fileName: string): string {
  return fileName.replace(EXTENSION, '');
}

/** A name for one of several documents that would share one. The tag may be a user's text. */
export function tagged(fileName: string, tag: string | number): string {
  const words = String(tag).match(/[\p{L}\p{M}\p{N}_-]+/gu) ?? ['_'];
  return `${titleOf(fileName)}.${[...words.join('-')].slice(-MOST_TAG_CHARACTERS).join('')}.ann`;
}
