import { fileSize } from '../../core/file-bytes.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { allBytes, STANDARD_INPUT, storedChunks } from '../../formats/input/read-bytes.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { Thread } from '../thread.js';
import type { Reading } from './read-documents.js';

export interface ReadingTask {
  readonly input: Input;
  readonly options: ReadOptions;
}

/** Reads inputs on a thread of its own, so that saves are answered meanwhile. Close it when done. */
export class InputReader {
  private readonly thread: Thread<ReadingTask>;

  constructor(
    private readonly options: ReadOptions,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.thread = new Thread('review-reading', signal);
  }

  async read(given: Input): Promise<Reading> {
    const { kind, name } = given;
    // A pipe can be read only once, and standard input only here.
    const mayBePipe = kind === 'file' && (name === STANDARD_INPUT || fileSize(name) === 0);
    const input: Input = mayBePipe
      ? { kind: 'bytes', name, bytes: await allBytes(storedChunks(name, this.signal), 0, name) }
      : given;
    return this.thread.run({ input, options: this.options });
  }

  close(): void {
    this.thread.close();
  }
}
