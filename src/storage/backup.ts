import { constants, copyFileSync, existsSync, linkSync, realpathSync } from 'node:fs';
import { fileError } from '../core/file-errors.js';

function linkOrCopy(path: string, backup: string): void {
  try {
    linkSync(path, backup);
  } catch {
    // Not every file system has hard links.
    copyFileSync(path, backup, constants.COPYFILE_EXCL);
  }
}

/** Keeps a file as `name.bak`, or else as `name.2.bak` and so on. */
export function backUp(path: string): string {
  try {
    const real = realpathSync(path);
    let backup = `${real}.bak`;
    for (let count = 2; existsSync(backup); count++) backup = `${real}.${count}.bak`;
    linkOrCopy(real, backup);
    return backup;
  } catch (error) {
    throw fileError(error, 'keep a backup of the file', path);
  }
}
