#!/usr/bin/env node
import { OptionError } from '../core/errors.js';
import { packageVersion } from '../core/package-files.js';
import { quote, suggest } from '../core/wording.js';
import { COMMANDS } from './registry.js';
import { reportFailure, runCommand } from './run-command.js';
import { writeToStdout } from './stdout.js';

const HELP_FLAGS = ['--help', '-h'];

async function main([first, ...rest]: readonly string[]): Promise<number> {
  const name = first === 'help' || HELP_FLAGS.includes(first) ? (rest[0] as string | undefined) : first;
  if (first === '--version' || first === '-v') return writeToStdout(`${packageVersion()}\n`).then(() => 0);
  if (name === undefined) {
    const overview = await (await import('./help.js')).overview();
    if (first !== undefined) return writeToStdout(overview).then(() => 0);
    process.stderr.write(overview);
    return 2;
  }
  const command = await COMMANDS.get(name)?.();
  if (command === undefined) {
    const isFlag = name.startsWith('-');
    const problem = isFlag ? 'the command must come before any flag' : `there is no command ${quote(name)}`;
    throw new OptionError(problem, { remedy: suggest(isFlag ? '' : name, [...COMMANDS.keys()]) });
  }
  if (name === first && !rest.some((arg) => HELP_FLAGS.includes(arg))) return runCommand(name, command, rest);
  await writeToStdout(await (await import('./help.js')).helpFor(command));
  return 0;
}

// Each write hears of its own failure, and a closed stderr is no reason to stop.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
process.exitCode = await main(process.argv.slice(2)).catch(reportFailure);
