import { existsSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, sep } from 'node:path';
import { codeOf, LinetagError } from '../../core/errors.js';
import { fileError } from '../../core/file-errors.js';
import { closest, quote } from '../../core/wording.js';
import { needsDocuments, type ReadOptions } from '../read-options.js';
import { takesPdfs, twinsOf, withPairsAsTexts } from './companions.js';
import { extensionOf } from './gzip.js';
import {
  COPIES,
  describePassedOver,
  fileReason,
  folderReason,
  isLitter,
  type PassedOver,
} from './passed-over.js';
import { STANDARD_INPUT } from './read-bytes.js';

/** By the folder of their log, the kinds of table that keep the files of their earlier versions. */
const VERSIONED_TABLES: ReadonlyMap<string, string> = new Map([
  ['_delta_log', 'Delta'],
  ['.hoodie', 'Hudi'],
]);
const GLOB_CHARACTER = /[*?[{]/;

interface Search {
  readonly options: ReadOptions;
  readonly passedOver: PassedOver;
}

/** Whether a file or a folder that nobody has named is to be read. If not, that is recorded. */
function admits({ options, passedOver }: Search, path: string, isFolder: boolean): boolean {
  const name = basename(path);
  if (isLitter(name)) return false;
  const reason = isFolder ? folderReason(name) : fileReason(name, options);
  if (reason !== undefined) passedOver.set(path, reason);
  return reason === undefined;
}

function checkIsNoLog(name: string, table: string): void {
  if (!VERSIONED_TABLES.has(name)) return;
  const problem = `this is a ${VERSIONED_TABLES.get(name)} table, whose files may hold rows that were since changed or deleted`;
  const remedy = 'Load it with Spark, and write it to another folder as plain Parquet.';
  throw new LinetagError(problem, { code: 'UNSUPPORTED_FORMAT', file: table, remedy });
}

/** Unlike `path.join`, this keeps the folder as it was typed. */
function within(folder: string, name: string): string {
  return folder.endsWith('/') || folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** The files under a folder. What cannot be looked into is listed, so that reading it fails by name. */
async function walk(folder: string, search: Search, visited: Set<string> = new Set()): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => undefined);
  if (entries === undefined) return [folder];
  const real = await realpath(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const found: string[][] = [];
  for (const entry of entries) {
    checkIsNoLog(entry.name, folder);
    const path = within(folder, entry.name);
    const target = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
    if (target?.isDirectory())
      found.push(admits(search, path, true) ? await walk(path, search, visited) : []);
    else if ((target?.isFile() ?? true) && admits(search, path, false)) found.push([path]);
  }
  return found.flat();
}

/** The folder in which a glob looks, as it was typed. Any other path is given as it is. */
export function searchedFolder(path: string): string {
  if (existsSync(path)) return path;
  const slashed = path.replaceAll(sep, '/');
  return path.slice(0, slashed.lastIndexOf('/', slashed.search(GLOB_CHARACTER)) + 1);
}

async function matches(pattern: string, search: Search): Promise<string[]> {
  const [slashed, prefix] = [pattern.replaceAll(sep, '/'), searchedFolder(pattern)];
  const { glob } = await import('tinyglobby');
  const options = { cwd: prefix || '.', onlyFiles: false, expandDirectories: false };
  const found: string[][] = [];
  for (const match of await glob(slashed.slice(prefix.length), options)) {
    const folders = match.split('/');
    const file = folders.pop()!;
    for (const name of folders) checkIsNoLog(name, dirname(prefix + match));
    // A pattern that spells out its ending, such as `*.md`, asks for exactly those files.
    const isAdmitted = (): boolean =>
      folders.every((_, at) => admits(search, prefix + folders.slice(0, at + 1).join('/'), true)) &&
      (file === '' || admits(search, prefix + match, false));
    if (pattern.endsWith('*') && !isAdmitted()) continue;
    found.push(match.endsWith('/') ? await walk(prefix + match, search) : [prefix + match]);
  }
  return [...new Set(found.flat())];
}

function looksLikeProse(path: string): boolean {
  return /[\r\n]/.test(path) || (/\s\S+\s/.test(path) && !/\.[a-z]\w{1,6}$|[/*]$|^\S*[/\\]/i.test(path));
}

function notFound(problem: string, file: string | undefined, remedy: string): LinetagError {
  return new LinetagError(problem, { code: 'NOT_FOUND', file, remedy });
}

async function leadsNowhere(path: string): Promise<LinetagError> {
  if (looksLikeProse(path)) {
    const remedy = 'A string is always a path; pass the text itself as { text }.';
    return notFound(`there is no file named ${quote(path)}`, undefined, remedy);
  }
  if (GLOB_CHARACTER.test(path))
    return notFound('no file matches this pattern', path, 'Check the folder and the extension.');
  const likeliest = closest(basename(path), await readdir(dirname(path)).catch(() => []));
  const remedy = likeliest === undefined ? 'Check the path.' : `Did you mean ${quote(likeliest)}?`;
  return notFound('there is no such file or folder', path, remedy);
}

/** Whether a glob such as `*.pdf` has asked for its PDFs. */
export function asksForPdfs(path: string): boolean {
  return GLOB_CHARACTER.test(path) && /pdf[^/*]*$/i.test(path);
}

/** Leaves out what is of no use. Documents that are to be labelled are not judged by their names alone. */
function usefulAmong(found: readonly string[], path: string, { options, passedOver }: Search): string[] {
  const files = withPairsAsTexts(found, options);
  const all = new Set(files);
  return files.filter((file) => {
    const isPdf = extensionOf(file) === '.pdf';
    if (isPdf && asksForPdfs(path)) return true;
    if (isPdf && !takesPdfs(options)) passedOver.set(file, 'PDFs');
    else if (!needsDocuments(options) && twinsOf(file, all, options).length > 0) passedOver.set(file, COPIES);
    else return true;
    return false;
  });
}

/**
 * The files that a path, a folder or a glob stands for, sorted. Those that it leaves out are added to `passedOver`.
 * @throws LinetagError if there is none.
 */
export async function findFiles(
  path: string,
  options: ReadOptions,
  passedOver: PassedOver,
): Promise<string[]> {
  if (path === STANDARD_INPUT) return [path];
  if (path === '') throw notFound('the path is empty', undefined, 'Name a file, a folder or a glob.');
  const target = await stat(path).catch((error: unknown) => {
    if (codeOf(error) === 'EACCES') throw fileError(error, 'read it', path);
    return undefined;
  });
  // A shell's * names a table's log beside its files.
  if (target) checkIsNoLog(basename(path), dirname(path));
  if (target && !target.isDirectory()) return withPairsAsTexts([path], options);
  const isGlob = !target && GLOB_CHARACTER.test(path) && !path.includes('\n');
  const search = { options, passedOver };
  const found = target ? await walk(path, search) : isGlob ? await matches(path, search) : [];
  const files = usefulAmong(found, path, search);
  if (files.length > 0) return files.sort();
  if (!target && found.length === 0) throw await leadsNowhere(path);
  if (found.length > 0) {
    throw new LinetagError('there are only PDFs here, which hold no labels and no tables', {
      code: 'NOT_ENOUGH_LABELS',
      file: path,
      remedy: 'Label them with "linetag review", and give the folder that it writes.',
    });
  }
  throw nothingToRead(path, passedOver);
}

export function nothingToRead(folder: string | undefined, passedOver: PassedOver): LinetagError {
  const only = passedOver.size > 0 ? `, only ${describePassedOver(passedOver)}` : '';
  const remedy = only ? 'To read such a file all the same, name it.' : 'Check the path.';
  return notFound(`the folder holds no documents or tables${only}`, folder, remedy);
}
