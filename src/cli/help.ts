import yargs, { type Argv } from 'yargs';
import { queueOptions } from '../cluster/options.js';
import { kebabCase } from '../core/option-aliases.js';
import type { Option, OptionSpec } from '../core/option.js';
import { valueText } from '../core/wording.js';
import { FEATURE_SETS } from '../features/registry.js';
import { readOptions } from '../formats/read.js';
import { learningOptions } from '../pipeline/classifier/classifier.js';
import { OWNED_OPTIONS, ownersOf } from '../workflow/options/fit-options.js';
import { workflowRunOptions } from '../workflow/options/run.js';
import { skolStorageOptions } from '../workflow/options/storage-options.js';
import { columnOptions } from '../workflow/training/column-kinds.js';
import { CLI_VERBOSITY, type Command } from './command.js';
import { flagsOf } from './flags.js';
import { COMMANDS } from './registry.js';

const GROUPS: readonly (readonly [string, OptionSpec])[] = [
  ['Reading:', { ...readOptions, ...columnOptions }],
  ['Labels, weights and decisions:', learningOptions],
  ['Features:', { ...FEATURE_SETS.layout.options, ...FEATURE_SETS.skol.options }],
  ['Running:', { ...workflowRunOptions, ...queueOptions }],
];

/** The heading that `--help` lists a flag under. */
function groupOf(name: string): string {
  return (
    GROUPS.find(([, spec]) => Object.hasOwn(spec, name))?.[0] ??
    (ownersOf(name).length > 0 ? 'Models:' : 'Main options:')
  );
}

/** SKOL's spellings work, but `--help` teaches only ours. */
function isHidden(name: string): boolean {
  return Object.hasOwn(skolStorageOptions, name) || name === 'filePaths' || name === 'inputSource';
}

function describeFlag(
  name: string,
  { describe, expected, default: usual, chosen, isSwitch }: Option<unknown>,
): string {
  const owners = ownersOf(name);
  const isCommonDefault = owners.every((owner) => OWNED_OPTIONS.get(owner)?.[name].default === usual);
  return [
    describe,
    expected.startsWith('one of') && `It is ${expected}.`,
    owners.length > 0 && `For ${owners.join(', ')}.`,
    chosen && isCommonDefault && `Default: ${chosen}.`,
    isSwitch
      ? usual !== false && `--no-${kebabCase(name)} turns it off.`
      : usual !== undefined && isCommonDefault && `Default: ${[usual].flat().map(valueText).join(',')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function page(usage: string): Argv {
  const width = Math.min(process.stdout.columns || 110, 130);
  return yargs([])
    .scriptName('linetag')
    .usage(usage)
    .detectLocale(false)
    .wrap(width)
    .help(false)
    .version(false);
}

function examplesText(examples: Command['examples']): string {
  return `Examples:\n${examples.map(([line, effect]) => `  # ${effect}\n  ${line}\n`).join('\n')}`;
}

/** What `linetag --help` prints. */
export async function overview(): Promise<string> {
  const help = page(
    'Labels every line of a document, or row of a table, when the labels that matter are rare.',
  );
  for (const [name, load] of COMMANDS) help.command(name, (await load()).summary);
  const examples = examplesText([
    [
      'linetag extract article.pdf --model species --output species.csv',
      'Get a record for each species, with a model that ships with linetag',
    ],
    ['linetag predict article.txt --model taxonomy', 'Label each line of an article'],
    ['linetag review articles/ --output annotated/ --model species', 'Correct its labels in a browser'],
    ['linetag train annotated/ --save my.linetag', 'Train a model of your own'],
    ['linetag train --help', "See a command's options"],
  ]);
  return `${await help.getHelp()}\n\n${examples}`;
}

/** What `linetag <command> --help` prints. */
export async function helpFor({ usage, summary, examples, options }: Command): Promise<string> {
  const help = page(`${summary}\n\nlinetag ${usage}`);
  for (const [name, option] of flagsOf(options)) {
    if (!isHidden(name))
      help.option(kebabCase(name), {
        describe: describeFlag(name, name === 'verbosity' ? { ...option, default: CLI_VERBOSITY } : option),
        group: groupOf(name),
      });
  }
  help.option('config', { describe: 'A JSON file of options. Flags win over it.', group: groupOf('config') });
  return `${await help.getHelp()}\n\n${examplesText(examples)}`;
}
