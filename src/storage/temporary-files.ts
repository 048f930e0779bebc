// A temporary file's name says which process it belongs to, so that a later run can remove what a killed one left.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { lstat, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../core/errors.js';

const NAME = /^\.linetag-(?<host>[\da-f]{12})-(?<pid>\d+)-[\da-f]{12}\.tmp$/;
/** Whether a process on another host is alive shows only in the age of its file. */
const ABANDONED_MS = 24 * 3600_000;
/** A folder with more entries is searched only once, or filling it file by file would take quadratic time. */
const FEW_ENTRIES = 100;
const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 12);

const unfinished = new Set<string>();
const largeFolders = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

async function removeIfStale(folder: string, name: string): Promise<void> {
  const owner = NAME.exec(name)?.groups;
  if (owner === undefined) return;
  const path = join(folder, name);
  const isStale =
    owner.host === HOST
      ? !isRunning(Number(owner.pid))
      : Date.now() - (await lstat(path)).mtimeMs > ABANDONED_MS;
  if (isStale) await rm(path);
}

/** Removes what killed processes left in a folder. It does what it can: the files may be another user's, or gone already. */
export async function removeStale(folder: string): Promise<void> {
  if (largeFolders.has(folder)) return;
  const names = await readdir(folder).catch(() => []);
  if (names.length > FEW_ENTRIES) largeFolders.add(folder);
  await Promise.allSettled(
    names.filter((name) => NAME.test(name)).map((name) => removeIfStale(folder, name)),
  );
}

/** Removes this process's temporary files. It runs on exit; call it before ending the process with a signal. */
export function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/** An unused name in `folder`. What is under it is removed if the process exits before the name is released. */
export function reserveTemporaryName(folder: string): string {
  const path = join(folder, `.linetag-${HOST}-${process.pid}-${randomUUID().slice(-12)}.tmp`);
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(path);
  return path;
}

/** Gives a name back, and removes what is left under it. */
export function releaseTemporaryName(path: string): void {
  try {
    if (existsSync(path)) rmSync(path);
  } catch {
    // A later run removes it.
  }
  unfinished.delete(path);
  if (unfinished.size === 0) process.off('exit', removeUnfinished);
}
