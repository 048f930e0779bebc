import { OptionError } from '../../core/errors.js';
import { canonicalName } from '../../core/option-aliases.js';
import * as option from '../../core/option.js';
import { checkOptions, isRecord } from '../../core/resolve-options.js';
import { quote, suggest, thousands } from '../../core/wording.js';
import { gridOf } from '../../evaluation/grid.js';
import { readOptions } from '../../formats/read.js';
import { labelOptions } from '../../labels/label-index.js';
import { type CheckedOptions, fitOptions } from '../options/fit-options.js';
import { shapesModel, type StudyOptions } from './study.js';

/** For each option, the values to try. `null` tries leaving it out. */
export type Grid = {
  readonly [Name in Exclude<keyof StudyOptions, 'metric'>]?: readonly (StudyOptions[Name] | null)[];
};

const MOST_SETTINGS = 10_000;
const EXAMPLE = '{"weightStrategy": ["none", "sqrt"], "maxDepth": [5, 10]}';

export const gridOption = option.custom<Grid | readonly Grid[]>('For each option, the values to try.', {
  expected: `options with a list of values each, such as ${EXAMPLE}, or a list of such grids`,
  accepts: (value) => [value].flat().every(isRecord),
});

/** The name of an option that a grid may vary, however it is spelled. */
export function tunableName(spelling: string): string {
  const name = canonicalName(spelling, (each) => Object.hasOwn(fitOptions, each));
  const isTunable = (each: string): boolean =>
    shapesModel(each) && !Object.hasOwn({ ...readOptions, ...labelOptions }, each);
  if (isTunable(name)) return name;
  if (!Object.hasOwn(fitOptions, name)) {
    throw new OptionError(`the grid names ${quote(spelling)}, which is no option`, {
      remedy: suggest(spelling, Object.keys(fitOptions).filter(isTunable)),
    });
  }
  const reason = shapesModel(name)
    ? 'scores on different data or labels cannot be compared'
    : 'it does not shape the model';
  throw new OptionError(`${name} cannot be tuned, since ${reason}`, { remedy: 'Give it outside the grid.' });
}

function axesOf(grid: Grid, fixed: CheckedOptions): [name: string, value: unknown][][] {
  const seen = new Set<string>();
  return Object.entries(grid).map(([spelling, values]: [string, unknown]) => {
    const name = tunableName(spelling);
    if (seen.has(name) || fixed[name] !== undefined) {
      const problem = `${name} is given ${seen.has(name) ? 'twice in the grid' : 'both in the grid and outside it'}`;
      throw new OptionError(problem, { remedy: 'Remove one of them.' });
    }
    seen.add(name);
    if (!Array.isArray(values) || values.length === 0) {
      throw new OptionError(`the grid gives ${spelling} ${quote(values)}`, {
        remedy: 'Give a list of values to try.',
      });
    }
    return values.map((value: unknown) => [
      name,
      checkOptions(fitOptions, { [name]: value }, 'the grid')[name],
    ]);
  });
}

/** Every setting in the grids, each value checked. */
export function variationsOf(
  grid: Grid | readonly Grid[] | undefined,
  fixed: CheckedOptions,
): CheckedOptions[] {
  const grids = [grid ?? []].flat().map((each) => axesOf(each, fixed));
  if (grids.every((axes) => axes.length === 0)) {
    throw new OptionError('there is no grid of values to try', { remedy: `Give a grid such as ${EXAMPLE}.` });
  }
  const size = grids.reduce(
    (total, axes) => total + axes.reduce((product, { length }) => product * length, 1),
    0,
  );
  if (size > MOST_SETTINGS) {
    throw new OptionError(`the grid has ${thousands(size)} settings`, {
      remedy: `Try at most ${thousands(MOST_SETTINGS)} at a time.`,
    });
  }
  if (fixed.classWeights && grids.flat(2).some(([name]) => name === 'weightStrategy')) {
    throw new OptionError('classWeights would win over every weightStrategy in the grid', {
      remedy: 'Remove one of them.',
    });
  }
  return grids.flatMap((axes) => gridOf(axes).map((entries) => Object.fromEntries(entries)));
}
