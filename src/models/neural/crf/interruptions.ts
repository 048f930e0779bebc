// A running head or a caption interrupts a passage, which then resumes. Such labels are found from the annotations.
import { sum } from '../../../core/arrays.js';
import { boundsOf, type Examples, NO_LABEL } from '../../../core/examples.js';
import { countLabels } from '../../../labels/label-index.js';

/** Each adds to the chain's time. */
const MOST_INTERRUPTING = 4;
const FEWEST_LINES = 20;
const LEAST_AGREEMENT = 0.55;

/** The outer labels before and after each line of `label` that has both, where all other labels are taken out. */
function surroundingsOf(
  label: number,
  outerLabels: readonly number[],
  examples: Examples,
): [before: number, after: number][] {
  const bounds = boundsOf(examples);
  const pairs: [number, number][] = [];
  for (let document = 1; document < bounds.length; document++) {
    for (let row = bounds[document - 1], before = NO_LABEL, waiting = 0; row < bounds[document]; row++) {
      const own = examples.labels[row];
      if (own === label) waiting++;
      if (own !== NO_LABEL && !outerLabels.includes(own)) continue;
      for (; waiting > 0; waiting--) if (before !== NO_LABEL && own !== NO_LABEL) pairs.push([before, own]);
      before = own;
    }
  }
  return pairs;
}

/** Cohen's kappa. Where one label surrounds every line it is 0, as there is nothing to remember. */
function agreementOf(pairs: readonly (readonly number[])[], outerLabels: readonly number[]): number {
  const share = (holds: (pair: readonly number[]) => boolean): number =>
    pairs.filter(holds).length / pairs.length;
  const byChance = sum(
    outerLabels.map((outer) => share(([before]) => before === outer) * share(([, after]) => after === outer)),
  );
  if (pairs.length < FEWEST_LINES || byChance === 1) return 0;
  return (share(([before, after]) => before === after) - byChance) / (1 - byChance);
}

/** The labels after which the passage before them usually goes on, whichever of the commoner labels that has. */
export function interruptingLabels(examples: Examples, labelCount: number): number[] {
  const counts = countLabels(examples.labels, labelCount);
  const [outerLabels, interrupting]: number[][] = [[], []];
  for (const label of [...counts.keys()].sort((a, b) => counts[b] - counts[a])) {
    const interrupts =
      outerLabels.length > 1 &&
      interrupting.length < MOST_INTERRUPTING &&
      agreementOf(surroundingsOf(label, outerLabels, examples), outerLabels) >= LEAST_AGREEMENT;
    (interrupts ? interrupting : outerLabels).push(label);
  }
  return interrupting;
}
