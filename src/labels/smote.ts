import { sum } from '../core/arrays.js';
import { columnScales, type ColumnScales } from '../core/column-scales.js';
import { type Context, yieldToEventLoop } from '../core/context.js';
import { type Examples, NO_LABEL } from '../core/examples.js';
import type { Random } from '../core/random.js';
import { type SparseMatrix, SparseMatrixBuilder, takeRows } from '../core/sparse-matrix.js';

export interface SmotePlan {
  /** The rows of each class, shuffled. */
  readonly classes: readonly Int32Array[];
  /** How many rows each class should end with. */
  readonly targets: readonly number[];
  readonly neighborCount: number;
  readonly random: Random;
}

/** The multiplications that all neighbour searches may take together: about a second's worth. */
const SEARCH_BUDGET = 4e8;

/** However tight the budget, a row is compared with this many others for each neighbour wanted. */
const FEWEST_CANDIDATES = 10;

/** Distances need no centring, so zeros stay zeros. A missing value counts as its column's mean. */
function standardised({ columns, values }: SparseMatrix, { mean, std }: ColumnScales): Float64Array {
  return new Float64Array(values).map((value, entry) => {
    const column = columns[entry];
    return std[column] && (Number.isNaN(value) ? mean[column] : value) / std[column];
  });
}

/**
 * Gives a function that finds the `count` rows nearest to a row, on standardised columns. Where comparing all
 * pairs would take more than `budget` multiplications, a row is compared only with a stretch of those after it,
 * so the rows should be in random order.
 */
export function neighborSearch(
  matrix: SparseMatrix,
  scales: ColumnScales,
  count: number,
  budget: number,
): (row: number) => number[] {
  const { rowCount, rowStarts, columns } = matrix;
  const values = standardised(matrix, scales);
  const affordable = Math.max(budget / (values.length + rowCount), FEWEST_CANDIDATES * count);
  const candidateCount = Math.min(rowCount - 1, affordable);
  const dense = new Float64Array(matrix.columnCount);

  return (row) => {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
      dense[columns[entry]] = values[entry];
    const nearest: { other: number; distance: number }[] = [];
    for (let step = 1; step <= candidateCount; step++) {
      const other = (row + step) % rowCount;
      // |a − b|² without |a|², which is the same for every b.
      let distance = 0;
      for (let entry = rowStarts[other]; entry < rowStarts[other + 1]; entry++) {
        distance += values[entry] * (values[entry] - 2 * dense[columns[entry]]);
      }
      let place = nearest.length;
      while (place > 0 && distance < nearest[place - 1].distance) place--;
      if (place === count) continue;
      nearest.splice(place, 0, { other, distance });
      if (nearest.length > count) nearest.pop();
    }
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) dense[columns[entry]] = 0;
    return nearest.map(({ other }) => other);
  };
}

/** Writes rows that lie between two rows of a matrix. */
class Blender {
  readonly builder: SparseMatrixBuilder;
  /** The second row, dense while a row is written and all zeros otherwise. */
  private readonly partner: Float32Array;

  constructor(
    private readonly matrix: SparseMatrix,
    rowCount: number,
  ) {
    this.builder = new SparseMatrixBuilder(Math.ceil((rowCount * matrix.values.length) / matrix.rowCount));
    this.partner = new Float32Array(matrix.columnCount);
  }

  /** Adds the point `share` of the way from one row to another. Where either has no value, the first stands. */
  add(from: number, to: number, share: number): void {
    const { builder, partner } = this;
    const { rowStarts, columns, values } = this.matrix;
    for (let entry = rowStarts[to]; entry < rowStarts[to + 1]; entry++)
      partner[columns[entry]] = values[entry];
    for (let entry = rowStarts[from]; entry < rowStarts[from + 1]; entry++) {
      builder.add(columns[entry], values[entry] + share * (partner[columns[entry]] - values[entry] || 0));
      partner[columns[entry]] = 0;
    }
    for (let entry = rowStarts[to]; entry < rowStarts[to + 1]; entry++) {
      builder.add(columns[entry], share * partner[columns[entry]] || 0);
      partner[columns[entry]] = 0;
    }
    builder.endRow();
  }
}

/** The labelled examples, then new ones that each lie between a row and a near one of its class (SMOTE). */
export async function smote(
  examples: Examples,
  { classes, targets, neighborCount, random }: SmotePlan,
  context: Context,
): Promise<Examples> {
  const labels = new Int32Array(sum(targets));
  const weights = new Float64Array(labels.length);
  const blender = new Blender(examples.features, labels.length);
  let next = 0;
  const add = (from: number, to: number, share: number): void => {
    blender.add(from, to, share);
    labels[next] = examples.labels[from];
    weights[next++] = examples.weights[from] + share * (examples.weights[to] - examples.weights[from]);
  };
  examples.labels.forEach((label, row) => {
    if (label !== NO_LABEL) add(row, row, 0);
  });

  const scales = columnScales(examples.features);
  for (const [label, rows] of classes.entries()) {
    const wanted = targets[label] - rows.length;
    if (wanted === 0) continue;
    const members = takeRows(examples.features, rows);
    const nearest = neighborSearch(members, scales, neighborCount, SEARCH_BUDGET / classes.length);
    for (let member = 0; member < Math.min(rows.length, wanted); member++) {
      await yieldToEventLoop(context);
      // The only row of a class can only be repeated.
      const partners = rows.length > 1 ? nearest(member) : [member];
      for (let made = member; made < wanted; made += rows.length) {
        add(rows[member], rows[partners[random.below(partners.length)]], random.uniform());
      }
    }
  }
  return { features: blender.builder.build(examples.features.columnCount), labels, weights };
}
