import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { yieldToEventLoop } from '../core/context.js';
import { codeOf, OptionError } from '../core/errors.js';
import { fileError } from '../core/file-errors.js';
import type { Chunks } from '../core/streams.js';
import { coalesced } from '../formats/input/read-bytes.js';
import { URL_LIKE } from './redis-url.js';
import { writeToStandard } from './standard-streams.js';
import { releaseTemporaryName, removeStale, reserveTemporaryName } from './temporary-files.js';
import { type FileTarget, findTarget, missingFolders, type StreamTarget } from './write-target.js';

type FileContent = Uint8Array | string | Chunks;

export type NewFile = readonly [path: string, content: FileContent];

/** A file that is whole, and still under its temporary name. */
interface Draft {
  readonly descriptor: number;
  isClosed?: boolean;
  readonly temporary: string;
  /** With symbolic links followed. */
  readonly path: string;
  /** As the user gave it. */
  readonly name: string;
}

/** A system call for each line of output would be slow. */
const LEAST_WRITE_BYTES = 2 ** 14;
/** A write blocks, which is the quickest way, so the event loop gets a turn after this much. */
const MOST_WRITE_BYTES = 2 ** 22;
/** Twice as many may be open at once, and some systems allow a process only 256. */
const MOST_DRAFTS = 64;
const PERMISSION_BITS = 0o777;

const flush = promisify(fsync);

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** Not every user may give a file away, and not every file system has modes. */
function inheritAccess(descriptor: number, { uid, gid, mode }: Stats): void {
  [uid, -1].some((owner) => succeeds(() => fchownSync(descriptor, owner, gid)));
  succeeds(() => fchmodSync(descriptor, mode & PERMISSION_BITS));
}

/** Makes a rename outlast a power cut, on the systems that can. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** A rename cannot cross from one disk to another. */
function folderForDraft(path: string, wanted: string | undefined): string {
  const own = dirname(path);
  return wanted !== undefined && statSync(wanted).dev === statSync(own).dev ? wanted : own;
}

/** One by one: a recursive mkdir never returns where a folder cannot be made under /proc. */
function makeFoldersFor(path: string): void {
  for (const folder of missingFolders(path)) {
    try {
      mkdirSync(folder);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}

async function writeDraft(
  { path, existing }: FileTarget,
  name: string,
  folder: string,
  chunks: Chunks,
): Promise<Draft> {
  const temporary = reserveTemporaryName(folder);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(temporary, 'wx', existing && existing.mode & PERMISSION_BITS);
    if (existing) inheritAccess(descriptor, existing);
    for await (const bytes of coalesced(chunks, LEAST_WRITE_BYTES)) {
      for (let start = 0; start < bytes.length; start += MOST_WRITE_BYTES) {
        writeFileSync(descriptor, bytes.subarray(start, start + MOST_WRITE_BYTES));
        await yieldToEventLoop({});
      }
    }
    return { descriptor, temporary, path, name };
  } catch (error) {
    if (descriptor !== undefined) succeeds(() => closeSync(descriptor!));
    releaseTemporaryName(temporary);
    throw error;
  }
}

function close(draft: Draft): void {
  if (draft.isClosed) return;
  draft.isClosed = true;
  closeSync(draft.descriptor);
}

function discard(draft: Draft): void {
  succeeds(() => close(draft));
  releaseTemporaryName(draft.temporary);
}

/** Gives drafts their names once all are on the disk, and in one go, so that no signal comes between them. */
async function commit(drafts: readonly Draft[]): Promise<void> {
  let current = drafts[0];
  try {
    for (current of drafts) await flush(current.descriptor);
    for (current of drafts) close(current);
    for (current of drafts) renameSync(current.temporary, current.path);
  } catch (error) {
    throw fileError(error, 'write the file', current.name);
  } finally {
    drafts.forEach(discard);
  }
}

async function writeInPlace({ path, descriptor }: StreamTarget, chunks: Chunks): Promise<void> {
  if (descriptor !== 1 && descriptor !== 2) return writeFile(path, chunks, { flag: 'a' });
  // Standard output may be a socket, which cannot be opened by its name.
  for await (const chunk of chunks) await writeToStandard(descriptor, chunk);
}

/**
 * Writes files as `writeAtomically` does, without waiting for the disk after each: those that are written during one
 * wait share the next, as in a database's group commit. Call `finish` at the end, also after a failure.
 */
export class AtomicWriter {
  /** Those in one list appear together. */
  private readonly drafts: Draft[][] = [];
  /** The folders that have been rid of stale drafts, and those that have a new file. */
  private readonly swept: Set<string> = new Set();
  private readonly changed: Set<string> = new Set();
  /** The group that is on its way to the disk. */
  private committing?: Promise<void>;
  private failure?: { readonly reason: unknown };

  /** @param draftFolder Where a kill may leave unfinished files; beside each file unless given. */
  constructor(private readonly draftFolder?: string) {}

  /**
   * Writes files that are to appear together or not at all, and resolves once their content is taken. They appear
   * soon after, or a later call throws why they did not.
   */
  async write(...files: readonly NewFile[]): Promise<void> {
    if (this.drafts.flat().length >= MOST_DRAFTS) await this.committing;
    if (this.failure) throw this.failure.reason;
    const drafts: Draft[] = [];
    try {
      for (const file of files) drafts.push(...(await this.draft(file)));
    } catch (error) {
      drafts.forEach(discard);
      throw error;
    }
    this.drafts.push(drafts);
    this.committing ??= this.commitGroup();
  }

  /** Resolves once every file is in place. */
  async finish(): Promise<void> {
    while (this.committing) await this.committing;
    for (const folder of this.changed) await syncFolder(folder);
    if (this.failure) throw this.failure.reason;
  }

  /** A device or a pipe is written in place, and so has no draft. */
  private async draft([path, content]: NewFile): Promise<Draft[]> {
    let contentError: unknown;
    async function* chunks(): Chunks {
      try {
        yield* typeof content === 'string' || ArrayBuffer.isView(content) ? [content] : content;
      } catch (error) {
        contentError = error;
        throw error;
      }
    }
    try {
      const target = findTarget(path);
      if (target.kind === 'stream') return await writeInPlace(target, chunks()).then(() => []);
      makeFoldersFor(target.path);
      const folder = folderForDraft(target.path, this.draftFolder);
      if (!this.swept.has(folder)) await removeStale(folder);
      this.swept.add(folder);
      this.changed.add(dirname(target.path));
      return [await writeDraft(target, path, folder, chunks())];
    } catch (error) {
      throw error === contentError ? error : fileError(error, 'write the file', path);
    }
  }

  private async commitGroup(): Promise<void> {
    const results = await Promise.allSettled(this.drafts.splice(0).map(commit));
    this.failure ??= results.find((result) => result.status === 'rejected');
    this.committing = this.drafts.length > 0 ? this.commitGroup() : undefined;
  }
}

/**
 * Writes a file so that a reader, a kill or a full disk finds the old content or the new, never a part.
 * Missing folders are made, a symbolic link is followed, and a file that is replaced keeps its permissions.
 * A device or a pipe is written in place. An error that `content` throws is passed on as it is.
 */
export async function writeAtomically(path: string, content: FileContent): Promise<void> {
  const writer = new AtomicWriter();
  await writer.write([path, content]);
  await writer.finish();
}

/** Throws what `writeAtomically` would, as far as that can be known beforehand, and leaves nothing behind. */
export async function checkFileWritable(path: string): Promise<void> {
  if (URL_LIKE.test(path)) {
    throw new OptionError('the file to write is given as a URL', {
      remedy: 'Give a path; only models are kept in Redis.',
    });
  }
  try {
    const target = findTarget(path);
    if (target.kind === 'stream') return;
    const toMake = [...missingFolders(target.path), target.path];
    const folder = dirname(toMake[0]);
    // Looking a name up is enough to learn that it is too long.
    for (const each of toMake) lstatSync(join(folder, basename(each)), { throwIfNoEntry: false });
    // Permission bits do not tell the whole story: only making a file does.
    const probe = reserveTemporaryName(folder);
    await writeFile(probe, '', { flag: 'wx' }).finally(() => releaseTemporaryName(probe));
  } catch (error) {
    throw fileError(error, 'write the file', path);
  }
}
