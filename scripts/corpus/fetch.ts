import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The files of a repository that one file of the corpus is made from, and where that goes. */
export interface CorpusFile {
  readonly sources: readonly string[];
  readonly target: string;
}

export interface Origin {
  readonly repository: string;
  readonly commit: string;
}

/** Annotated files from pinned commits of git repositories. */
export interface Corpus {
  readonly origins: readonly Origin[];
  /** Given all the paths of one commit. */
  filesAmong(paths: readonly string[]): CorpusFile[];
  /** A file's sources as YEDDA or JSON Lines. Undefined leaves it out. */
  convert(
    contents: readonly Buffer[],
    file: CorpusFile,
  ): Buffer | string | undefined | Promise<string | undefined>;
}

export interface ListedFile {
  readonly source: string;
  readonly target: string;
}

/** The path that ends so. Of several copies, the one nearest the root. */
export function pathEndingWith(paths: readonly string[], ending: string): string {
  const [found] = paths
    .filter((path) => `/${path}`.endsWith(`/${ending}`))
    .sort((a, b) => a.length - b.length);
  if (found === undefined) throw new Error(`the commit has no ${ending}`);
  return found;
}

/** For a corpus whose parts are two files of JSON Lines, both made from the sources with these endings. */
export function bothParts(endings: readonly string[]): Corpus['filesAmong'] {
  return (paths) => {
    const sources = endings.map((ending) => pathEndingWith(paths, ending));
    return ['train.jsonl', 'test.jsonl'].map((target) => ({ sources, target }));
  };
}

/** For a corpus that lists its files. `isSource` tells whether a path is the one that a `source` means. */
export function listed(
  files: readonly ListedFile[],
  isSource: (path: string, source: string) => boolean,
): Corpus['filesAmong'] {
  return (paths) =>
    files.map(({ source, target }) => {
      const sources = paths.filter((path) => isSource(path, source));
      if (sources.length !== 1) throw new Error(`the commit has ${sources.length} files for ${source}`);
      return { sources, target };
    });
}

/** The files in the output of `git cat-file --batch`, each of which follows a line that ends with its size. */
function* blobsIn(batch: Buffer): Generator<Buffer> {
  for (let at = 0; at < batch.length;) {
    const start = batch.indexOf('\n', at) + 1;
    const end = start + Number(batch.toString('latin1', at, start).split(' ').at(-1));
    yield batch.subarray(start, end);
    at = end + 1;
  }
}

async function layOut(corpus: Corpus, { repository, commit }: Origin, staging: string): Promise<void> {
  const git = (args: string[], input?: string): Buffer =>
    execFileSync('git', ['--git-dir', join(staging, 'git'), ...args], {
      input,
      maxBuffer: 2 ** 30,
      stdio: 'pipe',
    });
  git(['init', '--quiet', '--bare']);
  git(['fetch', '--quiet', '--depth', '1', '--', repository, commit]);
  const files = corpus.filesAmong(
    git(['ls-tree', '-r', '-z', '--name-only', 'FETCH_HEAD']).toString().split('\0'),
  );
  const wanted = files.flatMap(({ sources }) => sources.map((path) => `FETCH_HEAD:${path}\n`));
  const blobs = [...blobsIn(git(['cat-file', '--batch'], wanted.join('')))];
  for (const file of files) {
    const [{ sources }, path] = [file, join(staging, 'corpus', file.target)];
    try {
      const converted = await corpus.convert(blobs.splice(0, sources.length), file);
      mkdirSync(dirname(path), { recursive: true });
      if (converted !== undefined) writeFileSync(path, converted);
    } catch (error) {
      throw new Error(`${sources[0]}: ${(error as Error).message}`, { cause: error });
    }
  }
}

/** Writes the corpus to a new folder, which appears whole or not at all. */
export async function fetchCorpus(corpus: Corpus, into: string): Promise<void> {
  mkdirSync(dirname(into), { recursive: true });
  const staging = mkdtempSync(`${into}.partial-`);
  try {
    for (const origin of corpus.origins) await layOut(corpus, origin, staging);
    renameSync(join(staging, 'corpus'), into);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
