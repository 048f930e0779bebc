import { DataType, type Field, type Table, type Vector } from 'apache-arrow';
import { type Column, Frame } from '../../core/frame.js';
import { type ExpectedColumns, type ColumnSource, sourcesOf } from '../expected.js';
import { distinctNames } from '../names.js';
import { decimalValue } from '../numbers.js';
import { locateByRow } from '../places.js';
import { columnFromNumbers, columnFromValues } from '../values.js';
import { adoptVector } from './adopt.js';
import { withNames } from './names.js';

/** Two's complement, the lowest word first. Arrow's own conversion is right only for 128 bits. */
function integerOf(words: Uint32Array): bigint {
  let integer = 0n;
  for (let i = words.length - 1; i >= 0; i--) integer = (integer << 32n) | BigInt(words[i]);
  return BigInt.asIntN(32 * words.length, integer);
}

/** What Arrow's `get` returns, as an ordinary JavaScript value. */
function plainValue(value: unknown, type: DataType): unknown {
  if (value == null) return null;
  if (DataType.isDictionary(type)) return plainValue(value, type.dictionary as DataType);
  if (DataType.isDate(type) || DataType.isTimestamp(type)) return new Date(value as number);
  if (typeof value !== 'object') return value;
  if (DataType.isDecimal(type)) return decimalValue(integerOf(value as Uint32Array), type.scale);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (DataType.isStruct(type) || DataType.isMap(type)) {
    const typeAt = (i: number): unknown => (DataType.isMap(type) ? type.valueType : type.children[i].type);
    const members = Array.from(value as Iterable<[string, unknown]>);
    return Object.fromEntries(
      members.map(([key, each], i) => [key, plainValue(each, typeAt(i) as DataType)]),
    );
  }
  return 'getChildAt' in value ? plainValues(value as Vector) : value;
}

function plainValues(vector: Vector): unknown[] {
  return Array.from(vector as Iterable<unknown>, (value) => plainValue(value, vector.type as DataType));
}

function columnFromVector(vector: Vector, source: ColumnSource): Column {
  const type = vector.type as DataType;
  // Half floats are stored as their bits, and 64-bit integers may not fit a double.
  const isNativeNumber = DataType.isFloat(type)
    ? type.ArrayType !== Uint16Array
    : DataType.isInt(type) && type.bitWidth < 64;
  if (isNativeNumber && vector.nullCount === 0)
    return columnFromNumbers(new Float64Array(vector.toArray() as Float64Array), source);
  const isText = DataType.isUtf8(type) || DataType.isLargeUtf8(type);
  return columnFromValues(
    plainValues(vector),
    isText && !source.format ? { ...source, role: 'text' } : source,
  );
}

export function frameFromTable(table: Table, file?: string, expected: ExpectedColumns = {}): Frame {
  const fields = table.schema.fields as Field<DataType>[];
  const written = fields.map(({ name }) => name);
  const names = distinctNames(written, expected, { file });
  const locate = locateByRow(file);
  const columns = sourcesOf(names, expected, locate).map((source, i) => {
    const [field, vector] = [fields[i], adoptVector(table.getChildAt(i)!)];
    const column = withNames(columnFromVector(vector, source), field);
    return [source.name, { ...column, origin: { ...column.origin, arrow: { field, vector } } }] as const;
  });
  return new Frame(table.numRows, columns, locate);
}
