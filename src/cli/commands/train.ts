import { resultOf, resultTables, runFit } from '../../workflow/fit.js';
import { checkFitOptions, fitOptions } from '../../workflow/options/fit-options.js';
import { type Command, conclude, json, jsonOption } from '../command.js';
import { trainingInputs } from '../required.js';
import { rescuingModel } from '../rescue.js';

const options = { json: jsonOption, ...fitOptions };

export const train: Command = {
  usage: 'train <inputs..> [--test <inputs..> | --test-size 0.2] [--save LOCATION] [options]',
  summary: 'Train a model on annotated documents or a table, and score it.',
  examples: [
    [
      'linetag train annotated/ --labels Nomenclature,Description --save taxonomy.linetag',
      'Keep two labels and fold the rest into Misc',
    ],
    [
      "linetag train 'train/*.ann' --test test/ --weight-strategy inverse --json",
      'Choose the test files and the weights',
    ],
    [
      'linetag train fraud.csv --label-column Class --save redis://localhost:6379#fraud',
      'Train on a table and save to Redis',
    ],
  ],
  options,

  async run(invocation) {
    const { options: given, context } = invocation;
    const checked = checkFitOptions(given, 'train', options);
    const data = trainingInputs(invocation);
    const findings = await rescuingModel(runFit(data, checked, context));
    const result = resultOf(findings.model);
    const { labelFrequencies, classWeights, hintStats, tested, testStats, argmaxStats } = result;
    const scores = tested ? { testStats, argmaxStats } : { testStats: null, argmaxStats: null };
    const shown = checked.json
      ? json({ labelFrequencies, classWeights, ...(hintStats.length > 0 && { hintStats }), ...scores })
      : resultTables(result);
    await conclude(invocation, shown, findings);
  },
};
