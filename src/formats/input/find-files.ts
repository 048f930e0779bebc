import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, sep } from 'node:path';
import { codeOf, LinetagError } from '../../core/errors.js';
import { closest, quote } from '../../core/wording.js';
import { hasAnnotatedTwin, isUnwantedPdf, type Purpose, withPairsAsTexts } from './companions.js';
import { unpackedName } from './gzip.js';
import { STANDARD_INPUT, unreadableFile } from './read-bytes.js';

const NO_DATA_NAME =
  /^(\.|~\$|(readme|licen[cs]e|copying|notice|changelog)(\.\w+)?$|(node_modules|__pycache__|__macosx|thumbs\.db|desktop\.ini|(annotation|visual|tools|kb_shortcuts)\.conf)$)|~$/i;
/** What Spark and Hadoop leave beside the parts of a table. */
const BOOKKEEPING =
  /^_(SUCCESS|started_.*|committed_.*|(common_)?metadata|temporary|spark_metadata)$|_\$folder\$$/;
const SET_ASIDE = /\.(bak|tmp)$/i;
const NO_DATA_EXTENSION = /\.(md|linetag|safetensors|anns|png|jpe?g|gif|tiff?|bmp|webp|svg|crc)$/i;
/** By the folder of their log, the kinds of table that keep the files of their earlier versions. */
const VERSIONED_TABLES: ReadonlyMap<string, string> = new Map([
  ['_delta_log', 'Delta'],
  ['.hoodie', 'Hudi'],
]);
const GLOB_CHARACTER = /[*?[{]/;

/** A partition's value may be anything, such as the name of an image. */
export function isDataFolder(name: string): boolean {
  return (
    /^[^.=][^=]*=/.test(name) || ![NO_DATA_NAME, SET_ASIDE, BOOKKEEPING].some((pattern) => pattern.test(name))
  );
}

export function isDataFile(name: string): boolean {
  return ![NO_DATA_NAME, SET_ASIDE, BOOKKEEPING, NO_DATA_EXTENSION].some((pattern) =>
    pattern.test(unpackedName(name)),
  );
}

function checkIsNoLog(name: string, table: string): void {
  if (!VERSIONED_TABLES.has(name)) return;
  throw new LinetagError(
    `this is a ${VERSIONED_TABLES.get(name)} table, whose files may hold rows that were since changed or deleted`,
    {
      file: table,
      remedy: 'Load it with Spark, and write it to another folder as plain Parquet.',
    },
  );
}

/** Unlike `path.join`, this keeps the folder as it was typed. */
function within(folder: string, name: string): string {
  return folder.endsWith('/') || folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** The files under a folder. What cannot be looked into is listed, so that reading it fails by name. */
async function walk(folder: string, visited: Set<string> = new Set()): Promise<string[]> {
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
    if (target?.isDirectory()) found.push(isDataFolder(entry.name) ? await walk(path, visited) : []);
    else if ((target?.isFile() ?? true) && isDataFile(entry.name)) found.push([path]);
  }
  return found.flat();
}

async function matches(pattern: string): Promise<string[]> {
  const slashed = pattern.replaceAll(sep, '/');
  const prefix = pattern.slice(0, slashed.lastIndexOf('/', slashed.search(GLOB_CHARACTER)) + 1);
  const { glob } = await import('tinyglobby');
  const options = { cwd: prefix || '.', onlyFiles: false, expandDirectories: false };
  const found: string[][] = [];
  for (const match of await glob(slashed.slice(prefix.length), options)) {
    const folders = match.split('/');
    const file = folders.pop()!;
    for (const name of folders) checkIsNoLog(name, dirname(prefix + match));
    // A pattern that spells out its ending, such as `*.md`, asks for exactly those files.
    if (pattern.endsWith('*') && !(folders.every(isDataFolder) && isDataFile(file))) continue;
    found.push(match.endsWith('/') ? await walk(prefix + match) : [prefix + match]);
  }
  return [...new Set(found.flat())];
}

function looksLikeProse(path: string): boolean {
  return /[\r\n]/.test(path) || (/\s\S+\s/.test(path) && !/\.[a-z]\w{1,6}$|[/*]$|^\S*[/\\]/i.test(path));
}

async function notFound(path: string): Promise<LinetagError> {
  if (looksLikeProse(path)) {
    return new LinetagError(`there is no file named ${quote(path)}`, {
      remedy: 'A string is always a path; pass the text itself as { text }.',
    });
  }
  if (GLOB_CHARACTER.test(path)) {
    return new LinetagError('no file matches this pattern', {
      file: path,
      remedy: 'Check the folder and the extension.',
    });
  }
  const likeliest = closest(basename(path), await readdir(dirname(path)).catch(() => []));
  return new LinetagError('there is no such file or folder', {
    file: path,
    remedy: likeliest === undefined ? 'Check the path.' : `Did you mean ${quote(likeliest)}?`,
  });
}

/** Leaves one of the files that hold the same document. A glob such as `*.pdf` has asked for its PDFs. */
function withoutTwins(found: readonly string[], asksForPdfs: boolean, purpose: Purpose): string[] {
  const files = withPairsAsTexts(found, purpose);
  const [stored, all] = [new Set(files), new Set(files.map(unpackedName))];
  return files.filter(
    (file) =>
      (file === unpackedName(file) || !stored.has(unpackedName(file))) &&
      !(purpose.annotated && hasAnnotatedTwin(unpackedName(file), all)) &&
      (asksForPdfs || !isUnwantedPdf(unpackedName(file), all, purpose)),
  );
}

/** The files that a path, a folder or a glob stands for, sorted. Throws if there is none. */
export async function findFiles(path: string, purpose: Purpose): Promise<string[]> {
  if (path === STANDARD_INPUT) return [path];
  if (path === '')
    throw new LinetagError('the path is empty', { remedy: 'Name a file, a folder or a glob.' });
  const target = await stat(path).catch((error: unknown) => {
    if (codeOf(error) === 'EACCES') throw unreadableFile(error, path);
    return undefined;
  });
  // A shell's * names a table's log beside its files.
  if (target) checkIsNoLog(basename(path), dirname(path));
  if (target && !target.isDirectory()) return withPairsAsTexts([path], purpose);
  const isGlob = !target && GLOB_CHARACTER.test(path) && !path.includes('\n');
  const found = target ? await walk(path) : isGlob ? await matches(path) : [];
  const files = withoutTwins(found, isGlob && /pdf[^/*]*$/i.test(path), purpose);
  if (files.length > 0) return files.sort();
  if (!target && found.length === 0) throw await notFound(path);
  if (found.length > 0) {
    throw new LinetagError('there are only PDFs here, which hold no labels and no tables', {
      file: path,
      remedy: 'Label them with "linetag review", and give the folder that it writes.',
    });
  }
  throw new LinetagError('the folder holds no documents or tables', {
    file: path,
    remedy: 'Hidden files, READMEs, Markdown, images and token exports are skipped unless you name them.',
  });
}
