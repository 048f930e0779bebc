// The numbers in the margin of a manuscript. Those of a list, a key or a table's rows look much the same, and must stay.
import { median, quantile } from '../../core/arrays.js';
import { type Run, SAME_LINE, sharedHeight, widthOf } from './geometry.js';
import type { Numbering, Page, PrintedLine } from './page.js';
import { type TextRow, toPhrases, toRows } from './rows.js';
import { toStretches } from './stretches.js';

const NUMBER = /^\d{1,5}$/;
/** Every line has its number, or every fifth or tenth. */
const STEPS: readonly number[] = [1, 5, 10];
/** In ems: lines of running text are at least this wide. */
const PROSE_WIDTH = 12;
/** Numbers at even distances, whatever the lines do, are a ruler if there are this many. */
const RULER_LENGTH = 20;
/** Only a header or a footer reaches into the margin. */
const MOST_INTRUDERS = 4;

/** Numbers that count up, one under another. */
export interface Margin {
  readonly numbers: readonly Run[];
  readonly numbering: Omit<Numbering, 'linesWithout'>;
}

function valueOf({ text }: Run): number {
  return Number(text);
}

/** The numbers that stand under each other, from the top down. */
function stripsOf(numbers: readonly Run[]): Run[][] {
  const strips: Run[][] = [];
  let right = -Infinity;
  for (const number of numbers.toSorted((a, b) => a.left - b.left)) {
    if (number.left >= right) strips.push([]);
    strips[strips.length - 1].push(number);
    right = Math.max(right, number.right);
  }
  return strips.map((strip) => strip.sort((a, b) => a.baseline - b.baseline));
}

/** The stretches of a strip that count up by one step. */
function countsIn(strip: readonly Run[]): Run[][] {
  const counts = toStretches(strip, (number, last, count) => {
    const step = valueOf(number) - valueOf(last);
    return count.length > 1 ? step === valueOf(count[1]) - valueOf(count[0]) : STEPS.includes(step);
  });
  return counts.filter((count) => count.length > 1);
}

function nearestBeside(number: Run, phrases: readonly TextRow[]): TextRow | undefined {
  const distanceTo = ({ left, right }: TextRow): number => Math.max(left - number.right, number.left - right);
  return phrases
    .filter((phrase) => sharedHeight(number, phrase) > SAME_LINE)
    .sort((a, b) => distanceTo(a) - distanceTo(b))[0];
}

/** How often a sentence runs on from one of these lines into the next, as it never does between two items. */
function runOnCount(lines: readonly (TextRow | undefined)[]): number {
  const widthOrNone = (line: TextRow | undefined): number => (line ? widthOf(line) : 0);
  const fullWidth = 0.75 * quantile(lines, 0.9, widthOrNone);
  return lines.filter(
    (line, at) =>
      line !== undefined &&
      widthOf(line) > Math.max(fullWidth, PROSE_WIDTH * line.size) &&
      !/[.!?;:]$/.test(line.runs[line.runs.length - 1].text) &&
      /^\p{Ll}{2}/u.test(lines[at + 1]?.runs[0].text ?? ''),
  ).length;
}

function isRuler(numbers: readonly Run[], lines: readonly (TextRow | undefined)[]): boolean {
  const distances = numbers.slice(1).map(({ baseline }, at) => baseline - numbers[at].baseline);
  const level = numbers.filter(
    ({ baseline, size }, at) => Math.abs(baseline - (lines[at]?.baseline ?? NaN)) < size / 5,
  );
  return (
    numbers.length >= RULER_LENGTH &&
    Math.max(...distances) < 1.1 * Math.min(...distances) &&
    level.length < 0.75 * numbers.length
  );
}

/** For each numbered line but the last, how many lines stand between it and the next. */
function linesBetween(
  numbers: readonly Run[],
  lines: readonly (TextRow | undefined)[],
  phrases: readonly TextRow[],
): number[] {
  return numbers.slice(1).map((next, at) => {
    const line = lines[at] ?? lines[at + 1];
    const [from, to] = [numbers[at].baseline + 0.7 * next.size, next.baseline - 0.7 * next.size];
    const isBetween = ({ left, right, baseline }: TextRow): boolean =>
      line !== undefined && baseline > from && baseline < to && left < line.right && right > line.left;
    return toRows(phrases.filter(isBetween)).length;
  });
}

/** Whether these surely are the numbers of lines, or only may be. Undefined if they are not. */
function areLineNumbers(
  numbers: readonly Run[],
  step: number,
  phrases: readonly TextRow[],
): boolean | undefined {
  const lines = numbers.map((number) => nearestBeside(number, phrases));
  if (isRuler(numbers, lines)) return true;
  // A formula or a figure may stand between two lines.
  const inStep = linesBetween(numbers, lines, phrases).filter(
    (count) => count < step && count >= (step - 1) / 2,
  );
  if (inStep.length < 0.7 * (numbers.length - 1)) return undefined;
  if (step === 1) return runOnCount(lines) >= Math.max(2, numbers.length / 10);
  return numbers.length > 2 && median(lines, (line) => (line ? widthOf(line) / line.size : 0)) > PROSE_WIDTH;
}

/** The stretches of numbers that count up outside the text, from left to right. */
export function marginsOf(runs: readonly Run[]): Margin[] {
  const counts = stripsOf(runs.filter(({ text }) => NUMBER.test(text))).flatMap(countsIn);
  return counts.flatMap((numbers) => {
    const [top, bottom] = [numbers[0], numbers[numbers.length - 1]];
    const intruders = runs.filter(
      ({ left, right, text }) => left < bottom.right && right > bottom.left && !NUMBER.test(text),
    );
    const isAmong = ({ baseline }: Run): boolean => baseline > top.baseline && baseline < bottom.baseline;
    if (intruders.length > MOST_INTRUDERS || intruders.some(isAmong)) return [];
    const [own, step] = [new Set(numbers), valueOf(numbers[1]) - valueOf(top)];
    const isSure = areLineNumbers(numbers, step, toPhrases(runs.filter((run) => !own.has(run))));
    if (isSure === undefined) return [];
    return [
      { numbers, numbering: { first: valueOf(top), next: valueOf(bottom) + step, right: top.right, isSure } },
    ];
  });
}

/** Whether the count goes on from one page to a later one, or starts again in the same place. */
function isSameNumbering(earlier: Numbering, later: Numbering): boolean {
  return (
    later.first === earlier.next ||
    (later.first === earlier.first && Math.abs(later.right - earlier.right) < 1)
  );
}

/** The lines of each page. A page that cannot tell what its numbers are, such as a title page, goes by its neighbours. */
export function withoutLineNumbers(pages: readonly Page[]): (readonly PrintedLine[])[] {
  const numberings = pages.flatMap(({ numbering }) => numbering ?? []);
  const sure = new Set(numberings.filter(({ isSure }) => isSure));
  const pairs = numberings.slice(1).map((later, at) => [numberings[at], later] as const);
  for (const [earlier, later] of [...pairs, ...pairs.toReversed()]) {
    if ((sure.has(earlier) || sure.has(later)) && isSameNumbering(earlier, later))
      sure.add(earlier).add(later);
  }
  return pages.map(
    ({ lines, numbering }) => (numbering && sure.has(numbering) && numbering.linesWithout) || lines,
  );
}
