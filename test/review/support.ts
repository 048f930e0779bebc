import { onTestFinished } from 'vitest';
import { startReview } from '../../scripts/start-review.js';

/** Runs a review of `in` into `out` for the length of a test. */
export async function reviewIn(cwd, ...flags) {
  const review = await startReview(['in', '--output', 'out', ...flags], { cwd });
  onTestFinished(() => review.stop('SIGKILL'));
  return review;
}
