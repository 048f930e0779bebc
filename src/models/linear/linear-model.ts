import { range, sum } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { inRowBlocks } from '../../core/pausable.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { counted } from '../../core/wording.js';
import type { ModelKind } from '../model-kind.js';

/** Margins as a linear function of the features: one for each class, or a single one for the second of two. */
export type LinearModel = {
  readonly classCount: number;
  /** A row for each margin, in the features' own units. */
  readonly rows: readonly Float64Array[];
  readonly intercepts: Float64Array;
  /** Each feature's standard deviation in training, which makes coefficients comparable. */
  readonly deviations: Float32Array;
};

const DESCRIBED_FEATURES = 20;

/** rows × margins. In double precision, where a large intercept can cancel a column like a timestamp exactly. */
export async function marginsOf(
  { rows, intercepts }: LinearModel,
  { rowCount, rowStarts, columns, values }: SparseMatrix,
  context: Context,
): Promise<Float64Array> {
  const margins = new Float64Array(rowCount * rows.length);
  await inRowBlocks(rowCount, context, (first, end) => {
    for (let output = 0; output < rows.length; output++) {
      const coefficients = rows[output];
      for (let row = first; row < end; row++) {
        let margin = intercepts[output];
        for (let entry = rowStarts[row], last = rowStarts[row + 1]; entry < last; entry++)
          margin += values[entry] * coefficients[columns[entry]];
        margins[row * rows.length + output] = margin;
      }
    }
  });
  return margins;
}

/** Whether two classes share one margin. */
export function isBinary({ rows, classCount }: LinearModel): boolean {
  return rows.length < classCount;
}

/** Spark's `rawPrediction`: the margins, with a shared one as −m and m. */
export function rawScores(model: LinearModel, margins: Float64Array): Float64Array {
  if (!isBinary(model)) return margins;
  return new Float64Array(2 * margins.length).map((_, i) => (i & 1 ? margins[i >> 1] : -margins[i >> 1]));
}

function describeMargin(
  { rows, intercepts, deviations }: LinearModel,
  output: number,
  title: string,
  featureName: (index: number) => string,
): string {
  const row = rows[output];
  const size = (column: number): number => Math.abs(row[column]) * deviations[column];
  const used = range(0, row.length).filter((column) => row[column] !== 0);
  const shown = used.sort((a, b) => size(b) - size(a) || a - b).subarray(0, DESCRIBED_FEATURES);
  const term = (value: number, name: string): string => `${value.toPrecision(5).padStart(13)}  ${name}`;
  return [
    title,
    term(intercepts[output], '(intercept)'),
    ...Array.from(shown, (column) => term(row[column], featureName(column))),
    ...(used.length > shown.length ? [`  and ${counted(used.length - shown.length, 'smaller term')}`] : []),
  ].join('\n');
}

/** How any linear model explains itself. A coefficient's size is taken per standard deviation of its feature. */
export const explanations: Pick<
  ModelKind<never, LinearModel>,
  'coefficients' | 'importances' | 'describe'
> = {
  coefficients: ({ rows, intercepts }) => ({ rows, intercepts }),

  importances({ rows, deviations }) {
    const sizes = Float64Array.from(deviations, (deviation, column) =>
      rows.reduce((size, row) => size + Math.abs(row[column]) * deviation, 0),
    );
    const total = sum(sizes);
    return total > 0 ? sizes.map((size) => size / total) : sizes;
  },

  describe(model, { labels, feature }) {
    const titles = isBinary(model) ? [`${labels[1]} against ${labels[0]}`] : labels;
    return titles.map((title, output) => describeMargin(model, output, title, feature)).join('\n\n');
  },
};
