// Spark and Hive keep some of a table's columns in the names of its folders: region=north/part-00000.csv.
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { unescape } from 'node:querystring';
import { isDecimal, isIdentifier } from '../../columns/cell-text.js';
import { type ExpectedColumns, sourcesOf } from '../../columns/expected.js';
import { findColumn, findName } from '../../columns/names.js';
import { columnFromCells } from '../../columns/values.js';
import type { Frame } from '../../core/frame.js';
import type { TableSource } from '../format.js';

const PARTITION = /^([^=]+)=(.*)$/;
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__';

/** Whether a file is named like the share of a table that one of Spark's tasks wrote. */
export function isSparkPart(file: string): boolean {
  return /^part-\d/.test(basename(file));
}

/**
 * The `key=value` folders between what the user named and the file. One further up, as in `runs/seed=1/data.csv`,
 * counts only if a model was trained on such a column.
 */
export function partitionsOf(
  file: string,
  namedAs: string = file,
  { trained = [] }: ExpectedColumns,
): Map<string, string | null> {
  const folders = dirname(resolve(file)).split(sep);
  const root = namedAs.replace(/[^/\\]*[*?[{][^]*/, '');
  const firstBelow = folders.length - relative(root, file).split(sep).length + 1;
  const trainedNames = trained.map(({ name }) => name);
  const partitions = new Map<string, string | null>();
  for (const [depth, folder] of folders.entries()) {
    const [key, value] =
      PARTITION.exec(folder)
        ?.slice(1)
        .map((text) => unescape(text)) ?? [];
    if (key !== undefined && (depth >= firstBelow || findName(trainedNames, key) !== undefined))
      partitions.set(key, value === NO_VALUE || value === '' ? null : value);
  }
  return partitions;
}

/** The frame with a column for each partition that it does not hold itself. */
export function withPartitions(frame: Frame, { options, partitions }: TableSource): Frame {
  const names = [...partitions.keys()].filter((name) => findColumn(frame, name) === undefined);
  if (names.length === 0) return frame;
  const added = sourcesOf(names, options, frame.locate).map((source) => {
    const text = partitions.get(source.name) ?? null;
    const column = columnFromCells(new Array<string | null>(frame.rowCount).fill(text), source);
    // Spark spells a float's every value with a point.
    const isNumber =
      !options.trained && source.role !== 'text' && text !== null && isDecimal(text) && !isIdentifier(text);
    if (!isNumber) return [source.name, column] as const;
    const values = new Float64Array(frame.rowCount).fill(Number(text));
    return [source.name, { type: 'number', values, origin: { cell: () => text } }] as const;
  });
  return frame.withAll(added);
}
