// Columns from within a passage: what the named groups of a pattern match in a label's text.
import { OptionError } from '../../core/errors.js';
import { MatchingTimer, patternProblem } from '../../core/patterns.js';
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

const MOST_PATTERNS = 1000;
const SECONDS_PER_TEXT = 1e-3;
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
  return patternProblem(pattern, flags) ?? (groupsOf(capture).length > 0 ? undefined : 'has no named group');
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

export class Capturer {
  private readonly patterns: readonly RegExp[];
  private readonly timer: MatchingTimer = new MatchingTimer(SECONDS_PER_TEXT);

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
    return this.timer.run(
      records.flatMap((fields) => labels.map((label) => textOf(fields, label) ?? '')),
      () => records.map(matchesIn),
      () => ({ name: `the capture ${quote(captures[at % captures.length].pattern)}`, file }),
    );
  }
}
