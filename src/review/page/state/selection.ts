/** Rows from `start` up to, but without, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** The rows from where a selection began to the cursor, both included. */
export interface Selection {
  readonly anchor: number;
  readonly cursor: number;
}

/** Says whether a row is the first of a stretch, such as a paragraph. */
export type Starts = (row: number) => boolean;

export type Direction = 1 | -1;

export function rangeOf({ anchor, cursor }: Selection): Range {
  return { start: Math.min(anchor, cursor), end: Math.max(anchor, cursor) + 1 };
}

/** With the cursor at the top, from where people read. */
export function selectionOf({ start, end }: Range): Selection {
  return { anchor: end - 1, cursor: start };
}

export function includes({ start, end }: Range, row: number): boolean {
  return row >= start && row < end;
}

export function stretchAt(row: number, starts: Starts, rowCount: number): Range {
  let [start, end] = [row, row + 1];
  while (start > 0 && !starts(start)) start--;
  while (end < rowCount && !starts(end)) end++;
  return { start, end };
}

/** The stretch after or before the selection. One that the selection ends within comes first. */
export function nextStretch(
  selection: Selection,
  direction: Direction,
  starts: Starts,
  rowCount: number,
): Range {
  const { start, end } = rangeOf(selection);
  return stretchAt(direction > 0 ? Math.min(end, rowCount - 1) : Math.max(start - 1, 0), starts, rowCount);
}

/** The first row after `from` for which `holds`, going round past the end. */
export function nextRow(
  from: number,
  direction: Direction,
  rowCount: number,
  holds: (row: number) => boolean,
): number | undefined {
  for (let step = 1; step <= rowCount; step++) {
    const row = (from + direction * step + rowCount) % rowCount;
    if (holds(row)) return row;
  }
  return undefined;
}
