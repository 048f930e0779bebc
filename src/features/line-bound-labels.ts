// Some labels mark a line's place in its paragraph, such as the first line of a reference. Wrapping the text anew
// would move that place, and so teach them wrongly. They show where a sentence runs on and yet the label changes.
import { isBlank } from '../core/document.js';
import type { Texts } from './feature-set.js';

/** Shorter lines are headings, names or cells more often than wrapped text. */
const SHORTEST_WRAPPED = 30;
/** Letters differ in width, so a full line may have only this share of the characters of its neighbours. */
const FULL = 0.75;
const ENDS_SENTENCE = /[.!?:。！？]["'’”»)\]]{0,3}$/u;
/** A small letter, or one of a script that has no capitals. */
const STARTS_MID_SENTENCE = /^\s*[\p{Ll}\p{Lo}]/u;
/**
 * A label is bound to its lines if this many of them, and this share, split a sentence with another label. In training
 * corpora the share was up to 0.06 for running heads, and from 0.3 for the first or last lines of references.
 */
const FEWEST_SPLITS = 4;
const LEAST_SHARE = 0.15;

/** Consecutive lines with one label. */
interface Run<Label> {
  readonly label: Label;
  readonly lineCount: number;
  readonly startsMidSentence: boolean;
  readonly endsMidSentence: boolean;
}

function isWrapped(lines: readonly string[], at: number): boolean {
  const [above, line, below] = [at - 1, at, at + 1].map((each) => lines[each]?.trim() ?? '');
  const full = Math.max(SHORTEST_WRAPPED, FULL * above.length, FULL * below.length);
  return line.length >= full && !ENDS_SENTENCE.test(line);
}

function runsOf<Label>(text: readonly string[], labels: ArrayLike<Label>): Run<Label>[] {
  const rows = [...text.keys()].filter((index) => !isBlank(text[index]));
  const lines = rows.map((index) => text[index]);
  const runs: Run<Label>[] = [];
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    const label = labels[rows[start]];
    while (end < rows.length && labels[rows[end]] === label) end++;
    runs.push({
      label,
      lineCount: end - start,
      startsMidSentence: STARTS_MID_SENTENCE.test(lines[start]),
      endsMidSentence: isWrapped(lines, end - 1),
    });
  }
  return runs;
}

/** The neighbouring runs that share a sentence. One that resumes after a running head or a caption is not shared. */
function splitSentences<Label>(runs: readonly Run<Label>[]): (readonly [Run<Label>, Run<Label>])[] {
  const resumed = new Set<Run<Label>>();
  const resuming = new Set<Run<Label>>();
  const latest = new Map<Label, Run<Label>>();
  for (const run of runs) {
    const earlier = latest.get(run.label);
    if (earlier?.endsMidSentence && run.startsMidSentence) {
      resumed.add(earlier);
      resuming.add(run);
    }
    latest.set(run.label, run);
  }
  return runs
    .slice(1)
    .map((below, at) => [runs[at], below] as const)
    .filter(([above, below]) => above.endsMidSentence && below.startsMidSentence)
    .filter(([above, below]) => !resumed.has(above) && !resuming.has(below));
}

/** The labels that depend on where the lines of a paragraph break. */
export function lineBoundLabels<Label>(texts: Texts, labels: readonly ArrayLike<Label | null>[]): Label[] {
  const [lineCounts, splitCounts] = [new Map<Label | null, number>(), new Map<Label, number>()];
  texts.forEach((text, document) => {
    const runs = runsOf(text, labels[document]);
    for (const { label, lineCount } of runs) lineCounts.set(label, (lineCounts.get(label) ?? 0) + lineCount);
    for (const [{ label: above }, { label: below }] of splitSentences(runs)) {
      if (above === null || below === null) continue;
      for (const label of [above, below]) splitCounts.set(label, (splitCounts.get(label) ?? 0) + 1);
    }
  });
  return [...splitCounts]
    .filter(([label, count]) => count >= Math.max(FEWEST_SPLITS, LEAST_SHARE * lineCounts.get(label)!))
    .map(([label]) => label);
}
