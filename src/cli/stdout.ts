import { codeOf, LinetagError, messageOf } from '../core/errors.js';
import { printable } from '../core/wording.js';
import { writeToStandard } from '../storage/standard-streams.js';

/** Whoever read our output has gone, as `head` does. That is no failure. */
export class ClosedPipe extends Error {}

/** Writes to standard output, waiting for a slow reader. A terminal gets nothing that it would obey. */
export function writeToStdout(content: string | Uint8Array): Promise<void> {
  const shown = process.stdout.isTTY
    ? printable(Buffer.from(content).toString().replaceAll('\r\n', '\n'), '\n\t\f')
    : content;
  return writeToStandard(1, shown).catch((error: unknown) => {
    if (codeOf(error) === 'EPIPE') throw new ClosedPipe();
    throw new LinetagError(`the output cannot be written (${messageOf(error)})`, {
      code: 'FILE_ERROR',
      remedy: 'Free some space, or write elsewhere.',
    });
  });
}
