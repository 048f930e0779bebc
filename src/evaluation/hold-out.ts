import { range } from '../core/arrays.js';

/** Rising row numbers. Each row is in one of the two, and every class has some kept rows. */
export type Split = { readonly kept: Int32Array; readonly heldOut: Int32Array };

/** The fold of a row that no split holds out. */
export const ALWAYS_KEPT = -1;

/** The split that holds out the rows of one fold, unless it has none. */
export function holdOut(foldOfRow: Int32Array, fold: number): Split | undefined {
  const rows = range(0, foldOfRow.length);
  const heldOut = rows.filter((row) => foldOfRow[row] === fold);
  return heldOut.length === 0 ? undefined : { kept: rows.filter((row) => foldOfRow[row] !== fold), heldOut };
}

/** One split for each fold, unless a fold has no rows. */
export function holdOutEach(foldOfRow: Int32Array, count: number): Split[] | undefined {
  const splits = Array.from({ length: count }, (_, fold) => holdOut(foldOfRow, fold));
  return splits.every((split) => split !== undefined) ? splits : undefined;
}
