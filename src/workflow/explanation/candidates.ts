import { lowerBound, range } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import type { Document } from '../../core/document.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { quote, shortened } from '../../core/wording.js';
import { addedCues } from '../../features/cues/added.js';
import type { Cue } from '../../features/cues/cue.js';
import { vocabularyColumns } from '../../features/indicators.js';
import type { LineFeaturizerModel } from '../../pipeline/line-featurizer.js';
import type { Reason } from './explanation.js';
import type { Removal } from './occlusion.js';

/** What may be a reason, and how to take it away. */
export type Candidate = { readonly reason: Omit<Reason, 'weight'>; readonly removal: Removal };

/** A row of a document's features. `rows` has the place among its lines of each. */
export interface FeaturizedLine {
  readonly document: Document;
  readonly features: SparseMatrix;
  readonly rows: Int32Array;
  readonly row: number;
}

/** How many lines on either side are tried, for a model that reads them itself. */
const REACH = 16;
const LONGEST_EXCERPT = 44;

function candidateOf({ kind, name, columns }: Cue): Candidate {
  const amounts = new Map(columns.map((column) => [column, Infinity]));
  return { reason: { feature: name, kind }, removal: { amounts } };
}

/** The line's own cues, and the lines around it. */
export async function candidatesOf(
  { document: { lines, firstLine }, features, rows, row }: FeaturizedLine,
  { features: { cuesOf }, addedFeatures }: LineFeaturizerModel,
  isSequential: boolean,
  context: Context,
): Promise<Candidate[]> {
  const present = new Set(features.columns.subarray(features.rowStarts[row], features.rowStarts[row + 1]));
  const added = addedFeatures.filter(({ column }) => present.has(column));
  for (const { column } of added) present.delete(column);
  // The feature set counts its columns without the added ones.
  const moved = vocabularyColumns(features.columnCount - addedFeatures.length, addedFeatures);
  const columns = Array.from(present, (column) => lowerBound(moved, column));
  const whole = firstLine === undefined ? 'document' : 'section';
  const { cues, loans } = await cuesOf({ lines, rows, row, columns, whole }, context);

  const others = isSequential
    ? [...range(Math.max(0, row - REACH), Math.min(rows.length, row + REACH + 1))].filter((at) => at !== row)
    : loans.map(({ offset }) => row + offset);
  const neighbours = others.map((other): Candidate => {
    const line = (firstLine ?? 1) + rows[other];
    const excerpt = shortened(lines[rows[other]].trim().replace(/\s+/g, ' '), LONGEST_EXCERPT);
    const lent = loans.find(({ offset }) => row + offset === other)?.amounts ?? [];
    return {
      reason: { feature: `line ${line}, ${quote(excerpt)}`, kind: 'line', line },
      removal: {
        amounts: new Map(Array.from(lent, ([column, amount]) => [moved[column], amount])),
        emptied: isSequential ? other : undefined,
      },
    };
  });
  const own = cues.map((cue) => ({ ...cue, columns: cue.columns.map((column) => moved[column]) }));
  return [...[...addedCues(added), ...own].map(candidateOf), ...neighbours];
}
