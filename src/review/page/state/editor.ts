import { batch, computed, type ReadonlySignal, signal, type Signal } from '@preact/signals';
import { isBlank } from '../../../core/document.js';
import { NO_LABEL } from '../../../core/examples.js';
import {
  areSameMarks,
  fromRuns,
  isCorrection,
  isSameMark,
  type Mark,
  markOf,
  withoutAccepted,
} from '../../marks.js';
import type { DocumentContent, Guesses } from '../../protocol.js';
import type { Request } from './api.js';
import { Saver, type Work } from './saver.js';
import { includes, overlap, type Range, rangeOf, type Selection, type Starts } from './selection.js';
import { type ReadGuess, ShownGuesses } from './shown-guesses.js';

/** A state to go back to, and the rows that it differs in. */
interface Step {
  readonly work: Work;
  readonly selection: Selection;
}

/** Where a person is in a document, and what they have read there. */
export interface Bookmark {
  readonly selection: Selection;
  readonly visible: Range;
  readonly hasBegun: boolean;
  readonly read: readonly ReadGuess[];
}

export interface Counts {
  readonly corrected: number;
  readonly guessed: number;
  readonly doubtful: number;
  readonly unlabelled: number;
  /** Rows at which a newer guess waits. */
  readonly waiting: number;
}

/** Each holds a reference for every row. */
const MOST_STEPS = 200;
/** Nobody has read a document that has been open for less than this. */
const GLANCE_MS = 1000;

/** A line that is not blank. */
export interface VisibleRow {
  readonly text: string;
  /** Counts from 1, blank lines included. */
  readonly line: number;
  /** Counts from 1. */
  readonly page?: number;
  readonly startsParagraph: boolean;
}

function visibleRowsOf({ lines, pages, paragraphStarts }: DocumentContent): VisibleRow[] {
  const starts = new Set(paragraphStarts);
  return [...lines.keys()]
    .filter((index) => !isBlank(lines[index]))
    .map((index, row) => ({
      text: lines[index].replaceAll('\f', ''),
      line: index + 1,
      page: pages?.[index],
      startsParagraph: starts.has(row),
    }));
}

function workIn({ marks, isChecked }: DocumentContent): Work {
  return { marks: fromRuns(marks), isChecked };
}

/** One open document: its labels, the selection, and what can be undone. It knows nothing of the DOM. */
export class Editor {
  readonly rows: readonly VisibleRow[];
  readonly digest: string;
  readonly work: Signal<Work>;
  readonly selection: Signal<Selection> = signal({ anchor: 0, cursor: 0 });
  readonly range: ReadonlySignal<Range> = computed(() => rangeOf(this.selection.value));
  readonly counts: ReadonlySignal<Counts> = computed(() => this.count());
  readonly history: Signal<{ readonly past: readonly Step[]; readonly future: readonly Step[] }> = signal({
    past: [],
    future: [],
  });
  readonly guesses: ShownGuesses;
  readonly saver: Saver;
  /** The rows on the screen. */
  readonly visible: Signal<Range> = signal({ start: 0, end: 0 });
  /** When it took the place of another document, unless a person has selected or edited something since. */
  arrivedAt?: number;
  /** Until a person does something, the first screen does not count as read. */
  private hasBegun: boolean = false;
  /** False while the screen is still on its way to a new selection. */
  hasShownSelection: boolean = false;

  readonly startsParagraph: Starts = (row) => this.rows[row].startsParagraph;
  readonly startsPassage: Starts = (row) => row === 0 || this.labelAt(row) !== this.labelAt(row - 1);

  constructor(
    readonly id: number,
    content: DocumentContent,
    request: Request,
    bookmark?: Bookmark,
  ) {
    [this.rows, this.digest] = [visibleRowsOf(content), content.digest];
    this.work = signal(workIn(content));
    this.guesses = new ShownGuesses(this.rows.length);
    const stored = { revision: content.revision, work: this.work.value };
    this.saver = new Saver(request, `documents/${id}`, () => this.work.peek(), stored);
    if (!bookmark) return;
    [this.selection.value, this.visible.value] = [bookmark.selection, bookmark.visible];
    [this.hasBegun, this.hasShownSelection] = [bookmark.hasBegun, true];
    this.guesses.restore(bookmark.read);
  }

  get bookmark(): Bookmark {
    const [selection, visible] = [this.selection.value, this.visible.value];
    return {
      selection,
      visible,
      hasBegun: this.hasBegun,
      read: this.guesses.listRead(visible, this.range.value),
    };
  }

  get isScrolledAway(): boolean {
    return this.hasShownSelection && !overlap(this.range.value, this.visible.value);
  }

  /** Whether a press is likely to have been meant for the document before. */
  get hasJustArrived(): boolean {
    return this.arrivedAt !== undefined && Math.abs(Date.now() - this.arrivedAt) < GLANCE_MS;
  }

  /** A checked document shows just what its file holds. */
  isGuessable(row: number): boolean {
    const { marks, isChecked } = this.work.value;
    return !isChecked && marks[row] === undefined;
  }

  labelAt(row: number): number {
    return this.isGuessable(row)
      ? this.guesses.shown.value.labels[row]
      : (this.work.value.marks[row]?.label ?? NO_LABEL);
  }

  rivalAt(row: number): number {
    return this.isGuessable(row) ? this.guesses.shown.value.rivals[row] : NO_LABEL;
  }

  isWaiting(row: number): boolean {
    return this.isGuessable(row) && this.guesses.isWaiting(row);
  }

  select({ anchor, cursor, core }: Selection): void {
    const within = (row: number): number => Math.max(0, Math.min(this.rows.length - 1, row));
    this.begin();
    this.arrivedAt = undefined;
    batch(() => {
      this.selection.value = { anchor: within(anchor), cursor: within(cursor), core };
      this.hasShownSelection = overlap(this.range.value, this.visible.value);
      this.guesses.update(this.range.value);
    });
  }

  show(visible: Range): void {
    if (visible.start !== this.visible.value.start) this.begin();
    this.visible.value = visible;
    this.hasShownSelection ||= overlap(this.range.value, visible);
    if (this.hasBegun) this.guesses.markRead(visible);
  }

  /** Gives the number of rows on the screen whose label this changes. */
  receive(guesses: Guesses): number {
    const isFirst = !this.hasBegun && this.guesses.latest.value === undefined;
    const { start, end } = this.visible.value;
    const before = this.rows.slice(start, end).map((_, at) => this.labelAt(start + at));
    this.guesses.update(isFirst ? { start: 0, end: 0 } : this.range.value, guesses);
    return before.filter((label, at) => label !== NO_LABEL && label !== this.labelAt(start + at)).length;
  }

  /** Gives the selected rows a label, or without one confirms those that they show. */
  setLabel(label?: number): void {
    this.editSelected((mark, row) => {
      const shown = this.labelAt(row);
      if ((label ?? shown) === NO_LABEL) return mark;
      return { label: label ?? shown, origin: 'person', before: mark?.before ?? shown };
    });
  }

  /** Hands the selected rows back to the model. */
  clear(): void {
    this.editSelected(() => undefined);
  }

  /** Accepts the guesses that are shown. Rows that have none get the label `rest`, if any. */
  check(rest: number = NO_LABEL): void {
    const marks = this.work.value.marks.map((mark, row): Mark | undefined => {
      if (this.labelAt(row) !== NO_LABEL) return mark ?? markOf(this.labelAt(row), 'accepted');
      return rest === NO_LABEL ? undefined : { label: rest, origin: 'accepted', before: NO_LABEL };
    });
    this.edit({ marks, isChecked: true });
  }

  /** The guesses that checking accepted are shown as guesses again, whatever the model thinks by now. */
  reopen(): void {
    const { labels, rivals } = this.guesses.shown.value;
    this.guesses.restore(
      this.work.value.marks.flatMap((mark, row) => {
        if (mark?.origin !== 'accepted' || isCorrection(mark)) return [];
        return [[row, mark.label, mark.label === labels[row] ? rivals[row] : NO_LABEL] as const];
      }),
    );
    this.edit({ marks: withoutAccepted(this.work.value.marks), isChecked: false });
  }

  /** Gives false where there is nothing to undo, or to redo. */
  travel(to: 'past' | 'future'): boolean {
    const { [to]: ahead, [to === 'past' ? 'future' : 'past']: behind } = this.history.value;
    const step = ahead.at(-1);
    if (step === undefined) return false;
    const [left, passed] = [ahead.slice(0, -1), [...behind, { ...step, work: this.work.value }]];
    batch(() => {
      this.history.value = to === 'past' ? { past: left, future: passed } : { past: passed, future: left };
      this.work.value = step.work;
      this.select(step.selection);
    });
    void this.saver.save();
    return true;
  }

  /**
   * Goes on from what was saved elsewhere, which must have the same text. Undoing would overwrite that, so it ends.
   * @param keepsEdits Whether the edits that could not be saved are made again on top.
   */
  rebase(content: DocumentContent, keepsEdits: boolean): void {
    const [base, mine, theirs] = [this.saver.stored.work, this.work.value, workIn(content)];
    const marks = mine.marks.map((mark, row) => {
      const isMine =
        !isSameMark(mark, base.marks[row]) && !(mark?.origin === 'accepted' && theirs.marks[row]);
      return isMine ? mark : theirs.marks[row];
    });
    const isChecked = mine.isChecked === base.isChecked ? theirs.isChecked : mine.isChecked;
    batch(() => {
      this.saver.goOnFrom({ revision: content.revision, work: theirs });
      this.work.value = theirs;
      this.history.value = { past: [], future: [] };
      if (keepsEdits) this.edit({ marks: isChecked ? marks : withoutAccepted(marks), isChecked });
    });
  }

  private begin(): void {
    this.hasBegun = true;
    this.guesses.markRead(this.visible.value);
  }

  private editSelected(change: (mark: Mark | undefined, row: number) => Mark | undefined): void {
    const [work, range] = [this.work.value, this.range.value];
    this.edit({
      ...work,
      marks: work.marks.map((mark, row) => (includes(range, row) ? change(mark, row) : mark)),
    });
  }

  private edit(work: Work): void {
    const before = { work: this.work.value, selection: this.selection.value };
    if (work.isChecked === before.work.isChecked && areSameMarks(work.marks, before.work.marks)) return;
    this.begin();
    this.arrivedAt = undefined;
    batch(() => {
      this.history.value = { past: [...this.history.value.past, before].slice(-MOST_STEPS), future: [] };
      this.work.value = work;
    });
    void this.saver.save();
  }

  private count(): Counts {
    const counts = { corrected: 0, guessed: 0, doubtful: 0, unlabelled: 0, waiting: 0 };
    this.work.value.marks.forEach((mark, row) => {
      if (isCorrection(mark)) counts.corrected++;
      if (mark) return;
      counts[this.labelAt(row) === NO_LABEL ? 'unlabelled' : 'guessed']++;
      if (this.rivalAt(row) !== NO_LABEL) counts.doubtful++;
      if (this.isWaiting(row)) counts.waiting++;
    });
    return counts;
  }
}
