import type { Field } from 'apache-arrow';
import type { Column } from '../../core/frame.js';
import { jsonFromText } from '../../core/option.js';

/** The key of the field metadata that lists, as JSON, what each element of a vector, or each index, stands for. */
export const FEATURE_NAMES = 'linetag.names';

/** The column with the names that its field's metadata holds. */
export function withNames(column: Column, field: Field): Column {
  const stated = field.metadata.get(FEATURE_NAMES);
  const listed = stated && jsonFromText(stated);
  if (!Array.isArray(listed)) return column;
  const names = listed.map(String);
  if (column.type === 'number') return { ...column, labels: names };
  return column.type === 'vector' && names.length === column.matrix.columnCount
    ? { ...column, names }
    : column;
}
