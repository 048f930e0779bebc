import { type FileHandle, open, stat } from 'node:fs/promises';
import { codeOf } from '../core/errors.js';
import { fileError } from '../core/file-errors.js';
import { checkFileWritable, writeAtomically } from './atomic-file.js';
import { checkPreamble, checkReplaceable, PREAMBLE_BYTES } from './preamble.js';
import type { Store } from './store.js';

/** Reads on into `bytes` from `filled` until it is full or the file ends, and returns the filled part. */
async function fill(file: FileHandle, bytes: Uint8Array, filled: number = 0): Promise<Uint8Array> {
  while (filled < bytes.length) {
    const { bytesRead } = await file.read(bytes, filled, bytes.length - filled, null);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

/** Opens a file and reads its first bytes; `use` may read on. */
async function withHead<Result>(
  path: string,
  use: (head: Uint8Array, file: FileHandle) => Result | Promise<Result>,
): Promise<Result> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    return await use(await fill(file, new Uint8Array(PREAMBLE_BYTES)), file);
  } catch (error) {
    throw fileError(error, 'read the model', path);
  } finally {
    await file?.close();
  }
}

function read(path: string): Promise<Uint8Array> {
  return withHead(path, async (head, file) => {
    const stats = await file.stat();
    const size = checkPreamble(head, path, stats.isFile() ? stats.size : undefined);
    // A pipe has no size, so one byte more shows whether it holds too much.
    const bytes = new Uint8Array(size + 1);
    bytes.set(head);
    return fill(file, bytes, head.length);
  });
}

async function exists(path: string): Promise<boolean> {
  try {
    const stats = await stat(path);
    return stats.size > 0 || stats.isDirectory();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return false;
    throw fileError(error, 'look for the model', path);
  }
}

async function protectOtherFiles(path: string): Promise<void> {
  // Whatever stops a look at the path also stops the write, which explains it.
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isFile()) await withHead(path, (head) => checkReplaceable(head, path));
}

/** A model in a file. */
export function diskStore(path: string): Store {
  return {
    read: () => read(path),
    exists: () => exists(path),
    async write(bytes) {
      await protectOtherFiles(path);
      await writeAtomically(path, bytes);
    },
    async checkWritable() {
      await protectOtherFiles(path);
      await checkFileWritable(path);
    },
  };
}
