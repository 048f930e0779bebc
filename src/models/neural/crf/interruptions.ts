// A running head or a caption interrupts a passage, which then resumes. Such labels are found from the annotations.
import { sum } from '../../../core/arrays.js';
import { boundsOf, type Examples, NO_LABEL } from '../../../core/examples.js';
import { countLabels } from '../../../labels/label-index.js';

/** Each adds to the chain's time. */
const MOST_INTERRUPTING = 4;
const FEWEST_RUNS = 10;
const LEAST_AGREEMENT = 0.6;

/** The labels of the runs in each document, once those that are not `kept` are taken out. */
function runsAmong(examples: Examples, kept: readonly number[]): number[][] {
  const bounds = boundsOf(examples);
  return Array.from(bounds.subarray(1), (end, document) => {
    const runs: number[] = [];
    for (let row = bounds[document]; row < end; row++) {
      const label = examples.labels[row];
      if (label !== runs.at(-1) && (label === NO_LABEL || kept.includes(label))) runs.push(label);
    }
    return runs;
  });
}

/** Cohen's kappa between the hosts before and after the runs of `label`. With one host it is 0, as nothing is to remember. */
function agreementAround(label: number, hosts: readonly number[], examples: Examples): number {
  const pairs = runsAmong(examples, [...hosts, label])
    .flatMap((runs) => runs.flatMap((run, at) => (run === label ? [[runs[at - 1], runs[at + 1]]] : [])))
    .filter((pair) => pair.every((side) => hosts.includes(side)));
  const share = (holds: (pair: number[]) => boolean): number => pairs.filter(holds).length / pairs.length;
  const byChance = sum(
    hosts.map((host) => share(([before]) => before === host) * share(([, after]) => after === host)),
  );
  if (pairs.length < FEWEST_RUNS || byChance === 1) return 0;
  return (share(([before, after]) => before === after) - byChance) / (1 - byChance);
}

/** The labels after which the passage before them usually goes on, whichever of the commoner labels that has. */
export function interruptingLabels(examples: Examples, labelCount: number): number[] {
  const counts = countLabels(examples.labels, labelCount);
  const [hosts, interrupting]: number[][] = [[], []];
  for (const label of [...counts.keys()].sort((a, b) => counts[b] - counts[a])) {
    const interrupts =
      hosts.length > 1 &&
      interrupting.length < MOST_INTERRUPTING &&
      agreementAround(label, hosts, examples) >= LEAST_AGREEMENT;
    (interrupts ? interrupting : hosts).push(label);
  }
  return interrupting;
}
