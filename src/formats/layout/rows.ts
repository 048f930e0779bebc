import type { Box } from '../../core/document.js';
import { enclose, type Run, SAME_LINE, sharedHeight, topOf, WIDEST_SPACE } from './geometry.js';
import { toStretches } from './stretches.js';

/** Runs on one line. */
export interface TextRow extends Box {
  readonly runs: readonly Run[];
}

export function toRow(runs: readonly Run[]): TextRow {
  const { left, right, baseline, size } = enclose(runs);
  return { left, right, baseline, size, runs };
}

/** A drop capital stands on the baseline of a later line than the one that it begins. */
function raiseDropCapital(run: Run, next: Run | undefined): Run {
  const isDropped =
    next !== undefined &&
    /^\p{Pi}?\p{Lu}$/u.test(run.text) &&
    run.size > 1.8 * next.size &&
    Math.abs(next.left - run.right) < next.size &&
    next.baseline > topOf(run) &&
    next.baseline < run.baseline - next.size / 2;
  return isDropped ? { ...run, baseline: next.baseline, size: next.size, right: next.left } : run;
}

/** Joins runs that were drawn one after another into phrases: pieces of a line with no gap wider than a space. */
export function toPhrases(runs: readonly Run[]): TextRow[] {
  const raised = runs.map((run, at) => raiseDropCapital(run, runs[at + 1]));
  const follows = (run: Run, last: Run): boolean =>
    sharedHeight(last, run) > SAME_LINE &&
    Math.max(run.left - last.right, last.left - run.right) < WIDEST_SPACE * Math.min(last.size, run.size);
  return toStretches(raised, follows).map(toRow);
}

/** Gathers the phrases of one column into its lines, from top to bottom. */
export function toRows(phrases: readonly TextRow[]): TextRow[] {
  // A line is followed from left to right by its last phrase of full size, so it may slope.
  const lines: { end: Box; runs: Run[] }[] = [];
  for (const phrase of [...phrases].sort((a, b) => a.left - b.left)) {
    let best: (typeof lines)[number] | undefined;
    let mostShared = SAME_LINE;
    for (const line of lines) {
      if (Math.abs(line.end.baseline - phrase.baseline) > line.end.size + phrase.size) continue;
      const shared = sharedHeight(line.end, phrase);
      if (shared > mostShared) [best, mostShared] = [line, shared];
    }
    if (best === undefined) lines.push((best = { end: phrase, runs: [] }));
    for (const run of phrase.runs) best.runs.push(run);
    if (phrase.size > 0.85 * best.end.size && phrase.size < 2 * best.end.size) best.end = phrase;
  }
  return lines
    .map(({ runs }) => toRow(runs.sort((a, b) => a.left - b.left)))
    .sort((a, b) => a.baseline - b.baseline);
}
