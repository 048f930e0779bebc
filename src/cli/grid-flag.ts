import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Context } from '../core/context.js';
import { codeOf, OptionError } from '../core/errors.js';
import * as option from '../core/option.js';
import { isRecord } from '../core/resolve-options.js';
import { quote } from '../core/wording.js';
import { decodeText } from '../formats/text/decode.js';
import { fitOptions } from '../workflow/options/fit-options.js';
import { gridOption, tunableName } from '../workflow/search/grid-option.js';

const isText = (value: unknown): value is string => typeof value === 'string';

export const gridFlag = option.custom<unknown>(
  'The values to try: NAME=A,B (repeat it for more options), JSON, or a JSON file.',
  {
    expected: gridOption.expected,
    accepts: (value) => [value].flat().every(isText) || gridOption.accepts(value),
  },
);

function gridFromJson(text: string, file?: string): unknown {
  const grid = option.jsonFromText(text);
  if (gridOption.accepts(grid)) return grid;
  throw new OptionError('the grid is not a JSON object', {
    file,
    remedy: `It must be ${gridOption.expected}.`,
  });
}

async function gridFromText(text: string, context: Context): Promise<unknown> {
  if (/^\s*[[{]/.test(text)) return gridFromJson(text);
  const parts = /^([\w-]+)=(.*)$/s.exec(text);
  if (parts && !existsSync(text)) {
    const name = tunableName(parts[1]);
    return { [name]: parts[2].split(',').map((value) => fitOptions[name].fromText(value.trim())) };
  }
  const bytes = await readFile(text).catch((error: unknown) => {
    throw new OptionError(`the grid ${quote(text)} cannot be read as a file (${codeOf(error)})`, {
      remedy: 'Check the path, or write it like --grid max-depth=5,10.',
    });
  });
  return gridFromJson(await decodeText(bytes, text, context), text);
}

/** The one grid that all the `--grid` flags make together. One from a config file is passed on as it is. */
export async function readGrid(given: unknown, context: Context): Promise<unknown> {
  const texts = [given].flat();
  if (!texts.every(isText)) return given;
  const grids = await Promise.all(texts.map((text) => gridFromText(text, context)));
  if (grids.length === 1) return grids[0];
  if (!grids.every(isRecord))
    throw new OptionError('a list of grids cannot be joined with another --grid', {
      remedy: 'Give it alone.',
    });
  const axes = grids.flatMap((grid) => Object.entries(grid));
  const repeated = axes.find(([name], index) => axes.findIndex(([other]) => other === name) < index);
  if (repeated)
    throw new OptionError(`${repeated[0]} is given twice in the grid`, {
      remedy: 'Give its values together, with commas.',
    });
  return Object.fromEntries(axes);
}
