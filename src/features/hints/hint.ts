// What a person knows about a kind of document, as patterns and word lists.
import { isDeepStrictEqual } from 'node:util';
import { isBlank } from '../../core/document.js';
import { OptionError } from '../../core/errors.js';
import { labelText } from '../../core/label-text.js';
import * as option from '../../core/option.js';
import { patternProblem } from '../../core/patterns.js';
import { quote, quoteSome, shortened, thousands } from '../../core/wording.js';

/** A hint is a feature of the lines that it matches. */
export type Hint = {
  /** What reports and explanations call it. In fine-tuning, a hint replaces the model's of the same name. */
  readonly name?: string;
  /** The label that it speaks for. It is trusted from the start, and the data then decide how far. */
  readonly label?: string;
  /** Whether it marks a heading, and so also counts for the lines from there to the next heading. */
  readonly heading?: boolean;
  /** What it adds to the log-odds of its label on the lines that it matches, whatever the data say. */
  readonly trust?: number;
} & (
  | {
      /** A JavaScript regular expression, which is sought anywhere in a line. */
      readonly pattern: string;
      /** Any of `i`, `m`, `s`, `u` and `v`. */
      readonly flags?: string;
      readonly words?: undefined;
    }
  | {
      /** Whole words or phrases, in any letter case. For a heading they must be all of it, but a `*` at either end stands for more words. */
      readonly words: readonly string[];
      readonly pattern?: undefined;
      readonly flags?: undefined;
    }
);

export type NamedHint = Hint & { readonly name: string };

const MOST_HINTS = 1000;
const MOST_WORDS = 1_000_000;
const MOST_TRUST = 20;
const LONGEST_NAME = 40;
const KEYS = ['pattern', 'flags', 'words', 'name', 'label', 'heading', 'trust'];
const EXAMPLE = String.raw`Write each like {"pattern": "^\\d+\\.", "label": "Item"} or {"words": ["Dear", "Hello"]}.`;

function isText(value: unknown): boolean {
  return typeof value === 'string' && !isBlank(value);
}

function problemWith(hint: Hint): string | undefined {
  if (typeof hint !== 'object' || hint === null || Array.isArray(hint)) return 'is no object';
  const { pattern, flags = '', words, name = '-', label = '-', heading = false, trust = 0 } = hint;
  const unknown = Object.keys(hint).filter((key) => !KEYS.includes(key));
  if (unknown.length > 0) return `has the unknown key ${quoteSome(unknown)}`;
  if (![name, label].every(isText)) return 'needs text for its name and its label';
  if (typeof heading !== 'boolean') return 'needs true or false for heading';
  if (typeof trust !== 'number' || !(trust >= 0 && trust <= MOST_TRUST))
    return `needs a number from 0 to ${MOST_TRUST} for trust`;
  if ((pattern === undefined) === (words === undefined)) return 'needs either a pattern or words';
  if (words !== undefined) {
    if (flags !== '') return 'has flags, which are for patterns: words match in any letter case';
    if (!Array.isArray(words) || words.length === 0 || !words.every(isText))
      return 'needs a list of words, each as text';
    return words.length > MOST_WORDS ? `has over ${thousands(MOST_WORDS)} words` : undefined;
  }
  if (typeof pattern !== 'string' || pattern === '' || typeof flags !== 'string')
    return 'needs text for its pattern and its flags';
  // JSON reads the other escapes of a pattern as errors, but this one as a character.
  if (pattern.includes('\b')) return String.raw`has a backspace: in JSON and in strings, write \b as \\b`;
  return patternProblem(pattern, flags);
}

/** Refuses hints that cannot be used, whether a person or a model file gave them. */
export function checkHints(hints: readonly Hint[]): void {
  if (hints.length > MOST_HINTS) throw new OptionError(`there are more than ${thousands(MOST_HINTS)} hints`);
  hints.forEach((hint, at) => {
    const refuse = (problem: string, remedy: string): never => {
      const name = quote(hint?.name ?? hint?.pattern ?? hint?.words ?? hint);
      throw new OptionError(`hint ${at + 1}, ${name}, ${problem}`, { remedy });
    };
    const problem = problemWith(hint);
    if (problem) refuse(problem, EXAMPLE);
    if (hint.name !== undefined && hints.findIndex(({ name }) => name === hint.name) < at)
      refuse('has the name of an earlier one', 'Give each a name of its own.');
  });
}

export const hintsOption: option.OptionalOption<readonly Hint[]> = option.custom(
  'What you know of the lines: patterns and word lists, each perhaps with the label that it speaks for.',
  {
    expected: 'a list of { pattern } or { words }, or as a flag the JSON file that holds it',
    isJsonFile: true,
    accepts: (value) => Array.isArray(value) && (checkHints(value) ?? true),
  },
);

/** A hint without a name is called by what it matches. */
export function namedHints(hints: readonly Hint[] = []): NamedHint[] {
  const taken = new Set(hints.map(({ name }) => name));
  return hints.map((hint) => {
    const usual = shortened(hint.pattern ?? hint.words.slice(0, LONGEST_NAME).join(', '), LONGEST_NAME);
    let name = hint.name ?? usual;
    for (let count = 2; hint.name === undefined && taken.has(name); count++) name = `${usual} (${count})`;
    taken.add(name);
    return { ...hint, name, ...(hint.label !== undefined && { label: labelText(hint.label) }) };
  });
}

export function matchAlike(a: Hint, b: Hint): boolean {
  return a.pattern === b.pattern && a.flags === b.flags && isDeepStrictEqual(a.words, b.words);
}

/** A model's own hints and further ones, which replace those of the same name. */
export function withHints(own: readonly NamedHint[], given: readonly Hint[] = []): NamedHint[] {
  // Two that only start alike must not pass for one.
  const known = given.map((hint) => ({
    ...hint,
    name: hint.name ?? own.find((each) => matchAlike(each, hint))?.name,
  }));
  return namedHints([...own.filter(({ name }) => !known.some((hint) => hint.name === name)), ...known]);
}

export function hintLabels(hints: readonly Pick<Hint, 'label'>[] = []): string[] {
  return [...new Set(hints.flatMap(({ label }) => (label === undefined ? [] : labelText(label))))];
}
