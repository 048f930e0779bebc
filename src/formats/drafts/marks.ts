// The labels that a document's rows have been given. A row is a line that is not blank, and a label is its place in
// the review's list. The page and the server share this file.
import { type BriefPart, isSameLabelling, type Labelling } from './parts.js';
import type { Labellings, Roles } from './spans.js';

/**
 * A person set the label here, or a file had it, or it is a guess that checking the document accepted, or one that is
 * held because a person's edit beside it depends on it.
 */
export const ORIGINS = ['person', 'file', 'accepted', 'held'] as const;
export type MarkOrigin = (typeof ORIGINS)[number];

export interface Mark extends Labelling {
  readonly origin: MarkOrigin;
  /** The label that the row showed before a person first touched it. */
  readonly before: number;
}

/** One for each row. The model guesses at those that have none. */
export type Marks = readonly (Mark | undefined)[];

/** So many rows with one mark, or with none. */
export type MarkRun =
  | readonly [length: number, origin: MarkOrigin, label: number, before: number, parts?: readonly BriefPart[]]
  | readonly [length: number];

export function markOf({ label, parts }: Labelling, origin: MarkOrigin, before: number = label): Mark {
  return { label, origin, before, ...(parts && { parts }) };
}

export function isSameMark(a: Mark | undefined, b: Mark | undefined): boolean {
  return a === b || (isSameLabelling(a, b) && a?.origin === b?.origin && a?.before === b?.before);
}

export function areSameMarks(a: Marks, b: Marks): boolean {
  return a.length === b.length && a.every((mark, row) => isSameMark(mark, b[row]));
}

export function isCorrection(mark: Mark | undefined): boolean {
  return mark !== undefined && mark.label !== mark.before;
}

/** What is left when a document is no longer checked. A label for the rows without a guess was a person's choice. */
export function withoutAccepted(marks: Marks): Marks {
  return marks.map((mark) => {
    if (mark?.origin !== 'accepted') return mark;
    return isCorrection(mark) ? { ...mark, origin: 'person' } : undefined;
  });
}

/** The marks, and elsewhere the guesses. As in `extract`, no guess makes an entry of a file longer. */
export function withGuesses(marks: Marks, guesses: Labellings, { entries, furniture }: Roles): Labellings {
  let isAfterFile = false;
  return marks.map((mark, row) => {
    const shown = mark ?? guesses[row];
    if (shown && furniture.includes(shown.label)) return shown;
    const starts = isAfterFile && !mark && shown && entries.includes(shown.label);
    isAfterFile = mark?.origin === 'file';
    return starts ? { label: shown.label, parts: [{ label: shown.label, starts }] } : shown;
  });
}

/** With other places for the labels. */
export function renumbered(mark: Mark, placeOf: (label: number) => number): Mark {
  const parts = mark.parts?.map((part) => ({ ...part, label: placeOf(part.label) }));
  return markOf({ label: placeOf(mark.label), parts }, mark.origin, placeOf(mark.before));
}

export function toRuns(marks: Marks): MarkRun[] {
  const runs: MarkRun[] = [];
  for (let start = 0, end = 0; start < marks.length; start = end) {
    const mark = marks[start];
    while (end < marks.length && isSameMark(marks[end], mark)) end++;
    const run = mark && ([end - start, mark.origin, mark.label, mark.before] as const);
    runs.push(!run ? [end - start] : mark.parts ? [...run, mark.parts] : run);
  }
  return runs;
}

export function fromRuns(runs: readonly MarkRun[]): Marks {
  return runs.flatMap((run) =>
    new Array<Mark | undefined>(run[0]).fill(
      run.length === 1 ? undefined : markOf({ label: run[2], parts: run[4] }, run[1], run[3]),
    ),
  );
}
