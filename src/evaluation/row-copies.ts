// Tells the copies of a table's rows, as from oversampling or a join, from rows that recur by nature. A model that is
// scored on a copy of what it has learned looks too good. But new data will hold the rows that recur by nature too,
// and a table of a few categories has no others, so those belong on both sides of a split.
import { firstOccurrences } from '../core/first-occurrences.js';
import { scramble } from '../core/random.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';

type CellVisitor = (row: number, column: number, value: number, isCategory: boolean) => void;

/** Visits every cell that a model sees, in any order. Text is given as a number that stands for it. */
export type Cells = (visit: CellVisitor) => void;

/** So few rows are neither common nor a category, however small the table. */
const FEW_ROWS = 4;
/** A row that makes up more of a table than this is one of its usual cases. */
const COMMON_SHARE = 1 / 20;
/** So is one that has this much of its rarest category. */
const CATEGORY_SHARE = 1 / 4;
/** A number or a text that fewer rows have than this is a measurement or a sentence, not a code. */
const RARE_SHARE = 1 / 50;
/** Values are counted by their hashes, in this many places. */
const COUNTERS = 2 ** 20;

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

function hashOf(column: number, value: number, seed: number): number {
  // Adding 0 makes one of the two zeros.
  number[0] = Number.isNaN(value) ? Number.MAX_VALUE : value + 0;
  return scramble(scramble(Math.imul(column + 1, seed) ^ words[0]) + words[1]);
}

const SEEDS = [0x9e3779b1, 0x7feb352d];

/** For each row, the first that has the same cells. */
function firstEqualRows(rowCount: number, cells: Cells): Int32Array {
  const [hashes, checks] = SEEDS.map(() => new Int32Array(rowCount));
  cells((row, column, value) => {
    hashes[row] += hashOf(column, value, SEEDS[0]);
    checks[row] += hashOf(column, value, SEEDS[1]);
  });
  const firsts = firstOccurrences(hashes);
  return firsts.map((first, row) => (checks[first] === checks[row] ? first : row));
}

/** Whether a row that occurs `size` times does so by nature. */
function naturalTest(rowCount: number, cells: Cells): (row: number, size: number) => boolean {
  const counts = new Int32Array(COUNTERS);
  const placeOf = (column: number, value: number): number => hashOf(column, value, SEEDS[0]) & (COUNTERS - 1);
  cells((_, column, value) => counts[placeOf(column, value)]++);
  // How often each row would occur if its columns were drawn independently, and how often its rarest values do.
  const byChance = new Float64Array(rowCount).fill(rowCount);
  const [rarestCategory, rarestOther] = [0, 1].map(() => new Int32Array(rowCount).fill(rowCount));
  const mostIfRare = Math.max(FEW_ROWS, RARE_SHARE * rowCount);
  cells((row, column, value, isCategory) => {
    const count = counts[placeOf(column, value)];
    const rarest = isCategory ? rarestCategory : rarestOther;
    rarest[row] = Math.min(rarest[row], count);
    // The copies themselves make a rare value seem likelier than it is.
    const share = count / rowCount;
    byChance[row] *= !isCategory && count <= mostIfRare ? share * share : share;
  });
  // Categories may depend on each other, as a town and its region do.
  const fillsCategory = (row: number, size: number): boolean =>
    rarestCategory[row] < rarestOther[row] && size >= CATEGORY_SHARE * rarestCategory[row];
  return (row, size) =>
    byChance[row] >= 1 || (size > FEW_ROWS && (size > COMMON_SHARE * rowCount || fillsCategory(row, size)));
}

/** For each row, the earliest of which it is a copy, or else itself. Undefined if there are no copies. */
export function findOriginals(rowCount: number, cells: Cells): Int32Array | undefined {
  const hasCopies = (firsts: Int32Array): boolean => firsts.some((first, row) => first < row);
  const firsts = firstEqualRows(rowCount, cells);
  if (!hasCopies(firsts)) return undefined;
  const sizes = new Int32Array(rowCount);
  for (const first of firsts) sizes[first]++;
  const isNatural = naturalTest(rowCount, cells);
  const originals = firsts.map((first, row) => (isNatural(first, sizes[first]) ? row : first));
  return hasCopies(originals) ? originals : undefined;
}

/** The cells of a matrix, in which a 1 may stand for a category. */
export function matrixCells({ rowCount, rowStarts, columns, values }: SparseMatrix): Cells {
  return (visit) => {
    for (let row = 0; row < rowCount; row++)
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
        visit(row, columns[entry], values[entry], values[entry] === 1);
  };
}
