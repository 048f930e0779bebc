import { codeOf, LinetagError, messageOf } from './errors.js';

type Explanation = readonly [cause: string, remedy: string];

const FORBIDDEN: Explanation = ['permission is denied', 'Change the permissions, or choose another path.'];
const MAKE_ROOM = 'Free some space, or choose another disk.';
const CHECK_PATH = 'Check the path.';

const EXPLANATIONS: ReadonlyMap<string | undefined, Explanation> = new Map([
  ['EACCES', FORBIDDEN],
  ['EPERM', FORBIDDEN],
  ['EROFS', ['the file system is read-only', 'Choose another disk.']],
  ['ENOSPC', ['the disk is full', MAKE_ROOM]],
  ['EDQUOT', ['the disk quota is used up', MAKE_ROOM]],
  ['EFBIG', ['it is larger than this system allows', 'Raise the limit (ulimit -f), or choose another disk.']],
  ['EISDIR', ['it is a folder', 'Name a file in it.']],
  ['ENOENT', ['there is no such file or folder', CHECK_PATH]],
  ['ENOTDIR', ['a part of the path is a file, not a folder', CHECK_PATH]],
  ['ELOOP', ['its symbolic links go round in a circle', CHECK_PATH]],
  ['ENAMETOOLONG', ['the name is too long', 'Choose a shorter one.']],
]);

/** A system error in plain words. `action` completes "cannot …". */
export function fileError(error: unknown, action: string, path: string): LinetagError {
  if (error instanceof LinetagError) return error;
  const [cause, remedy] = EXPLANATIONS.get(codeOf(error)) ?? [messageOf(error)];
  const code = codeOf(error) === 'ENOENT' ? 'NOT_FOUND' : 'FILE_ERROR';
  return new LinetagError(`cannot ${action}: ${cause}`, { code, file: path, remedy, cause: error });
}
