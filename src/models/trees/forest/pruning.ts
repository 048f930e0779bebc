import { pick, placesOf, range } from '../../../core/arrays.js';
import type { Pausable } from '../../../core/pausable.js';
import type { Tree } from '../ensemble/tree.js';
import { growTree, type RunJob } from '../growing/grower.js';
import type { Workspace } from '../growing/workspace.js';

/** A leaf's values, from the weight of each class in it. */
type LeafValues = (sums: Float64Array) => number[];

function predictionOf(values: readonly number[]): number {
  return values.indexOf(Math.max(...values));
}

/** For each split, its sums if it is to become a leaf. Children come after their parent, so they are settled first. */
function joinedSums(
  { columns, children }: Tree,
  leafSums: readonly Float64Array[],
  leafValues: LeafValues,
): (Float64Array | undefined)[] {
  const joined = new Array<Float64Array | undefined>(columns.length);
  const sumsOf = (node: number): Float64Array | undefined => (node < 0 ? leafSums[~node] : joined[node]);
  for (let split = columns.length - 1; split >= 0; split--) {
    const [left, right] = [sumsOf(children[2 * split]), sumsOf(children[2 * split + 1])];
    if (left && right && predictionOf(leafValues(left)) === predictionOf(leafValues(right)))
      joined[split] = left.map((total, i) => total + right[i]);
  }
  return joined;
}

/** Grows a tree and then, as Spark does, undoes every split under which all leaves predict one class. */
export function* growPruned(space: Workspace, run: RunJob, leafValues: LeafValues): Pausable<Tree> {
  const leafSums: Float64Array[] = [];
  const tree = yield* growTree(space, run, (sums) => {
    leafSums.push(sums);
    return [];
  });
  const joined = joinedSums(tree, leafSums, leafValues);
  const kept = range(0, joined.length).filter((split) => !joined[split]);
  const places = placesOf(kept, joined.length);
  const leaves: number[][] = [];
  const renumber = (node: number): number => {
    const sums = node < 0 ? leafSums[~node] : joined[node];
    return sums ? ~(leaves.push(leafValues(sums)) - 1) : places[node];
  };
  // A root that is a leaf has no parent to add it.
  renumber(joined.length > 0 ? 0 : ~0);
  const children = new Int32Array(2 * kept.length).map((_, i) =>
    renumber(tree.children[2 * kept[i >> 1] + (i & 1)]),
  );
  return {
    columns: pick(tree.columns, kept),
    thresholds: pick(tree.thresholds, kept),
    missing: pick(tree.missing, kept),
    gains: pick(tree.gains, kept),
    children,
    leaves: Float32Array.from(leaves.flat()),
  };
}
