// Where things lie in the output folder. A document goes by the path of its YEDDA file there, as in `2019/moss.pdf.ann`.
import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { glob } from 'tinyglobby';
import { isDataFile, isDataFolder } from '../../formats/input/find-files.js';
import { STANDARD_INPUT } from '../../formats/input/read-bytes.js';
import { outputsIn } from '../../formats/output-paths.js';

/** Hidden, so that `train` does not look into it. */
const OWN_FOLDER = '.review';
const EXTENSION = /\.ann$/i;
/** At four bytes each, this leaves room within the 255 that a name may have. */
const MOST_TAG_CHARACTERS = 40;

export function draftPath(folder: string, fileName: string): string {
  return join(folder, OWN_FOLDER, `${fileName}.json`);
}

export function labelsPath(folder: string): string {
  return join(folder, OWN_FOLDER, 'labels.json');
}

/** The documents that have a checked file or a draft in the folder. */
export async function storedFileNames(folder: string): Promise<string[]> {
  const checked = await glob('**/*.ann', { cwd: folder, caseSensitiveMatch: false });
  const drafts = await glob('**/*.ann.json', { cwd: join(folder, OWN_FOLDER), caseSensitiveMatch: false });
  return [...new Set([...checked, ...drafts.map((draft) => draft.slice(0, -'.json'.length))])].sort();
}

/** `train` passes over some names, such as those of hidden files and READMEs. */
function seenByTrain(parts: readonly string[]): string[] {
  return parts.map((part, at) =>
    (at < parts.length - 1 ? isDataFolder : isDataFile)(part) ? part : `_${part}`,
  );
}

/** For each input, the name that `predict` would give its output. */
export function fileNamesFor(inputs: readonly string[]): Map<string, string> {
  const paths = inputs.filter((input) => input !== STANDARD_INPUT);
  const outputs = paths.length > 0 ? [...outputsIn('', paths, '.ann')] : [];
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

/** As far as it can be followed: its end may not exist yet, or may be a pipe. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** Whether a path is the folder or lies in it, by whichever links. */
export function isWithin(folder: string, path: string): boolean {
  return join(realPath(resolve(path)), sep).startsWith(join(realPath(resolve(folder)), sep));
}
