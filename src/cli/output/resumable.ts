import { createReadStream } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { Journal } from '../../cluster/journal.js';
import { type Context, note } from '../../core/context.js';
import type { Chunks } from '../../core/streams.js';
import type { OutputFile } from '../../formats/format.js';
import { AtomicWriter } from '../../storage/atomic-file.js';
import { findTarget } from '../../storage/write-target.js';
import { isFolder } from '../../workflow/output/destination.js';

const SUFFIX = '.linetag-journal';
/** The journal's entry that lists the fingerprints of the files written so far. */
const WRITTEN = 'written';

/** Tells a file from an edited one by its name, size and CRC, which is much quicker than a hash. */
class Fingerprint {
  private size: number = 0;
  private crc: number = 0;

  constructor(private readonly path: string) {}

  add(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.size += bytes.length;
    this.crc = crc32(bytes, this.crc);
  }

  toString(): string {
    return JSON.stringify([basename(this.path), this.size, this.crc]);
  }
}

/** None for a device or a pipe, nor for a path that is about to be refused. */
function journalFolderFor(output: string): string | undefined {
  if (isFolder(output)) return join(output, SUFFIX);
  try {
    const { kind, path } = findTarget(output);
    return kind === 'file' ? join(dirname(path), `.${basename(path)}${SUFFIX}`) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The output of a run that may be killed and run again. A hidden folder beside it holds the workers' answers, the
 * file that is being written, and what tells this run's finished files from someone's annotations.
 */
export class ResumableOutput {
  private readonly files: AtomicWriter;

  private constructor(
    readonly journal: Journal,
    private readonly written: ReadonlySet<string>,
  ) {
    this.files = new AtomicWriter(journal.folder);
  }

  static async open(output: string, context: Context): Promise<ResumableOutput | undefined> {
    const folder = journalFolderFor(output);
    if (folder === undefined) return undefined;
    const journal = new Journal(folder);
    if (await journal.hasEntries()) note(context, `Going on from the unfinished run in ${folder}.`);
    return new ResumableOutput(journal, new Set((await journal.read(WRITTEN))?.toString().split('\n')));
  }

  /** Whether an unfinished run wrote this file, and nobody has changed it since. */
  readonly wrote = async (path: string): Promise<boolean> => {
    if (this.written.size === 0) return false;
    const fingerprint = new Fingerprint(path);
    for await (const chunk of createReadStream(path)) fingerprint.add(chunk as Buffer);
    return this.written.has(fingerprint.toString());
  };

  async write(...files: readonly OutputFile[]): Promise<void> {
    const { journal } = this;
    async function* recorded(path: string, chunks: Chunks): Chunks {
      const fingerprint = new Fingerprint(path);
      for await (const chunk of chunks) {
        const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
        fingerprint.add(bytes);
        yield bytes;
      }
      // Before the file appears, so that no kill comes between the two.
      await journal.write(WRITTEN, `\n${fingerprint.toString()}`, 'a');
    }
    await journal.make();
    try {
      await this.files.write(...files.map(([path, chunks]) => [path, recorded(path, chunks)] as const));
    } catch (error) {
      if (!(await journal.hasEntries())) await journal.remove();
      throw error;
    }
  }

  finish(): Promise<void> {
    return this.files.finish();
  }
}
