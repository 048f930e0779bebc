import { constants, copyFileSync, existsSync, linkSync, realpathSync } from 'node:fs';

/** Keeps a file as `name.bak`, or else as `name.2.bak` and so on. */
export function backUp(path: string): string {
  const real = realpathSync(path);
  let backup = `${real}.bak`;
  for (let count = 2; existsSync(backup); count++) backup = `${real}.${count}.bak`;
  try {
    linkSync(real, backup);
  } catch {
    // Not every file system has hard links.
    copyFileSync(real, backup, constants.COPYFILE_EXCL);
  }
  return backup;
}
