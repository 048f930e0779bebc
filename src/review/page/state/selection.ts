/** Rows from `start` up to, but without, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** The rows from where a selection began to the cursor, both included. */
export interface Selection {
  readonly anchor: number;
  readonly cursor: number;
  /** Rows that were selected as one, such as a paragraph. They stay selected whichever way it is extended. */
  readonly core?: Range;
  /** Set where it is text and not whole rows: the columns in the anchor's row and in the cursor's. */
  readonly columns?: readonly [anchor: number, cursor: number];
}

/** A place between two characters. */
export interface Point {
  readonly row: number;
  readonly column: number;
}

export interface Extent {
  readonly start: Point;
  readonly end: Point;
}

/** Says whether a row is the first of a stretch, such as a paragraph. */
export type Starts = (row: number) => boolean;

export type Direction = 1 | -1;

export function rangeOf({ anchor, cursor }: Selection): Range {
  return { start: Math.min(anchor, cursor), end: Math.max(anchor, cursor) + 1 };
}

export function compare(a: Point, b: Point): number {
  return a.row - b.row || a.column - b.column;
}

export function textSelection(anchor: Point, cursor: Point): Selection {
  return { anchor: anchor.row, cursor: cursor.row, columns: [anchor.column, cursor.column] };
}

/** Selected text without the white space at its ends, if anything is left. */
export function selectedText(
  { anchor, cursor, columns }: Selection,
  texts: readonly string[],
): Extent | undefined {
  if (!columns) return undefined;
  let [start, end] = [
    { row: anchor, column: columns[0] },
    { row: cursor, column: columns[1] },
  ].sort(compare);
  if (start.row < end.row && !/\S/.test(texts[start.row].slice(start.column)))
    start = { row: start.row + 1, column: 0 };
  if (start.row < end.row && !/\S/.test(texts[end.row].slice(0, end.column)))
    end = { row: end.row - 1, column: Infinity };
  start.column = texts[start.row].length - texts[start.row].slice(start.column).trimStart().length;
  end.column = texts[end.row].slice(0, end.column).trimEnd().length;
  return compare(start, end) < 0 ? { start, end } : undefined;
}

/** With the cursor at the top, from where people read. */
export function selectionOf({ start, end }: Range): Selection {
  return { anchor: end - 1, cursor: start, core: { start, end } };
}

export function coreOf({ anchor, core }: Selection): Range {
  return core ?? { start: anchor, end: anchor + 1 };
}

export function extendedTo(selection: Selection, row: number): Selection {
  const core = coreOf(selection);
  return row <= core.start
    ? { anchor: core.end - 1, cursor: row, core }
    : { anchor: core.start, cursor: Math.max(row, core.end - 1), core };
}

/** The end of a selection that moves when it is extended. Until it has been, that is the one ahead. */
export function freeEndOf(selection: Selection, direction: Direction): number {
  const core = coreOf(selection);
  if (!includes(core, selection.cursor)) return selection.cursor;
  return direction > 0 ? core.end - 1 : core.start;
}

/** With one more stretch, or with one fewer on the way back to its core. */
export function extendedBy(
  selection: Selection,
  direction: Direction,
  starts: Starts,
  rowCount: number,
): Selection {
  const [core, from] = [coreOf(selection), freeEndOf(selection, direction)];
  const at = (row: number): Range => stretchAt(Math.max(0, Math.min(rowCount - 1, row)), starts, rowCount);
  if (direction > 0)
    return extendedTo(
      selection,
      from < core.start ? Math.min(at(from).end, core.start) : at(from + 1).end - 1,
    );
  return extendedTo(
    selection,
    from >= core.end ? Math.max(at(from).start, core.end) - 1 : at(from - 1).start,
  );
}

export function includes({ start, end }: Range, row: number): boolean {
  return row >= start && row < end;
}

export function overlap(a: Range, b: Range): boolean {
  return a.start < b.end && b.start < a.end;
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
