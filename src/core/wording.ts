const LONGEST_QUOTE = 60;
/** A URL, or a Redis URL with a slip in its `://`, up to its last `@`: a password may hold any character. */
const CREDENTIALS = /(:\/\/|rediss?(?::\/*|\/\/))([^:@/]{0,200}:)?.{0,1000}@/gi;

/** Hides the password of a Redis URL that was given where something else belongs. */
export function withoutPasswords(text: string): string {
  return text.replace(CREDENTIALS, '$1$2***@');
}

export function shortened(text: string, longest: number): string {
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}

/** A user's value as it stands in a message: quoted, escaped and short. */
export function quote(value: unknown): string {
  const isJson = typeof value === 'string' || typeof value === 'object';
  let text: string;
  try {
    text = isJson ? JSON.stringify(value) : ((value as number | undefined)?.toString() ?? 'undefined');
  } catch {
    text = 'an object';
  }
  return shortened(withoutPasswords(text), LONGEST_QUOTE);
}

/** An option's value as a person reads it. */
export function valueText(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

/** The first few values, quoted. */
export function quoteSome(values: readonly unknown[], most: number = 12): string {
  const rest = values.length > most ? ` and ${values.length - most} more` : '';
  return values.slice(0, most).map(quote).join(', ') + rest;
}

/** `1234567` as `1,234,567`. Intl is slow to start, which a short run would notice. */
export function thousands(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 line`, `1,200 lines`. */
export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${thousands(count)} ${count === 1 ? noun : plural}`;
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      const substituted = previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      current[j] = Math.min(substituted, previous[j] + 1, current[j - 1] + 1);
    }
    previous = current;
  }
  return previous[b.length];
}

/** The candidate that `word` is most likely a slip for, if any is close. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  const bare = (text: string): string => text.slice(0, LONGEST_QUOTE).toLowerCase().replace(/[-_ ]/g, '');
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const distance = editDistance(bare(word), bare(candidate));
    if (distance < Math.min(bestDistance, candidate.length)) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** A remedy for an unknown name: the likeliest candidate, or else the candidates. */
export function suggest(word: string, candidates: readonly string[]): string {
  const likeliest = closest(word, candidates);
  return likeliest === undefined
    ? `Choose from ${quoteSome(candidates)}.`
    : `Did you mean ${quote(likeliest)}?`;
}

const SOFT_HYPHEN = '\u00ad';
/** Words are broken between letters. Beside a number, as in "8-10" or "(7-)8", a soft hyphen stands for a printed one. */
const PRINTED_SOFT_HYPHEN = /(?<=\p{N}[\s)\]]{0,2})\u00ad(?![-‐–])|(?<![-‐–])\u00ad(?=[\s([]{0,2}\p{N})/gu;

/** Text with a hyphen for each soft hyphen that would otherwise vanish, and change a number. */
export function withPrintedHyphens(text: string): string {
  return text.includes(SOFT_HYPHEN) ? text.replace(PRINTED_SOFT_HYPHEN, '-') : text;
}

/** Control characters, and the marks that reverse the direction of text. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Users' text with nothing in it that a terminal would obey or hide, apart from the characters in `allowed`. */
export function printable(text: string, allowed: string = ''): string {
  return withPrintedHyphens(text).replace(UNPRINTABLE, (character) =>
    allowed.includes(character) ? character : escape(character),
  );
}
