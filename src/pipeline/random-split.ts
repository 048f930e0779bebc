import type { Table } from 'apache-arrow';
import * as option from '../core/option.js';
import { toTable } from '../columns/arrow/tables.js';
import { randomParts } from '../evaluation/splits.js';
import { learningOptions } from './classifier/classifier.js';
import { groupRows } from './documents.js';
import { required, resolveParams } from './params.js';
import { frameOf, type TableLike } from './stage.js';

const options = {
  weights: required(option.list('The size of each part.', option.number('', { min: 0 }))),
  seed: learningOptions.seed,
  documentCol: option.string('Rows with the same value in this column stay together.'),
};

/**
 * Divides the rows at random, in proportion to `weights`. Each part keeps their order and their types.
 * @param seed Default 42.
 * @param grouping `documentCol`, whose rows with the same value stay together.
 * @example const [training, test] = await randomSplit(table, [0.8, 0.2]);
 */
export async function randomSplit(
  table: TableLike,
  weights: readonly number[],
  seed?: number,
  grouping: { readonly documentCol?: string } = {},
): Promise<Table[]> {
  const settings = resolveParams(options, { ...grouping, weights, seed }, 'randomSplit');
  const frame = await frameOf(table);
  const groups = settings.documentCol === undefined ? undefined : groupRows(frame, settings.documentCol);
  const parts = randomParts(groups?.length ?? frame.rowCount, weights, settings.seed).map((part) =>
    groups ? Int32Array.from([...part].flatMap((group) => groups[group])).sort() : part,
  );
  return Promise.all(parts.map((rows) => toTable(frame.take(rows))));
}
