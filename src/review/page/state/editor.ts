import { batch, computed, type ReadonlySignal, signal, type Signal } from '@preact/signals';
import { NO_LABEL } from '../../../core/examples.js';
import {
  areSameMarks,
  isCorrection,
  type Mark,
  markOf,
  type Marks,
  toRuns,
  withGuesses,
  withoutAccepted,
} from '../../../formats/drafts/marks.js';
import { labellingOf, type Part, partsOf } from '../../../formats/drafts/parts.js';
import { joinedSpans, type Roles } from '../../../formats/drafts/spans.js';
import type { DocumentContent, Guesses, ShownWork } from '../../protocol.js';
import type { Request } from './api.js';
import { afterEdit, type History, NO_HISTORY, stepTo } from './history.js';
import { withHeldGuesses } from './holding.js';
import { PartEdit } from './part-edits.js';
import { Saver } from './saver.js';
import {
  compare,
  type Extent,
  includes,
  overlap,
  type Range,
  rangeOf,
  selectedText,
  type Selection,
  type Starts,
} from './selection.js';
import { type Sheet, sheetOf, type ShownSpan, type VisibleRow, visibleRowsOf } from './sheet.js';
import { type ReadGuess, ShownGuesses } from './shown-guesses.js';
import { checkedWork, mergedWork, type Work, workIn } from './work.js';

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

/** Nobody has read a document that has been open for less than this. */
const GLANCE_MS = 1000;

/** One open document: its labels, the selection, and what can be undone. It knows nothing of the DOM. */
export class Editor {
  readonly rows: readonly VisibleRow[];
  readonly texts: readonly string[];
  readonly digest: string;
  readonly work: Signal<Work>;
  readonly selection: Signal<Selection> = signal({ anchor: 0, cursor: 0 });
  private readonly selectedText: ReadonlySignal<Extent | undefined> = computed(() =>
    selectedText(this.selection.value, this.texts),
  );
  /** The selected text, or else all of the selected rows. */
  readonly extent: ReadonlySignal<Extent> = computed(() => {
    const { start, end } = rangeOf(this.selection.value);
    const last = { row: end - 1, column: this.texts[end - 1].length };
    return this.selectedText.value ?? { start: { row: start, column: 0 }, end: last };
  });
  readonly range: ReadonlySignal<Range> = computed(() => {
    const { start, end } = this.extent.value;
    return { start: start.row, end: end.row + 1 };
  });
  readonly sheet: ReadonlySignal<Sheet> = computed(() => this.layOut());
  private readonly entryRows: ReadonlySignal<ReadonlySet<number>> = computed(
    () =>
      new Set(
        this.entries
          .filter(({ start }) => start.column <= this.partsAt(start.row)[0].from)
          .map(({ start }) => start.row),
      ),
  );
  readonly counts: ReadonlySignal<Counts> = computed(() => this.count());
  readonly history: Signal<History> = signal(NO_HISTORY);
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
  readonly startsEntry: Starts = (row) => this.entryRows.value.has(row);
  readonly startsPassage: Starts = (row) =>
    row === 0 || this.labelAt(row) !== this.labelAt(row - 1) || this.startsEntry(row);

  constructor(
    readonly id: number,
    content: DocumentContent,
    request: Request,
    private readonly roles: ReadonlySignal<Roles> = signal({ entries: [], furniture: [] }),
    bookmark?: Bookmark,
  ) {
    [this.rows, this.digest] = [visibleRowsOf(content), content.digest];
    this.texts = this.rows.map(({ line }) => content.lines[line - 1]);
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

  get shownWork(): ShownWork {
    const { marks, isChecked } = this.work.value;
    const guesses = this.guesses.shown.value.map((guess) => guess && markOf(guess, 'accepted'));
    return { marks: toRuns(marks), guesses: isChecked ? undefined : toRuns(guesses) };
  }

  get entries(): ShownSpan[] {
    const { spans, roles } = this.sheet.value;
    return spans.filter(({ label }) => roles.entries.includes(label));
  }

  get isTextSelected(): boolean {
    return this.selectedText.value !== undefined;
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
    return this.sheet.value.labellings[row]?.label ?? NO_LABEL;
  }

  partsAt(row: number): Part[] {
    return partsOf(this.texts[row], this.sheet.value.labellings[row]);
  }

  rivalAt(row: number): number {
    return this.isGuessable(row) ? (this.guesses.shown.value[row]?.rival ?? NO_LABEL) : NO_LABEL;
  }

  isWaiting(row: number): boolean {
    return this.isGuessable(row) && this.guesses.isWaiting(row);
  }

  select({ anchor, cursor, ...rest }: Selection): void {
    const within = (row: number): number => Math.max(0, Math.min(this.rows.length - 1, row));
    this.begin();
    this.arrivedAt = undefined;
    batch(() => {
      this.selection.value = { anchor: within(anchor), cursor: within(cursor), ...rest };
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

  /** Gives the selection a label, or without one confirms what its rows show. */
  setLabel(label?: number): void {
    if (label !== undefined)
      return this.editParts((edit) => edit.label(this.extent.value, label, this.isTextSelected));
    const { labellings } = this.sheet.value;
    this.editSelected((mark, row) => labellings[row] && markOf(labellings[row], 'person', mark?.before));
  }

  /** Starts an entry of this label where the selection starts. */
  split(label: number): void {
    this.editParts((edit) => edit.setStart(this.extent.value.start, label, true));
  }

  /** Joins the entries in the selection, or else its only one to the one above. Gives false if there is none to join. */
  join(): boolean {
    const [{ start, end }, { entries }, { texts, labellings, spans, roles }] = [
      this.extent.value,
      this,
      this.sheet.value,
    ];
    const touched = entries.filter((entry) => compare(entry.start, end) < 0 && compare(start, entry.end) < 0);
    const marks = this.marksAfter((edit) => {
      for (const { start, label } of touched.length > 1 ? touched.slice(1) : touched)
        edit.setStart(start, label, false);
    });
    const isJoined = joinedSpans(texts, withGuesses(marks, labellings, roles), roles).length < spans.length;
    if (isJoined) this.edit({ ...this.work.value, marks });
    return isJoined;
  }

  /** Hands the selected rows back to the model. */
  clear(): void {
    this.editSelected(() => undefined);
  }

  /** @param rest The label for text that has none. */
  check(rest: number = NO_LABEL): void {
    this.edit(checkedWork(this.work.value, this.sheet.value, rest));
  }

  /** The guesses that checking accepted are shown as guesses again, whatever the model thinks by now. */
  reopen(): void {
    const shown = this.guesses.shown.value;
    this.guesses.restore(
      this.work.value.marks.flatMap((mark, row) => {
        if (mark?.origin !== 'accepted' || isCorrection(mark)) return [];
        return [
          [
            row,
            mark.label,
            mark.label === shown[row]?.label ? shown[row].rival : NO_LABEL,
            mark.parts,
          ] as const,
        ];
      }),
    );
    this.edit({ marks: withoutAccepted(this.work.value.marks), isChecked: false });
  }

  /** Gives false where there is nothing to undo, or to redo. */
  travel(to: keyof History): boolean {
    const step = stepTo(to, this.history.value, this.work.value);
    if (step === undefined) return false;
    batch(() => {
      this.history.value = step.history;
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
    batch(() => {
      this.saver.goOnFrom({ revision: content.revision, work: theirs });
      this.work.value = theirs;
      this.history.value = NO_HISTORY;
      if (keepsEdits) this.edit(mergedWork(base, mine, theirs));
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

  private layOut(): Sheet {
    const [{ marks, isChecked }, roles] = [this.work.value, this.roles.value];
    return sheetOf(
      this.texts,
      isChecked ? marks : withGuesses(marks, this.guesses.shown.value, roles),
      roles,
    );
  }

  private marksAfter(make: (edit: PartEdit) => void): Marks {
    const edit = new PartEdit(this.sheet.value);
    make(edit);
    return this.work.value.marks.map((mark, row) => {
      const parts = edit.rows.get(row);
      return parts
        ? markOf(labellingOf(this.texts[row], parts), 'person', mark?.before ?? this.labelAt(row))
        : mark;
    });
  }

  private editParts(make: (edit: PartEdit) => void): void {
    this.edit({ ...this.work.value, marks: this.marksAfter(make) });
  }

  private edit({ marks, isChecked }: Work): void {
    const [guesses, roles] = [this.guesses.shown.value, this.roles.value];
    const work = { marks: isChecked ? marks : withHeldGuesses(this.texts, marks, guesses, roles), isChecked };
    const before = { work: this.work.value, selection: this.selection.value };
    if (work.isChecked === before.work.isChecked && areSameMarks(work.marks, before.work.marks)) return;
    this.begin();
    this.arrivedAt = undefined;
    batch(() => {
      this.history.value = afterEdit(this.history.value, before);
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
