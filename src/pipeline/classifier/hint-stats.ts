import { argmax, sum } from '../../core/arrays.js';
import type { TrustedHint } from './trust.js';

/** How a hint did on the labelled lines of the training data. */
export type HintStats = {
  readonly name: string;
  readonly label?: string;
  /** Whether this is about the lines under its headings, and not about the lines that it matches. */
  readonly isReach: boolean;
  readonly matched: number;
  /** How many of those have its label, if it has one. */
  readonly right?: number;
  /** The label that most of them have. */
  readonly commonestLabel?: string;
  /** What it adds to the log-odds of its label, over what the model makes of it as a feature. */
  readonly trust?: number;
};

export function statsOfHint(
  { name, label, isReach, counts, weights }: TrustedHint,
  labels: readonly string[],
): HintStats {
  const matched = sum(counts);
  return {
    name,
    isReach,
    matched,
    ...(matched > 0 && { commonestLabel: labels[argmax(counts)] }),
    ...(label !== undefined && {
      label: labels[label],
      right: counts[label],
      trust: weights![label] - Math.max(...weights!.toSpliced(label, 1)),
    }),
  };
}
