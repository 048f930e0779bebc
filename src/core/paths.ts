import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';

/** As far as it can be followed: its end may not exist yet, or may be a pipe. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const absolute = resolve(path);
    return dirname(absolute) === absolute ? absolute : join(realPath(dirname(absolute)), basename(absolute));
  }
}

/** Whether a path is the folder or lies in it, by whichever links. */
export function isWithin(folder: string, path: string): boolean {
  return join(realPath(path), sep).startsWith(join(realPath(folder), sep));
}
