// Counts the features of one row after another. With a vocabulary it ignores all others and writes sparse rows;
// without one it learns every feature, and keeps a record of each.
import { Weighting } from '../codes';
import { combine } from './hashing';
import { at, Region } from './region';
import { addHash, clearVocabulary, find, reserveHashes } from './vocabulary';

const LAYOUT_VALUE: f32 = 0.4;
/** No line has more features than this for each character, and the second number besides. */
const MOST_PER_CHARACTER = 5;
const MOST_PER_LINE = 32;
const WEIGHTING_BITS = 2;
const ONCE = 1 << WEIGHTING_BITS;

/** A feature of the current row, made from its characters between `start` and `end`. */
@unmanaged
class Occurrence {
  hash: i32;
  kind: i32;
  start: i32;
  end: i32;
}

/** A learned feature, with the place where it was first seen. `../census.ts` reads these. */
@unmanaged
class FeatureRecord extends Occurrence {
  row: i32;
  rowCount: i32;
  occurrenceCount: i32;
}

const given = new Region();
const occurrences = new Region();
/** For each feature's number: its `Weighting`, and above that how often the current row has it, which is 0 between rows. */
const counts = new Region();
const records = new Region();
const ends = new Region();
const columns = new Region();
const values = new Region();

let learns = false;
/** How many different features of `Weighting.content` the current row has. */
let contentCount = 0;
let nextOccurrence: usize = 0;
let entryCount = 0;
let learnedRows = 0;

/** Where the host writes a vocabulary: `size` hashes, and then a byte of `Weighting` for each. */
export function reserveVocabulary(size: i32): usize {
  return given.reserve(5 * size);
}

/** Takes up what was written there. With `learning`, features are added to it. */
export function useVocabulary(size: i32, learning: bool): void {
  clearVocabulary();
  reserveHashes(size);
  counts.cleared(4 * (size + 1));
  for (let column = 0; column < size; column++) {
    const number = addHash(load<i32>(at(given.address, column)));
    store<i32>(at(counts.address, number), load<u8>(at(given.address, size) + column));
  }
  learns = learning;
}

/** Makes room for learning about so many features, since growing step by step touches twice the memory. */
export function expectFeatures(count: i32): void {
  reserveHashes(count);
  counts.reserve(4 * <usize>count);
  records.reserve(<usize>count * offsetof<FeatureRecord>());
}

export function startRows(rowCount: i32): void {
  ends.reserve(4 * rowCount);
  entryCount = 0;
}

export function startRow(lineSize: i32): void {
  const most = <usize>(MOST_PER_CHARACTER * lineSize + MOST_PER_LINE);
  nextOccurrence = occurrences.reserve(most * offsetof<Occurrence>());
  columns.reserve(4 * (<usize>entryCount + most));
  values.reserve(4 * (<usize>entryCount + most));
}

export function addFeature(kind: i32, hash: i32, start: i32, end: i32): void {
  const occurrence = changetype<Occurrence>(nextOccurrence);
  nextOccurrence += offsetof<Occurrence>();
  occurrence.hash = combine(hash, kind);
  occurrence.kind = kind;
  occurrence.start = start;
  occurrence.end = end;
}

function recordOf(column: i32): FeatureRecord {
  return changetype<FeatureRecord>(records.address + <usize>column * offsetof<FeatureRecord>());
}

function learn(occurrence: usize): i32 {
  const hash = changetype<Occurrence>(occurrence).hash;
  // It may have been earlier in this very row.
  if (find(hash)) return find(hash);
  const number = addHash(hash);
  counts.reserve(4 * (number + 1));
  records.reserve(<usize>number * offsetof<FeatureRecord>());
  v128.store(changetype<usize>(recordOf(number - 1)), v128.load(occurrence));
  recordOf(number - 1).row = learnedRows;
  return number;
}

/** Where the host writes the records of another instance. */
export function reserveRecords(count: i32): usize {
  return given.reserve(<usize>count * offsetof<FeatureRecord>());
}

/** Adds those records, which are of the next `rowCount` rows, to its own. */
export function absorbRecords(count: i32, rowCount: i32): void {
  for (let i = 0; i < count; i++) {
    const address = given.address + <usize>i * offsetof<FeatureRecord>();
    const theirs = changetype<FeatureRecord>(address);
    const own = recordOf(learn(address) - 1);
    if (own.rowCount == 0) own.row += theirs.row;
    own.rowCount += theirs.rowCount;
    own.occurrenceCount += theirs.occurrenceCount;
  }
  learnedRows += rowCount;
}

/** Writes each occurrence's number to `row`, and gives how many there are. The cache misses of this loop overlap. */
function lookUp(row: usize): i32 {
  const first = occurrences.address;
  const count = <i32>((nextOccurrence - first) / offsetof<Occurrence>());
  for (let i = 0; i < count; i++)
    store<i32>(at(row, i), inline.always(find(load<i32>(first + i * offsetof<Occurrence>()))));
  for (let i = 0; learns && i < count; i++)
    if (load<i32>(at(row, i)) == 0) store<i32>(at(row, i), learn(first + i * offsetof<Occurrence>()));
  return count;
}

/** Turns the numbers at `row` into distinct columns, in order of first occurrence, and gives how many are left. */
function merge(row: usize, count: i32): i32 {
  const counted = counts.address;
  let size = 0,
    content = 0;
  // Absent features count as repeats, so both are dropped by one rule that needs no branch.
  store<u32>(counted, ONCE);
  for (let i = 0; i < count; i++) {
    const number = load<i32>(at(row, i));
    const before = load<u32>(at(counted, number));
    store<u32>(at(counted, number), before + ONCE);
    store<i32>(at(row, size), number - 1);
    size += <i32>(before < <u32>ONCE);
    content += <i32>(before == <u32>Weighting.content);
  }
  contentCount = content;
  return size;
}

/** Gives a column's entry in `counts`, and leaves only its weighting there. */
function take(counted: usize, column: i32): u32 {
  const entry = load<u32>(at(counted, column), 4);
  store<u32>(at(counted, column), entry & (ONCE - 1), 4);
  return entry;
}

function record(row: usize, size: i32): void {
  for (let i = 0; i < size; i++) {
    const column = load<i32>(at(row, i));
    recordOf(column).rowCount++;
    recordOf(column).occurrenceCount += take(counts.address, column) >> WEIGHTING_BITS;
  }
  learnedRows++;
}

/** For each `Weighting`, a value in the current row and what each occurrence adds to that. */
const WEIGHTS = memory.data<f32>([0, 1, 0, 0, LAYOUT_VALUE, 0]);

function weigh(row: usize, size: i32): void {
  const to = at(values.address, entryCount);
  const counted = counts.address;
  store<f32>(at(WEIGHTS, 2 * Weighting.content), <f32>(1 / sqrt<f64>(contentCount)));
  for (let i = 0; i < size; i++) {
    const entry = take(counted, load<i32>(at(row, i)));
    const weights = at(WEIGHTS, 2 * (entry & (ONCE - 1)));
    store<f32>(at(to, i), load<f32>(weights) + load<f32>(weights, 4) * <f32>(<i32>(entry >> WEIGHTING_BITS)));
  }
  entryCount += size;
}

export function endRow(index: i32): void {
  const row = at(columns.address, entryCount);
  const size = merge(row, lookUp(row));
  if (learns) record(row, size);
  else weigh(row, size);
  store<i32>(at(ends.address, index), entryCount);
}

/** For each row since `startRows`, one past its last entry. */
export function rowEnds(): usize {
  return ends.address;
}

export function entryColumns(): usize {
  return columns.address;
}

export function entryValues(): usize {
  return values.address;
}

export function featureRecords(): usize {
  return records.address;
}
