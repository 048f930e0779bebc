// Sub- and superscripts are written as plain characters, except where that would join two numbers into one.
import { inScript } from './characters.js';
import { enclose, type Run, SCRIPT_SHIFT, SPACE, widthOf } from './geometry.js';

const SIGNED_NUMBER = /^([-−–+] ?)?\d/;
const DIGITS = /^\d+$/;
/** Type whose size differs by less than this share is of one size. */
const SAME_SIZE = 0.05;
/** In ems: the least distance between the baselines of a numerator and its denominator. */
const STACKED = 0.5;

function touches(first: Run, second: Run): boolean {
  return !second.afterSpace && second.left - first.right <= SPACE * Math.max(first.size, second.size);
}

/** In ems: how far the second stands above the first. */
function riseOf(first: Run, second: Run): number {
  return (first.baseline - second.baseline) / Math.max(first.size, second.size);
}

/** Whether a number follows a digit directly, but higher or lower. */
function mayFuse(first: Run, second: Run): boolean {
  return (
    Math.abs(riseOf(first, second)) > SCRIPT_SHIFT &&
    touches(first, second) &&
    /\d$/.test(first.text) &&
    SIGNED_NUMBER.test(second.text)
  );
}

function withText(run: Run, text: string): Run {
  return { ...run, text, shapes: run.shapes && [text] };
}

function asScript(run: Run, isRaised: boolean): Run {
  return withText(run, inScript(run.text, isRaised ? '^' : '_'));
}

/** Whether they are whole numbers, one over the other. */
function isFraction(first: Run, second: Run): boolean {
  const shared = Math.min(first.right, second.right) - second.left;
  return (
    shared > Math.min(widthOf(first), widthOf(second)) / 2 &&
    Math.abs(riseOf(first, second)) > STACKED &&
    DIGITS.test(first.text + second.text)
  );
}

/** Writes each stacked fraction with a slash, and parts any fraction from the whole number before it. */
function withFractions(runs: readonly Run[]): Run[] {
  const all: Run[] = [];
  for (let at = 0; at < runs.length; at++) {
    const [before, run, next] = [all.at(-1), runs[at], runs.at(at + 1)];
    const afterSpace = run.afterSpace || /\d$/.test(before?.text ?? '');
    // A letter has an index and a power, one over the other.
    const isOnLetter = before !== undefined && touches(before, run) && /[\p{L})\]]$/u.test(before.text);
    if (next && isFraction(run, next) && !isOnLetter) {
      const [over, under] = run.baseline < next.baseline ? [run, next] : [next, run];
      const box = { ...enclose([run, next]), baseline: before?.baseline ?? under.baseline };
      all.push({ ...withText(run, `${over.text}/${under.text}`), ...box, afterSpace });
      at++;
    } else {
      const slanted = runs.slice(at, at + 3);
      const isSlanted =
        before !== undefined &&
        riseOf(before, run) > SCRIPT_SHIFT &&
        /^\d+[/⁄∕]\d/.test(slanted.map(({ text }) => text).join('')) &&
        hasSmallDenominator(slanted, before);
      all.push(isSlanted ? { ...run, afterSpace } : run);
    }
  }
  return all;
}

/** `3 1/2` has a small denominator lower than its numerator. `10⁶/2` and `10¹/²` have not. */
function hasSmallDenominator([numerator, ...rest]: readonly Run[], whole: Run): boolean {
  const denominator = rest.find(({ text }) => /\d/.test(text));
  if (denominator === undefined || riseOf(denominator, numerator) <= SCRIPT_SHIFT) return false;
  // A font's own small figures are as large as any by its size, but come with a slash of their own.
  return (
    denominator.size < (1 - SAME_SIZE) * whole.size ||
    [numerator, ...rest].some(({ text }) => text.includes('⁄'))
  );
}

/** The runs of a line, with Unicode's raised and lowered digits where they touch other digits. */
export function withNumbersApart(given: readonly Run[]): readonly Run[] {
  const isAtStake = (run: Run, at: number): boolean =>
    at > 0 && (mayFuse(given[at - 1], run) || isFraction(given[at - 1], run));
  if (!given.some(isAtStake)) return given;
  const runs = withFractions(given);
  const written = [...runs];
  const line = enclose(runs);
  const isOffLine = (run: Run): boolean => Math.abs(run.baseline - line.baseline) > SCRIPT_SHIFT * line.size;
  const isOver = (run: Run, other: Run): boolean => run.baseline < (isOffLine(run) ? line : other).baseline;
  for (let at = 1; at < runs.length; at++) {
    const [first, second] = [runs[at - 1], runs[at]];
    if (!mayFuse(first, second)) continue;
    const isSameSize = Math.abs(first.size / second.size - 1) < SAME_SIZE;
    // Of two scripts, as in SO₄²⁻, one is raised and the other lowered.
    const [isFirstScript, isSecondScript] = isSameSize
      ? [isOffLine(first), isOffLine(second) || !isOffLine(first)]
      : [first.size < second.size, second.size < first.size];
    // A sign on the line parts the numbers by itself, as in 5 cm²-7 cm².
    if (isFirstScript && (isSecondScript || /^\d/.test(second.text)))
      written[at - 1] = asScript(first, isOver(first, second));
    if (isSecondScript) written[at] = asScript(second, isOver(second, first));
  }
  return written;
}
