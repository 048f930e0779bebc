import { signal, type Signal } from '@preact/signals';
import { isSameMark, toRuns, withoutAccepted } from '../../../formats/drafts/marks.js';
import { CONFLICT, type SavedWork } from '../../protocol.js';
import { type Request, RequestError, sentenceOf } from './api.js';
import type { Work } from './work.js';

export type SaveState =
  { readonly kind: 'saved' | 'saving' | 'conflict' } | { readonly kind: 'failed'; readonly reason: string };

/** Sends a document's work to the server, one save at a time and always the latest. */
export class Saver {
  readonly state: Signal<SaveState> = signal({ kind: 'saved' });
  sending?: Promise<boolean>;

  constructor(
    private readonly request: Request,
    private readonly path: string,
    private readonly latest: () => Work,
    /** What the server last said that it has on disk. */
    public stored: { readonly revision: number; readonly work: Work },
  ) {}

  /** Resolves to whether all is on disk. After a conflict it sends nothing until `goOnFrom`. */
  save(): Promise<boolean> {
    if (this.state.value.kind === 'conflict') return Promise.resolve(false);
    return (this.sending ??= this.sendAll().finally(() => (this.sending = undefined)));
  }

  /** The rows whose marks the server is not known to have. Guesses that checking accepted are no edits. */
  get unsavedRows(): number[] {
    const [mine, stored] = [this.latest(), this.stored.work].map(({ marks }) => withoutAccepted(marks));
    return [...mine.keys()].filter((row) => !isSameMark(mine[row], stored[row]));
  }

  goOnFrom(stored: Saver['stored']): void {
    this.stored = stored;
    this.state.value = { kind: 'saved' };
  }

  private async sendAll(): Promise<boolean> {
    // A failure stays in sight until a save succeeds.
    if (this.state.value.kind === 'saved') this.state.value = { kind: 'saving' };
    try {
      do {
        const work = this.latest();
        const body: SavedWork = { ...work, revision: this.stored.revision, marks: toRuns(work.marks) };
        this.stored = { work, revision: await this.request<number>('PUT', this.path, body) };
      } while (this.latest() !== this.stored.work);
      this.state.value = { kind: 'saved' };
      return true;
    } catch (error) {
      const isConflict = error instanceof RequestError && error.status === CONFLICT;
      this.state.value = isConflict ? { kind: 'conflict' } : { kind: 'failed', reason: sentenceOf(error) };
      return false;
    }
  }
}
