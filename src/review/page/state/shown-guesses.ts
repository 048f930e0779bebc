import { batch, signal, type Signal } from '@preact/signals';
import { type Mark, markOf, type MarkRun, toRuns } from '../../../formats/drafts/marks.js';
import { isSameLabelling, type Labelling } from '../../../formats/drafts/parts.js';
import type { Guesses } from '../../protocol.js';
import { includes, type Range } from './selection.js';

export interface Guess extends Labelling {
  readonly rival: number;
}

export type ReadGuess = readonly [
  row: number,
  label: number,
  rival: number,
  parts?: Labelling['parts'] | null,
];

/** They end at the last row that was read. */
export function runsOfRead(read: readonly ReadGuess[]): MarkRun[] {
  const marks: Mark[] = [];
  for (const [row, label, , parts] of read)
    marks[row] = markOf({ label, parts: parts ?? undefined }, 'accepted');
  return toRuns(marks);
}

/**
 * The guesses that a document shows. Checking accepts them, so one that a person has read must not change behind
 * their back. A newer model's guess at such a row, or at a selected one, waits until it is asked for.
 */
export class ShownGuesses {
  readonly shown: Signal<readonly (Guess | undefined)[]>;
  readonly latest: Signal<readonly Guess[] | undefined> = signal(undefined);
  /** That of the model which made `latest`. */
  readonly edition: Signal<number> = signal(0);
  private readonly isRead: Uint8Array;

  constructor(rowCount: number) {
    this.shown = signal(new Array<Guess | undefined>(rowCount).fill(undefined));
    this.isRead = new Uint8Array(rowCount);
  }

  markRead({ start, end }: Range): void {
    this.isRead.fill(1, start, end);
  }

  /** Those that have been read, or that are in one of these ranges. */
  listRead(...ranges: readonly Range[]): ReadGuess[] {
    const isRead = (row: number): boolean =>
      this.isRead[row] > 0 || ranges.some((range) => includes(range, row));
    return this.shown.value.flatMap((guess, row) =>
      guess && isRead(row) ? [[row, guess.label, guess.rival, guess.parts] as const] : [],
    );
  }

  /** Shows guesses that were read earlier. */
  restore(read: readonly ReadGuess[]): void {
    const shown = [...this.shown.value];
    for (const [row, label, rival, parts] of read)
      [shown[row], this.isRead[row]] = [{ label, rival, parts: parts ?? undefined }, 1];
    this.shown.value = shown;
  }

  /** Shows the latest guesses wherever they need not wait. */
  update(selected: Range, news?: Guesses): void {
    const shown = this.shown.value;
    const waits = (row: number): boolean =>
      includes(selected, row) || (this.isRead[row] > 0 && shown[row] !== undefined);
    batch(() => {
      if (news) this.edition.value = news.edition;
      if (news)
        this.latest.value = news.labels.map((label, row) => ({
          label,
          rival: news.rivals[row],
          parts: news.parts?.[row],
        }));
      this.take((row) => !waits(row));
    });
  }

  isWaiting(row: number): boolean {
    const latest = this.latest.value;
    return latest !== undefined && !isSameLabelling(latest[row], this.shown.value[row]);
  }

  /** Shows the latest guesses at the rows for which `isWanted`, come what may. */
  take(isWanted: (row: number) => boolean): void {
    const [latest, shown] = [this.latest.value, this.shown.value];
    const changes = (guess: Guess | undefined, row: number): boolean =>
      guess !== latest![row] && (this.isWaiting(row) || latest![row].rival !== guess?.rival) && isWanted(row);
    if (latest && shown.some(changes))
      this.shown.value = shown.map((guess, row) => (changes(guess, row) ? latest[row] : guess));
  }
}
