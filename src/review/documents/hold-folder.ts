// Two reviews of one folder would overwrite each other's work. The lock is the operating system's, which lets go of
// it however the process ends, so there is never a stale one to judge or to clear away.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, mkdirSync, openSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { codeOf, LinetagError } from '../../core/errors.js';
import { fileError } from '../../core/file-errors.js';
import { realPath } from '../../core/paths.js';
import { lockPath } from './file-names.js';

/** Of macOS and the BSDs. Node has no name for it. */
const O_EXLOCK = 0x20;
/** Versions of Node differ in how they pad a shorter name. */
const ABSTRACT_SOCKET_BYTES = 108;

/** A name that only one process can listen on, and that leaves no file behind. */
function socketNameOf(folder: string): string | undefined {
  const name = `linetag-review-${createHash('sha256').update(realPath(folder)).digest('hex')}`;
  if (process.platform === 'linux') return `\0${name}`.padEnd(ABSTRACT_SOCKET_BYTES, '-');
  return process.platform === 'win32' ? `\\\\?\\pipe\\${name}` : undefined;
}

function lockFile(path: string, signal: AbortSignal): void {
  mkdirSync(dirname(path), { recursive: true });
  const descriptor = openSync(path, constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK);
  signal.addEventListener('abort', () => closeSync(descriptor));
}

/** Keeps other reviews on this machine out of the folder, until the signal is aborted. */
export async function holdFolder(folder: string, signal: AbortSignal): Promise<void> {
  const path = socketNameOf(folder);
  signal.throwIfAborted();
  try {
    if (path === undefined) return lockFile(lockPath(folder), signal);
    await once(createServer((socket) => socket.destroy()).listen({ path, signal }), 'listening');
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE' && codeOf(error) !== 'EAGAIN')
      throw fileError(error, 'lock the folder', folder);
    throw new LinetagError('another review is using this folder', {
      file: folder,
      remedy: 'Go on in its page, stop it with Ctrl-C, or give --output another folder.',
    });
  }
}
