// The labels that a document's rows have been given. A row is a line that is not blank, and a label is its place in
// the review's list. The page and the server share this file.

/** A person set the label here, or a file had it, or it is a guess that checking the document accepted. */
export const ORIGINS = ['person', 'file', 'accepted'] as const;
export type MarkOrigin = (typeof ORIGINS)[number];

export interface Mark {
  readonly label: number;
  readonly origin: MarkOrigin;
  /** The label that the row showed before a person first touched it. */
  readonly before: number;
}

/** One for each row. The model guesses at those that have none. */
export type Marks = readonly (Mark | undefined)[];

/** So many rows with one mark, or with none. */
export type MarkRun =
  readonly [length: number, origin: MarkOrigin, label: number, before: number] | readonly [length: number];

export function markOf(label: number, origin: MarkOrigin): Mark {
  return { label, origin, before: label };
}

export function isSameMark(a: Mark | undefined, b: Mark | undefined): boolean {
  return a?.label === b?.label && a?.origin === b?.origin && a?.before === b?.before;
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

export function toRuns(marks: Marks): MarkRun[] {
  const runs: MarkRun[] = [];
  for (let start = 0, end = 0; start < marks.length; start = end) {
    const mark = marks[start];
    while (end < marks.length && isSameMark(marks[end], mark)) end++;
    runs.push(mark ? [end - start, mark.origin, mark.label, mark.before] : [end - start]);
  }
  return runs;
}

export function fromRuns(runs: readonly MarkRun[]): Marks {
  return runs.flatMap((run) =>
    new Array<Mark | undefined>(run[0]).fill(
      run.length === 1 ? undefined : { origin: run[1], label: run[2], before: run[3] },
    ),
  );
}
