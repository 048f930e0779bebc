// The network tells where passages start and end, as well as their labels: the BIOES tags of named-entity recognition.
import { boundsOf, type Examples, NO_LABEL } from '../../../core/examples.js';

/** A label's tags, in order: inside a passage, its first line, its last line, and its only line. */
export const TAGS_PER_LABEL = 4;
const [STARTS, ENDS] = [1, 2];

/** Each row's tag. A passage runs on across `interrupting` labels, and is known to start or end only beside another. */
export function boundaryTags(examples: Examples, interrupting: readonly number[]): Int32Array {
  const { labels } = examples;
  const tags = labels.map((label) => (label === NO_LABEL ? NO_LABEL : label * TAGS_PER_LABEL));
  const differ = (a: number, b: number): boolean =>
    labels[a] !== labels[b] && labels[a] !== NO_LABEL && labels[b] !== NO_LABEL;
  const interrupts = (row: number): boolean => interrupting.includes(labels[row]);
  const bounds = boundsOf(examples);
  for (let document = 1; document < bounds.length; document++) {
    for (let row = bounds[document - 1], outer = -1; row < bounds[document]; row++) {
      if (row > bounds[document - 1] && differ(row - 1, row)) {
        if (interrupts(row - 1)) tags[row - 1] += ENDS;
        if (interrupts(row)) tags[row] += STARTS;
      }
      if (interrupts(row)) continue;
      if (outer >= 0 && differ(outer, row)) {
        tags[outer] += ENDS;
        tags[row] += STARTS;
      }
      outer = row;
    }
  }
  return tags;
}
