import { existsSync, writeFileSync } from 'node:fs';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError } from '../core/file-errors.js';

/** A folder of what a run has finished, so that a rerun can go on from it. */
export class Journal {
  private made?: Promise<unknown>;

  constructor(readonly folder: string) {}

  async hasEntries(): Promise<boolean> {
    return (await readdir(this.folder).catch(() => [])).length > 0;
  }

  /** A kill may have cut the entry short, so the caller checks it. */
  async read(name: string): Promise<Buffer | undefined> {
    const path = join(this.folder, name);
    return existsSync(path) ? readFile(path).catch(() => undefined) : undefined;
  }

  /** The flag `a` adds to the end of the entry. */
  async write(name: string, content: Uint8Array | string, flag: 'w' | 'a' = 'w'): Promise<void> {
    await this.make();
    try {
      writeFileSync(join(this.folder, name), content, { flag });
    } catch (error) {
      this.refuse(error);
    }
  }

  /** Makes the folder, unless that is done. */
  async make(): Promise<void> {
    await (this.made ??= mkdir(this.folder, { recursive: true }).catch(this.refuse));
  }

  async remove(): Promise<void> {
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 }).catch(this.refuse);
    this.made = undefined;
  }

  private readonly refuse = (error: unknown): never => {
    throw fileError(error, 'keep the journal', this.folder);
  };
}
