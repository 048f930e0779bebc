import { readFile } from 'node:fs/promises';
import parse from 'yargs-parser';
import type { Reporter } from '../core/context.js';
import { OptionError } from '../core/errors.js';
import { fileError } from '../core/file-errors.js';
import { canonicalName, kebabCase } from '../core/option-aliases.js';
import type { Option, OptionSpec } from '../core/option.js';
import { checkOptions, isRecord } from '../core/resolve-options.js';
import { closest } from '../core/wording.js';
import { decodeText } from '../formats/text/decode.js';
import type { CheckedOptions } from '../workflow/options/fit-options.js';

/** Flags that are followed by any number of paths, as a shell expands them. */
const TAKE_MANY_VALUES = ['test', 'filePaths'];
/** Flags that may be given several times, and give a list. */
const REPEATABLE = [...TAKE_MANY_VALUES, 'grid'];

export function flagsOf(spec: OptionSpec): [string, Option<unknown>][] {
  return Object.entries(spec).filter(([, { codeOnly }]) => !codeOnly);
}

/** The parser takes a lone `-` for a flag, so one that is a flag's value is joined to it, as in `--test=-`. */
function withDashesJoined(
  args: readonly string[],
  takesOne: readonly string[],
  takesMany: readonly string[],
): string[] {
  const joined: string[] = [];
  let flag: string | undefined;
  for (const arg of args) {
    const isFirstValue = joined.at(-1) === `--${flag}`;
    if (arg === '-' && flag !== undefined && (isFirstValue ? takesOne : takesMany).includes(flag)) {
      if (isFirstValue) joined.pop();
      joined.push(`--${flag}=-`);
    } else {
      if (arg.startsWith('--')) flag = arg.slice(2).split('=')[0];
      joined.push(arg);
    }
  }
  return joined;
}

/**
 * Divides a command line into inputs and flags, whose values stay text since each option reads its own.
 * This takes the parser of yargs alone: loading all of yargs, which `--help` does, would slow every start.
 */
function parseArguments(
  args: readonly string[],
  spec: OptionSpec,
): { inputs: string[]; flags: Record<string, unknown> } {
  const isKnown = (name: string): boolean => Object.hasOwn(spec, name);
  // Flags have several spellings, so those that occur are declared.
  const spellings = args.flatMap((arg) => /^--(?:no-)?([^=]+)/.exec(arg)?.[1] ?? []);
  const boolean = spellings.filter((flag) => spec[canonicalName(flag, isKnown)]?.isSwitch);
  const string = spellings.filter((flag) => !boolean.includes(flag));
  const array = spellings.filter((flag) => TAKE_MANY_VALUES.includes(canonicalName(flag, isKnown)));
  const configuration = {
    'camel-case-expansion': false,
    'dot-notation': false,
    'parse-positional-numbers': false,
  };
  const { _: inputs, ...flags } = parse(withDashesJoined(args, string, array), {
    boolean,
    string,
    array,
    configuration,
  });
  return { inputs: inputs.map(String), flags };
}

function valueOf(name: string, option: Option<unknown>, given: unknown): unknown {
  if (given === '' || (Array.isArray(given) && given.length === 0)) {
    throw new OptionError(`--${kebabCase(name)} has no value`, { remedy: `Give it ${option.expected}.` });
  }
  if (REPEATABLE.includes(name)) return [given].flat();
  const last: unknown = Array.isArray(given) ? given.at(-1) : given;
  if (Array.isArray(given) && new Set(given).size > 1) {
    throw new OptionError(`--${kebabCase(name)} is given more than once`, {
      remedy: 'Give it once; a list takes commas.',
    });
  }
  return typeof last === 'string' ? option.fromText(last) : last;
}

function unknownFlag(flag: string, names: readonly string[], command: string): OptionError {
  const flags = [...names, 'config', 'help'].map(kebabCase);
  // A flag cut short, as --model for --model-type or -o for --output.
  const likeliest = closest(flag, flags) ?? flags.find((each) => each.startsWith(flag));
  const remedy =
    likeliest === undefined ? `Run "linetag ${command} --help" for a list.` : `Did you mean --${likeliest}?`;
  return new OptionError(`${command} has no flag ${flag.length === 1 ? '-' : '--'}${flag}`, { remedy });
}

async function readFlags(
  flags: Readonly<Record<string, unknown>>,
  spec: OptionSpec,
  command: string,
  context: Reporter,
): Promise<CheckedOptions> {
  const known = new Map(flagsOf(spec));
  const given = new Map<string, unknown>();
  for (const [flag, value] of Object.entries(flags)) {
    const name = canonicalName(flag, (each) => known.has(each));
    if (!known.has(name)) throw unknownFlag(flag, [...known.keys()], command);
    // Two spellings of one flag count as that flag given twice.
    given.set(name, given.has(name) ? [given.get(name), value].flat() : value);
  }
  const values: Record<string, unknown> = {};
  for (const [name, text] of given) {
    const [flag, value] = [kebabCase(name), valueOf(name, spec[name], text)];
    values[flag] = spec[name].isJsonFile
      ? await readJsonFile(
          String(value),
          `the ${flag}`,
          context,
          (held) => checkOptions(spec, { [flag]: held }, command)[name],
        )
      : value;
  }
  return checkOptions(spec, values, command);
}

/** What `check` makes of a file's JSON. Any refusal names the file. */
async function readJsonFile<Value>(
  file: string,
  what: string,
  context: Reporter,
  check: (held: unknown) => Value,
): Promise<Value> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw fileError(error, `read ${what}`, file);
  });
  const text = await decodeText(bytes, file, context);
  try {
    return check(JSON.parse(text));
  } catch (error) {
    if (error instanceof OptionError) throw new OptionError(error.problem, { file, remedy: error.remedy });
    if (!(error instanceof SyntaxError)) throw error;
    // The parser's own message quotes the text, which may hold a password.
    const position = /position (\d+)/.exec(error.message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split('\n').length;
    const remedy =
      'Put names and texts in double quotes, double each backslash, and leave no comma before a ] or a }.';
    throw new OptionError(`${what} cannot be read as JSON`, { file, line, remedy });
  }
}

function readConfig(
  file: string,
  spec: OptionSpec,
  command: string,
  context: Reporter,
): Promise<CheckedOptions> {
  return readJsonFile(file, 'the config', context, (given) => {
    if (isRecord(given)) return checkOptions(spec, given, command);
    throw new OptionError('the config is not a JSON object', {
      remedy: 'Write it like {"epochs": 5, "labels": ["A", "B"]}.',
    });
  });
}

/** The inputs of a command line, and its checked options over those of its `--config` file. */
export async function readCommandLine(
  args: readonly string[],
  spec: OptionSpec,
  command: string,
  context: Reporter,
): Promise<{ inputs: string[]; options: CheckedOptions }> {
  const {
    inputs,
    flags: { config, ...flags },
  } = parseArguments(args, spec);
  const fromFlags = await readFlags(flags, spec, command, context);
  const files = config === undefined ? [] : [config].flat().map(String);
  const configs = await Promise.all(files.map((file) => readConfig(file, spec, command, context)));
  return { inputs, options: [...configs, fromFlags].reduce((all, each) => ({ ...all, ...each })) };
}
