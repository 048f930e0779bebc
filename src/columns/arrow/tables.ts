import type { Field, Table, Vector } from 'apache-arrow';
import { Frame } from '../../core/frame.js';
import { isRecord } from '../../core/resolve-options.js';
import { locateByRow } from '../places.js';
import { columnFromValues } from '../values.js';
import { withNames } from './names.js';

/** The frame that each table which `toTable` made shows. */
const shownFrames = new WeakMap<Table, Frame>();

/** Goes by shape, so that it loads nothing and knows a table made by another copy of apache-arrow. */
export function isArrowTable(value: unknown): value is Table {
  return isRecord(value) && Array.isArray(value.batches) && typeof value.getChildAt === 'function';
}

/** The frame of a user's table. A table that came from `toTable` needs no conversion. */
export async function toFrame(table: Table): Promise<Frame> {
  return shownFrames.get(table) ?? (await import('./to-frame.js')).frameFromTable(table);
}

/** The table that users see. Columns that came from a table keep their Arrow types and values. */
export async function toTable(frame: Frame): Promise<Table> {
  const made = (await import('./from-frame.js')).tableFromFrame(frame);
  shownFrames.set(made.table, made.frame);
  return made.table;
}

/** A frame with at least the `wanted` columns of numbers, text or dense vectors, made without waiting for an import. */
export function someColumnsOf(table: Table, wanted: readonly unknown[]): Frame {
  const known = shownFrames.get(table);
  if (known) return known;
  const locate = locateByRow();
  const columns = table.schema.fields.map((field: Field, i) => {
    const cells = wanted.includes(field.name) ? (table.getChildAt(i) as Iterable<unknown>) : [];
    const values = Array.from(
      cells,
      (cell): unknown => (cell as Partial<Vector> | null)?.toArray?.() ?? cell,
    );
    return [field.name, withNames(columnFromValues(values, { name: field.name, locate }), field)] as const;
  });
  return new Frame(table.numRows, columns, locate);
}
