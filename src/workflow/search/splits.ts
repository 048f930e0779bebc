// Divides a validator's table, by the labels and the documents that its stages name.
import type { Context } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import { counted, quote } from '../../core/wording.js';
import { holdOutEach, type Split } from '../../evaluation/hold-out.js';
import { type Divisible, splitGroups, splitsOf } from '../../evaluation/splits.js';
import { byFallingFrequency, indicesAmong } from '../../labels/label-index.js';
import { labelNamesOf } from '../../pipeline/classifier/columns.js';
import type { Stage } from '../../pipeline/custom-stage.js';
import { groupRows } from '../../pipeline/documents.js';
import { indexedFrom, StringIndexer } from '../../pipeline/features/string-indexer.js';
import { leavesOf } from '../../pipeline/tuning/param-grid.js';
import { splitRows } from '../data/table-copies.js';
import type { TrialData } from './trial-runner.js';

export type SplitParams = {
  readonly estimator: Stage;
  readonly documentCol?: string;
  readonly seed: number;
} & ({ readonly numFolds: number; readonly foldCol?: string } | { readonly trainRatio: number });

/** The value of an option in the last stage that has it. */
function lastParam(estimator: Stage, name: 'labelCol' | 'documentCol'): string | undefined {
  return leavesOf(estimator)
    .map((stage) => (stage as { params?: Partial<Record<typeof name, string>> }).params?.[name])
    .findLast((value) => value !== undefined);
}

/** Folds, or one split, stratified by label. Where a stage of the user's own makes the labels, rows count as one class. */
function randomSplits(frame: Frame, labelColumn: string, params: SplitParams, context: Context): Split[] {
  const { estimator, seed, documentCol = lastParam(estimator, 'documentCol') } = params;
  const names = frame.columns.has(labelColumn) ? labelNamesOf(frame, labelColumn) : undefined;
  const labels = names ? indicesAmong(names, byFallingFrequency(names)) : new Int32Array(frame.rowCount);
  const parts = 'numFolds' in params ? { folds: params.numFolds } : { share: 1 - params.trainRatio };
  const divide = (data: Divisible): Split[] | undefined => splitsOf(data, parts, seed);
  const groups = documentCol === undefined ? undefined : groupRows(frame, documentCol);
  const splits = groups
    ? splitGroups(groups, labels, divide)
    : splitRows({ frame, labelColumn }, labels, { parts, seed }, context);
  if (splits) return splits;
  const size = groups ? counted(groups.length, 'document') : counted(frame.rowCount, 'row');
  const [wanted, remedy] =
    'numFolds' in params
      ? [`${params.numFolds} folds`, 'Lower numFolds, or add data.']
      : ['two parts', 'Use a CrossValidator, or add data.'];
  throw new LinetagError(`${size} cannot be divided into ${wanted} so that training always has every label`, {
    code: 'NOT_ENOUGH_LABELS',
    remedy,
  });
}

/** The folds that a column of the user's gives. */
function givenSplits(frame: Frame, foldCol: string, count: number): Split[] {
  const { values } = frame.column(foldCol, 'number');
  const remedy = `Number the folds from 0 to ${count - 1}, or change numFolds.`;
  const odd = values.findIndex((fold) => !Number.isInteger(fold) || fold < 0 || fold >= count);
  if (odd >= 0)
    throw new LinetagError(`the fold in ${quote(foldCol)} is ${values[odd]}`, {
      ...frame.locate(odd),
      remedy,
    });
  const splits = holdOutEach(Int32Array.from(values), count);
  if (splits !== undefined) return splits;
  throw new LinetagError(`a fold has no rows in ${quote(foldCol)}`, { remedy });
}

export function splitTable(frame: Frame, params: SplitParams, context: Context): TrialData {
  const indexers = leavesOf(params.estimator).filter((stage) => stage instanceof StringIndexer);
  const labelColumn = indexedFrom(lastParam(params.estimator, 'labelCol') ?? 'label', indexers);
  const splits =
    'numFolds' in params && params.foldCol
      ? givenSplits(frame, params.foldCol, params.numFolds)
      : randomSplits(frame, labelColumn, params, context);
  return { training: { kind: 'table', frame, labelColumn }, splits };
}
