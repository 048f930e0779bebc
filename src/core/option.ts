// Options are declared as data, so one declaration gives the type, the check, the flag and the help.
// A schema library would do the checking too, but importing one would slow every start.

export interface Option<Value> {
  /** One sentence for `--help` and the docs. */
  readonly describe: string;
  /** Completes "must be …". */
  readonly expected: string;
  readonly default: Value;
  /** In words: what applies where there is no fixed `default`. */
  readonly chosen?: string;
  /** Set for an option whose flag takes no value. */
  readonly isSwitch?: boolean;
  /** Set for an option that only a program can pass, such as a function. It has no flag. */
  readonly codeOnly?: boolean;
  /** Set for an option whose flag names a file, which holds the value as JSON. */
  readonly isJsonFile?: boolean;
  /** It may throw an `OptionError` that says more than `expected` does. */
  accepts(value: unknown): boolean;
  /** Reads a flag's text. Text that makes no sense is returned as it is, for `accepts` to refuse. */
  fromText(text: string): unknown;
}

export type OptionSpec = Readonly<Record<string, Option<unknown>>>;

/** The checked values of a spec, defaults filled in. */
export type Settings<Spec extends OptionSpec> = { readonly [Name in keyof Spec]: Spec[Name]['default'] };

/** What a caller passes for a spec. */
export type Given<Spec extends OptionSpec> = Partial<Settings<Spec>>;

/** An option that is undefined until given. `.or(value)` gives it a default. */
export interface OptionalOption<Value> extends Option<Value | undefined> {
  or(value: Value): Option<Value>;
  orChosen(chosen: string): OptionalOption<Value>;
}

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
}

type Rule = Pick<
  Option<unknown>,
  'expected' | 'accepts' | 'isSwitch' | 'codeOnly' | 'isJsonFile' | 'chosen'
> &
  Partial<Pick<Option<unknown>, 'fromText'>>;

/** An option of any other kind. */
export function custom<Value>(describe: string, rule: Rule): OptionalOption<Value> {
  const base = { describe, fromText: (text: string): unknown => text, ...rule };
  const orChosen = (chosen: string): OptionalOption<Value> => custom(describe, { ...rule, chosen });
  return { ...base, default: undefined, or: (value) => ({ ...base, default: value }), orChosen };
}

/** An option that has no flag. */
export function inCode<Value>(describe: string, rule: Rule): OptionalOption<Value> {
  return custom(describe, { ...rule, codeOnly: true });
}

export function callback<Argument>(describe: string): OptionalOption<(argument: Argument) => void> {
  return inCode(describe, { expected: 'a function', accepts: (value) => typeof value === 'function' });
}

/** A flag's text as JSON. Text that is not JSON is returned as it is, for the option to refuse. */
export function jsonFromText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** A flag's text as a number, or else as it is. */
export function numberFromText(text: string): unknown {
  return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
}

function bounded(
  noun: string,
  isKind: (value: unknown) => boolean,
  { min, max, above, below }: Bounds,
): Rule {
  const limits = Object.entries({ 'at least': min, above, 'at most': max, below })
    .filter(([, limit]) => limit !== undefined)
    .map(([relation, limit]) => `${relation} ${limit}`);
  const within = (value: number): boolean =>
    value >= (min ?? -Infinity) &&
    value > (above ?? -Infinity) &&
    value <= (max ?? Infinity) &&
    value < (below ?? Infinity);
  return {
    expected: limits.length === 0 ? noun : `${noun} that is ${limits.join(' and ')}`,
    accepts: (value) => isKind(value) && within(value as number),
    fromText: numberFromText,
  };
}

export function number(describe: string, bounds: Bounds = {}): OptionalOption<number> {
  return custom(describe, bounded('a number', Number.isFinite, bounds));
}

export function integer(describe: string, bounds: Bounds = {}): OptionalOption<number> {
  return custom(describe, bounded('a whole number', Number.isSafeInteger, bounds));
}

export function boolean(describe: string): OptionalOption<boolean> {
  return custom(describe, {
    expected: 'true or false',
    isSwitch: true,
    accepts: (value) => typeof value === 'boolean',
    fromText: (text) => (text === 'true' ? true : text === 'false' ? false : text),
  });
}

export function string(describe: string): OptionalOption<string> {
  return custom(describe, {
    expected: 'some text',
    accepts: (value) => typeof value === 'string' && value !== '',
  });
}

export function choice<const Choice extends string>(
  describe: string,
  choices: readonly Choice[],
): OptionalOption<Choice> {
  return custom(describe, {
    expected: `one of ${choices.join(', ')}`,
    accepts: (value) => choices.includes(value as Choice),
  });
}

/** A list that is not empty; as a flag, items with commas between them. */
export function list<Item>(
  describe: string,
  item: Option<Item | undefined>,
): OptionalOption<readonly Item[]> {
  return custom(describe, {
    expected: `a list in which each item is ${item.expected}`,
    accepts: (value) => Array.isArray(value) && value.length > 0 && value.every((each) => item.accepts(each)),
    fromText: (text) => text.split(',').map((each) => item.fromText(each.trim())),
  });
}
