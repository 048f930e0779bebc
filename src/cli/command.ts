import type { Context } from '../core/context.js';
import * as option from '../core/option.js';
import type { Narrator } from '../terminal/narrator.js';
import type { CheckedOptions } from '../workflow/options/fit-options.js';
import { locationOption } from '../workflow/options/storage-options.js';
import { writeReport } from '../workflow/report/report-file.js';
import type { Findings } from '../workflow/results.js';

export interface Invocation {
  /** The arguments that are not flags. */
  readonly inputs: readonly string[];
  /** Flags and the config file together, checked against the command's options. */
  readonly options: CheckedOptions;
  readonly context: Context;
  readonly narrator: Narrator;
  /** Writes a result to standard output. */
  readonly print: (text: string | Uint8Array) => Promise<void>;
}

export interface Command {
  /** The name, then its arguments. */
  readonly usage: string;
  readonly summary: string;
  /** Each a command line and what it does. */
  readonly examples: readonly (readonly [string, string])[];
  readonly options: option.OptionSpec;
  /** Set where the command finishes its work after Ctrl-C or SIGTERM. Others get two seconds to stop. */
  readonly stopsSlowly?: boolean;
  /** Resolves to the exit code, where that is not 0. */
  run(invocation: Invocation): Promise<number | void>;
}

/** The library is silent unless asked; a command is not. */
export const CLI_VERBOSITY = 1;

export const jsonOption = option.boolean('Print the result as JSON.').or(false);
export const modelOption = locationOption(
  'The model: a path, redis[s]://host:port/db#key, or the bundled species, paper or taxonomy.',
);

export function json(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

/** Writes any report, and prints the command's result even if that fails. */
export async function conclude(
  { options, context, narrator, print }: Invocation,
  result: string,
  findings: Findings,
): Promise<void> {
  try {
    await writeReport(options, findings, context);
  } finally {
    narrator.finish();
    await print(result);
  }
}
