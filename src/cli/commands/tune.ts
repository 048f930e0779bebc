import { tuningTable } from '../../workflow/search/tables.js';
import { runTune, tuneOptions } from '../../workflow/tune.js';
import { type Command, conclude, json, jsonOption } from '../command.js';
import { gridFlag, readGrid } from '../grid-flag.js';
import { trainingInputs } from '../required.js';
import { rescuingModel } from '../rescue.js';

const options = { json: jsonOption, ...tuneOptions, grid: gridFlag };

export const tune: Command = {
  usage: 'tune <inputs..> --grid GRID [--folds 3] [--metric macroF1] [--save LOCATION] [options]',
  summary: 'Find the best options by cross-validation, and train with them.',
  examples: [
    [
      'linetag tune annotated/ --grid weight-strategy=none,sqrt,inverse --grid hidden-size=32,64',
      'Try six settings on three folds',
    ],
    [
      'linetag tune fraud.csv --grid grid.json --metric fraud:f1 --save fraud.linetag',
      "Tune for one label's F1 and save the best",
    ],
  ],
  options,

  async run(invocation) {
    const { options: checked, context } = invocation;
    const data = trainingInputs(invocation);
    const grid = await readGrid(checked.grid, context);
    const { result, findings } = await rescuingModel(runTune(data, { ...checked, grid }, context));
    const untested = !result.tested && { testStats: null, argmaxStats: null };
    const shown = checked.json
      ? json({ ...result, model: undefined, tested: undefined, ...untested })
      : `\n${tuningTable(result)}`;
    await conclude(invocation, shown, findings);
  },
};
