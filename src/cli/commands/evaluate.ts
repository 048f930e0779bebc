import { withDefaults } from '../../core/resolve-options.js';
import { statsTables } from '../../terminal/tables.js';
import { evaluateOptions, runEvaluate } from '../../workflow/evaluate.js';
import { type Command, conclude, json, jsonOption, modelOption } from '../command.js';
import { requiredInputs, requiredModel } from '../required.js';

const options = { model: modelOption, json: jsonOption, ...evaluateOptions };

export const evaluate: Command = {
  usage: 'evaluate <inputs..> --model LOCATION [options]',
  summary: 'Score a saved model on annotated data.',
  examples: [['linetag evaluate test/ --model taxonomy.linetag --json', 'Print the scores as JSON']],
  options,

  async run(invocation) {
    const settings = withDefaults(options, invocation.options);
    const data = requiredInputs(invocation.inputs);
    const model = await requiredModel(settings.model);
    const findings = await runEvaluate(model, data, settings, invocation.context);
    const { stats, argmaxStats } = findings.assessment;
    const shown = settings.json ? json(stats) : statsTables(stats, argmaxStats);
    await conclude(invocation, shown, findings);
  },
};
