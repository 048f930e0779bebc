import * as option from '../../../core/option.js';

type Size = (featureCount: number, treeCount: number) => number;

const NAMED_SIZES = new Map<string | number, Size>([
  ['auto', (featureCount, treeCount) => (treeCount === 1 ? featureCount : Math.sqrt(featureCount))],
  ['all', (featureCount) => featureCount],
  ['sqrt', Math.sqrt],
  ['log2', Math.log2],
  ['onethird', (featureCount) => featureCount / 3],
]);

/** As in Spark, `'1'` is one feature and `'1.0'` is all of them. */
function isCount(strategy: string | number): boolean {
  return /^[1-9]\d*$/.test(String(strategy));
}

function isShare(strategy: string | number): boolean {
  return Number(strategy) > 0 && Number(strategy) <= 1;
}

export const FEATURE_SUBSET_STRATEGY = option.custom<string | number>(
  'How many features each split chooses from.',
  {
    expected: `one of ${[...NAMED_SIZES.keys()].join(', ')}, a whole number of features, or a share of them up to 1.0`,
    accepts: (value) =>
      (typeof value === 'string' || typeof value === 'number') &&
      (NAMED_SIZES.has(value) || isCount(value) || isShare(value)),
  },
);

/** The number of features that a strategy gives each node. */
export function subsetSize(strategy: string | number, featureCount: number, treeCount: number): number {
  const size =
    NAMED_SIZES.get(strategy)?.(featureCount, treeCount) ??
    Number(strategy) * (isCount(strategy) ? 1 : featureCount);
  return Math.min(featureCount, Math.max(1, Math.ceil(size)));
}
