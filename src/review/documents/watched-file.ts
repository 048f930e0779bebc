import { createHash } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { codeOf } from '../../core/errors.js';
import { fileError } from '../../core/file-errors.js';
import { writeAtomically } from '../../storage/atomic-file.js';
import { backUp } from '../../storage/backup.js';

function digestOf(content: Buffer | string | undefined): string | undefined {
  return content === undefined ? undefined : createHash('sha256').update(content).digest('hex');
}

/** A file that another program may change. It remembers what it last held, which a time stamp is too coarse to tell. */
export class WatchedFile {
  /** Set where writing it anew would lose something. It is then kept as a backup before it is replaced or removed. */
  isForeign: boolean = false;
  private digest?: string;

  constructor(readonly path: string) {}

  get exists(): boolean {
    return this.digest !== undefined;
  }

  async hasChanged(): Promise<boolean> {
    return digestOf(await this.content()) !== this.digest;
  }

  /** What `parse` makes of the content, if there is a file. If that throws, the file still counts as changed. */
  async read<Parsed>(parse: (content: Buffer) => Parsed | Promise<Parsed>): Promise<Parsed | undefined> {
    const content = await this.content();
    this.isForeign = false;
    const parsed = content && (await parse(content));
    this.digest = digestOf(content);
    return parsed;
  }

  async write(content: string): Promise<void> {
    this.keepIfForeign();
    await writeAtomically(this.path, content);
    this.digest = digestOf(content);
  }

  async remove(): Promise<void> {
    this.keepIfForeign();
    await rm(this.path, { force: true }).catch((error: unknown) => {
      throw fileError(error, 'remove the file', this.path);
    });
    this.digest = undefined;
  }

  private keepIfForeign(): void {
    if (this.isForeign) backUp(this.path);
    this.isForeign = false;
  }

  private content(): Promise<Buffer | undefined> {
    return readFile(this.path).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw fileError(error, 'read the file', this.path);
    });
  }
}
