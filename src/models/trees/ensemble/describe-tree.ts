import { argmax, sum } from '../../../core/arrays.js';
import { counted } from '../../../core/wording.js';
import { shortFloat32 } from '../../../columns/numbers.js';
import type { Names } from '../../model-kind.js';
import type { Ensemble } from './ensemble.js';
import { MISSING } from './tree.js';

function condition(tree: Ensemble, split: number, side: number, names: Names): string {
  const name = names.feature(tree.columns[tree.features[split]]);
  const threshold = tree.thresholds[split];
  if (threshold === Infinity) return `${name} is ${side ? 'missing' : 'not missing'}`;
  const takesMissing = tree.missing[split] === (MISSING.SEEN | side);
  return `${name} ${side ? '>' : '<='} ${shortFloat32(threshold)}${takesMissing ? ' or missing' : ''}`;
}

/** The rules of a single tree, laid out like Spark's `toDebugString`. */
export function describeTree(tree: Ensemble, names: Names): string {
  const { leaves, leafWidth, children } = tree;
  const lines: string[] = [];
  let deepest = 0;
  const waiting: { node: number; depth: number; heading?: string }[] = [{ node: tree.roots[0], depth: 0 }];
  for (let next; (next = waiting.pop());) {
    const { node, depth, heading } = next;
    deepest = Math.max(deepest, depth);
    if (heading) lines.push(`${' '.repeat(depth + 1)}${heading}`);
    if (node < 0) {
      const leaf = leaves.subarray(~node * leafWidth, (~node + 1) * leafWidth);
      const label = argmax(leaf);
      const share = (leaf[label] / sum(leaf)).toFixed(2);
      lines.push(`${' '.repeat(depth + 2)}Predict: ${names.labels[label]} (${share})`);
      continue;
    }
    for (const side of [1, 0]) {
      const heading = `${side ? 'Else' : 'If'} (${condition(tree, node, side, names)})`;
      waiting.push({ node: children[2 * node + side], depth: depth + 1, heading });
    }
  }
  return [`Decision tree of depth ${deepest} with ${counted(children.length + 1, 'node')}`, ...lines].join(
    '\n',
  );
}
