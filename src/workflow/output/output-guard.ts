// No content that linetag did not write may be lost. What a file looks like cannot show that nobody has edited it, so
// one is replaced outright only if that is proven. Otherwise it is kept as a backup, or the output is refused.
import { existsSync, statSync } from 'node:fs';
import { type Context, note } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { bytesAt, fileSize } from '../../core/file-bytes.js';
import type { Chunks } from '../../core/streams.js';
import { counted } from '../../core/wording.js';
import { isSealed } from '../../html/seal.js';
import { checkFileWritable } from '../../storage/atomic-file.js';
import { backUp } from '../../storage/backup.js';

export interface Protection {
  /** Whether a file that starts with this text was linetag's output once. */
  readonly isEarlierOutput: (head: string) => boolean;
  /** Set for an output that cannot be told from a person's work by its start, but only by being written again. */
  readonly isAnonymous?: boolean;
  /** Whether an unfinished run wrote this file, and nobody has changed it since. */
  readonly isLeftOver?: (path: string) => Promise<boolean>;
  readonly inputs?: readonly string[];
  readonly refusal: readonly [problem: string, remedy: string];
}

const HEAD_BYTES = 2 ** 16;

/** Of a regular file that is not empty: which it is, and when it was last changed. */
function stampOf(path: string): { identity: string; changed: bigint } | undefined {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!stats?.isFile() || stats.size === 0n) return undefined;
    return { identity: `${stats.dev}:${stats.ino}`, changed: stats.ctimeNs };
  } catch {
    return undefined;
  }
}

/** Stands between a command and the files that its outputs would replace. */
export class OutputGuard {
  private inputIdentities?: Set<string | undefined>;
  private readonly backups: string[] = [];

  /** @param protection Left out where anything may be replaced. */
  constructor(private readonly protection?: Protection) {}

  /** Refuses, before any work, outputs that cannot be written or are sure to replace someone's work. */
  async check(paths: readonly string[]): Promise<void> {
    if (paths.length > 0) await checkFileWritable(paths[0]);
    const { protection } = this;
    if (protection === undefined) return;
    for (const file of paths) {
      const stamp = stampOf(file);
      if (stamp === undefined) continue;
      this.inputIdentities ??= new Set(protection.inputs?.map((input) => stampOf(input)?.identity));
      if (this.inputIdentities.has(stamp.identity))
        throw new LinetagError('the output would overwrite an input', {
          code: 'WOULD_OVERWRITE',
          file,
          remedy: protection.refusal[1],
        });
      if (!protection.isAnonymous) await this.needsBackup(file, protection);
    }
  }

  /**
   * The chunks that are to replace `path`. They end only when that loses nothing, even if the file has been edited
   * in the meantime, and throw at the first byte that shows otherwise.
   */
  guarded(path: string, chunks: Chunks): Chunks {
    return this.protection ? this.compared(path, chunks, this.protection) : chunks;
  }

  noteBackups(context: Context): void {
    const [first, ...rest] = this.backups;
    if (first === undefined) return;
    const others = rest.length > 0 ? `, and ${counted(rest.length, 'more file')} likewise` : '';
    note(context, `Kept the earlier output, which may have been edited, as ${first}${others}.`);
  }

  private async *compared(path: string, chunks: Chunks, protection: Protection): Chunks {
    const before = stampOf(path);
    let [isSame, size] = [before !== undefined, 0];
    for await (const chunk of chunks) {
      if (isSame) {
        const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
        isSame = existsSync(path) && bytesAt(path, size, bytes.length).equals(bytes);
        size += bytes.length;
        if (!isSame && stampOf(path)) await this.needsBackup(path, protection);
      }
      yield chunk;
    }
    const now = stampOf(path);
    if (now === undefined || (isSame && now.changed === before?.changed && fileSize(path) === size)) return;
    if (await this.needsBackup(path, protection)) this.backups.push(backUp(path));
  }

  /** Throws for a file that may not be replaced at all. */
  private async needsBackup(file: string, protection: Protection): Promise<boolean> {
    if (await protection.isLeftOver?.(file)) return false;
    if (protection.isEarlierOutput(bytesAt(file, 0, HEAD_BYTES).toString())) return !(await isSealed(file));
    const [problem, remedy] = protection.refusal;
    throw new LinetagError(problem, { code: 'WOULD_OVERWRITE', file, remedy });
  }
}
