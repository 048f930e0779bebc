// Columns from within a passage: what the named groups of a pattern match in a label's text.
import { messageOf, OptionError } from '../../core/errors.js';
import { isTimeout, within } from '../../core/time-limit.js';
import { quote, quoteSome, thousands } from '../../core/wording.js';

/** A pattern whose named groups become a record's `captures`. */
export type Capture = {
  /** The label in whose text the first match is sought. */
  readonly label: string;
  /** A JavaScript regular expression, as in `(?<year>\d{4})`. */
  readonly pattern: string;
  /** Any of `i`, `m`, `s`, `u` and `v`. */
  readonly flags?: string;
  /** A record is doubtful if none of the patterns that have this matches. */
  readonly expected?: boolean;
};

const LONGEST_PATTERN = 10_000;
const MOST_PATTERNS = 1000;
/** In seconds, for all of a run's matching. A sound pattern takes a thousandth of this. */
const ALLOWANCE = { atFirst: 3, forEachText: 1e-3, forEachCharacter: 1e-6 };
const EXAMPLE = 'Write each like {"label": "Date", "pattern": "(?<year>\\\\d{4})"}.';

/** An escape, a class of characters, or the start of a named group. */
const TOKEN = /\\[^]|\[(?:\\[^]|[^\]\\])*\]|\(\?<([^=!>][^>]*)>/g;

/** Asking the engine would compile the pattern, which a short run would notice. */
function groupsOf({ pattern }: Capture): string[] {
  return Array.from(pattern.matchAll(TOKEN), ([, name]) => name).filter(Boolean);
}

function problemWith(capture: Capture): string | undefined {
  const { label, pattern, flags = '', expected = false, ...others } = capture ?? {};
  if ([label, pattern, flags].some((each) => typeof each !== 'string'))
    return 'needs a label and a pattern, both as text';
  if (typeof expected !== 'boolean') return 'needs true or false for expected';
  if (Object.keys(others).length > 0) return `has the unknown key ${quoteSome(Object.keys(others))}`;
  if (pattern.length > LONGEST_PATTERN)
    return `has a pattern of over ${thousands(LONGEST_PATTERN)} characters`;
  if (/[^imsuv]/.test(flags)) return 'has a flag other than i, m, s, u and v';
  if (/\\p\{/i.test(pattern) && !/[uv]/.test(flags)) return 'uses \\p{…}, which needs the flag u';
  try {
    new RegExp(pattern, flags);
    return groupsOf(capture).length > 0 ? undefined : 'has no named group';
  } catch (error) {
    return `is no regular expression (${messageOf(error).split(': ').at(-1)})`;
  }
}

/** Refuses patterns that cannot be used, whether a person or a model file gave them. */
export function checkCaptures(captures: readonly Capture[]): void {
  if (captures.length > MOST_PATTERNS)
    throw new OptionError(`there are more than ${thousands(MOST_PATTERNS)} captures`);
  captures.forEach((capture, at) => {
    const problem = problemWith(capture);
    if (problem)
      throw new OptionError(`capture ${at + 1}, ${quote(capture?.pattern ?? capture)}, ${problem}`, {
        remedy: EXAMPLE,
      });
  });
}

export function captureNames(captures: readonly Capture[] = []): string[] {
  return [...new Set(captures.flatMap(groupsOf))];
}

/** A model's own captures and further ones, which replace those whose names they all have. */
export function withCaptures(own: readonly Capture[] = [], given: readonly Capture[] = []): Capture[] {
  const names = captureNames(given);
  return [...given, ...own.filter((capture) => groupsOf(capture).some((name) => !names.includes(name)))];
}

type Fields = Readonly<Record<string, string>>;

export type Captured = { readonly captures: Fields; readonly lacksCapture: boolean };

/** Runs patterns within a time that grows only with their text, so that none can hang the process. */
export class Capturer {
  private readonly patterns: readonly RegExp[];
  private secondsLeft: number = ALLOWANCE.atFirst;

  constructor(private readonly captures: readonly Capture[] = []) {
    this.patterns = captures.map(({ pattern, flags }) => new RegExp(pattern, flags));
  }

  /** The captures of each record. Of several patterns with one name, the first that matches gives the value, even an empty one. */
  capturesOf(records: readonly Fields[], file: string): Captured[] {
    const { captures, patterns } = this;
    if (captures.length === 0 || records.length === 0)
      return records.map(() => ({ captures: {}, lacksCapture: false }));
    const labels = [...new Set(captures.map(({ label }) => label))];
    const textOf = (fields: Fields, label: string): string | undefined =>
      Object.hasOwn(fields, label) ? fields[label] : undefined;
    for (const fields of records)
      for (const label of labels)
        this.secondsLeft +=
          ALLOWANCE.forEachText + ALLOWANCE.forEachCharacter * (textOf(fields, label)?.length ?? 0);

    let at = 0;
    const matchesIn = (fields: Fields): Captured => {
      const found = new Map<string, string>();
      let lacksCapture = captures.some(({ expected }) => expected);
      for (at = 0; at < captures.length; at++) {
        const text = textOf(fields, captures[at].label);
        const groups = text === undefined ? undefined : patterns[at].exec(text)?.groups;
        if (groups && captures[at].expected) lacksCapture = false;
        for (const [name, value] of Object.entries(groups ?? {}))
          if (value !== undefined && !found.has(name)) found.set(name, value);
      }
      return { captures: Object.fromEntries([...found].filter(([, value]) => value !== '')), lacksCapture };
    };
    try {
      return within(Math.max(this.secondsLeft, ALLOWANCE.forEachText), () => {
        const startedAt = performance.now();
        const all = records.map(matchesIn);
        this.secondsLeft -= (performance.now() - startedAt) / 1000;
        return all;
      });
    } catch (error) {
      const why = isTimeout(error) ? 'takes too long' : `fails (${messageOf(error).split(': ').at(-1)})`;
      throw new OptionError(
        `the capture ${quote(captures[at % captures.length].pattern)} ${why} on this text`,
        {
          file,
          remedy: 'Rewrite it so that nothing repeats inside a repeat, as a+ does in (a+)+.',
        },
      );
    }
  }
}
