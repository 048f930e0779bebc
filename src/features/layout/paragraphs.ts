import type { LineSurvey } from './survey.js';

/** For each line, the first and the last row of the run between blank lines or page breaks that it is in. */
export function paragraphsOf(lines: readonly LineSurvey[]): { firsts: Int32Array; lasts: Int32Array } {
  const [firsts, lasts] = [new Int32Array(lines.length), new Int32Array(lines.length)];
  for (let first = 0, row = 1; row <= lines.length; row++) {
    if (row < lines.length && lines[row].blanksBefore === 0 && !lines[row].startsPage) continue;
    firsts.fill(first, first, row);
    lasts.fill(row - 1, first, row);
    first = row;
  }
  return { firsts, lasts };
}
