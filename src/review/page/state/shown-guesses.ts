import { batch, signal, type Signal } from '@preact/signals';
import { NO_LABEL } from '../../../core/examples.js';
import type { Guesses } from '../../protocol.js';
import { includes, type Range } from './selection.js';

type Shown = Pick<Guesses, 'labels' | 'rivals'>;

export type ReadGuess = readonly [row: number, label: number, rival: number];

/**
 * The guesses that a document shows. Checking accepts them, so one that a person has read must not change behind
 * their back. A newer model's guess at such a row, or at a selected one, waits until it is asked for.
 */
export class ShownGuesses {
  readonly shown: Signal<Shown>;
  readonly latest: Signal<Guesses | undefined> = signal(undefined);
  private readonly isRead: Uint8Array;

  constructor(rowCount: number) {
    const none = new Array<number>(rowCount).fill(NO_LABEL);
    this.shown = signal({ labels: none, rivals: none });
    this.isRead = new Uint8Array(rowCount);
  }

  markRead({ start, end }: Range): void {
    this.isRead.fill(1, start, end);
  }

  /** Those that have been read, or that are in one of these ranges. */
  listRead(...ranges: readonly Range[]): ReadGuess[] {
    const { labels, rivals } = this.shown.value;
    const isRead = (row: number): boolean =>
      this.isRead[row] > 0 || ranges.some((range) => includes(range, row));
    return labels.flatMap((label, row) =>
      label !== NO_LABEL && isRead(row) ? [[row, label, rivals[row]] as const] : [],
    );
  }

  /** Shows guesses that were read earlier. */
  restore(read: readonly ReadGuess[]): void {
    const [labels, rivals] = [[...this.shown.value.labels], [...this.shown.value.rivals]];
    for (const [row, label, rival] of read) [labels[row], rivals[row], this.isRead[row]] = [label, rival, 1];
    this.shown.value = { labels, rivals };
  }

  /** Shows the latest guesses wherever they need not wait. */
  update(selected: Range, latest: Guesses | undefined = this.latest.value): void {
    const { labels } = this.shown.value;
    const waits = (row: number): boolean =>
      includes(selected, row) || (this.isRead[row] > 0 && labels[row] !== NO_LABEL);
    batch(() => {
      this.latest.value = latest;
      this.take((row) => !waits(row));
    });
  }

  isWaiting(row: number): boolean {
    const latest = this.latest.value;
    return latest !== undefined && latest.labels[row] !== this.shown.value.labels[row];
  }

  /** Shows the latest guesses at the rows for which `isWanted`, come what may. */
  take(isWanted: (row: number) => boolean): void {
    const [latest, shown] = [this.latest.value, this.shown.value];
    const changes = (row: number): boolean =>
      (latest!.labels[row] !== shown.labels[row] || latest!.rivals[row] !== shown.rivals[row]) &&
      isWanted(row);
    if (!latest || !shown.labels.some((_, row) => changes(row))) return;
    const sourceOf = (row: number): Shown => (changes(row) ? latest : shown);
    this.shown.value = {
      labels: shown.labels.map((_, row) => sourceOf(row).labels[row]),
      rivals: shown.rivals.map((_, row) => sourceOf(row).rivals[row]),
    };
  }
}
