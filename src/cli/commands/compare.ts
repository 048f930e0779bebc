import { compareOptions, runCompare } from '../../workflow/compare.js';
import { comparisonTable } from '../../workflow/search/tables.js';
import { type Command, conclude, json, jsonOption } from '../command.js';
import { trainingInputs } from '../required.js';
import { rescuingModel } from '../rescue.js';

const options = { json: jsonOption, ...compareOptions };

export const compare: Command = {
  usage: 'compare <inputs..> [--model-types A,B] [--weight-strategies A,B] [options]',
  summary: 'Score several models and weight strategies on one test split.',
  examples: [
    [
      'linetag compare annotated/ --model-types logistic,rnn --weight-strategies sqrt,inverse',
      'See what weights gain each of two models',
    ],
    [
      'linetag compare fraud.csv --label-column Class --save best.linetag',
      'Try every model on a table and keep the best',
    ],
  ],
  options,

  async run(invocation) {
    const { options: checked, context } = invocation;
    const data = trainingInputs(invocation);
    const { result, findings } = await rescuingModel(runCompare(data, checked, context));
    const shown = checked.json ? json({ ...result, model: undefined }) : `\n${comparisonTable(result)}`;
    await conclude(invocation, shown, findings);
  },
};
