// Regular expressions that users give, in captures and hints.
import { messageOf, OptionError, type Place } from './errors.js';
import { isTimeout, within } from './time-limit.js';
import { thousands } from './wording.js';

const LONGEST_PATTERN = 10_000;
/** In seconds. */
const ALLOWANCE = { atFirst: 3, forEachCharacter: 1e-6 };

function causeOf(error: unknown): string {
  return messageOf(error).split(': ').at(-1)!;
}

/** Why a pattern cannot be used, as the rest of a sentence about its owner. */
export function patternProblem(pattern: string, flags: string): string | undefined {
  if (pattern.length > LONGEST_PATTERN)
    return `has a pattern of over ${thousands(LONGEST_PATTERN)} characters`;
  if (/[^imsuv]/.test(flags)) return 'has a flag other than i, m, s, u and v';
  if (/\\p\{/i.test(pattern) && !/[uv]/.test(flags)) return 'uses \\p{…}, which needs the flag u';
  try {
    new RegExp(pattern, flags);
    return undefined;
  } catch (error) {
    return `is no regular expression (${causeOf(error)})`;
  }
}

/** The pattern that was being matched, and where. */
export type Culprit = Place & { readonly name: string };

/** Gives matching a time that grows only with the text, so that no pattern can hang the process. */
export class MatchingTimer {
  private secondsLeft: number = ALLOWANCE.atFirst;

  /** @param secondsPerText A hundred times what sound patterns take, or more, since the machine may be busy. */
  constructor(private readonly secondsPerText: number) {}

  /** Runs `work`, which matches patterns against these texts. */
  run<Result>(texts: readonly string[], work: () => Result, culprit: () => Culprit): Result {
    // Time that was saved does not pile up, or a runaway late in a long run would have it all.
    this.secondsLeft = Math.min(this.secondsLeft, ALLOWANCE.atFirst);
    for (const { length } of texts)
      this.secondsLeft += this.secondsPerText + ALLOWANCE.forEachCharacter * length;
    try {
      return within(Math.max(this.secondsLeft, this.secondsPerText), () => {
        const startedAt = performance.now();
        const result = work();
        this.secondsLeft -= (performance.now() - startedAt) / 1000;
        return result;
      });
    } catch (error) {
      const { name, ...place } = culprit();
      const why = isTimeout(error) ? 'takes too long' : `fails (${causeOf(error)})`;
      throw new OptionError(`${name} ${why} on this text`, {
        ...place,
        remedy: 'Rewrite it so that nothing repeats inside a repeat, as a+ does in (a+)+.',
      });
    }
  }
}
