import { OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { withDefaults } from '../../core/resolve-options.js';
import { counted, printable, valueText } from '../../core/wording.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { hintsTable, labelsTable, score, statsTables } from '../../terminal/tables.js';
import { table } from '../../terminal/text.js';
import { hintsOf } from '../../workflow/training/hints.js';
import { type Command, json, jsonOption, modelOption } from '../command.js';
import { requiredModel } from '../required.js';

const options = {
  model: modelOption,
  json: jsonOption,
  explain: option
    .boolean("Also print what was learned: a tree's rules, a linear model's coefficients, an rnn's CRF.")
    .or(false),
};

function sectionsOf({ classifier, card }: PipelineModel): string[] {
  const { modelType, numFeatures, labels, offsets } = classifier;
  const origin = card
    ? `, trained on ${card.data === 'table' ? 'a table' : 'documents'} by linetag ${card.version}`
    : '';
  const settings = Object.entries(card?.options ?? {}).map(([name, value]) => [name, valueText(value)]);
  const features = classifier.topFeatures().map(({ name, importance }) => [name, score(importance)]);
  const sections = [
    `${printable(`${modelType} with ${counted(numFeatures, 'feature')}${origin}`)}\n`,
    labelsTable(classifier),
    Object.values(offsets).some(Boolean) &&
      table([['Label', 'Decision offset'], ...labels.map((label) => [label, score(offsets[label])])]),
    card && table([['Option', 'Value'], ...settings], 2),
    classifier.hintStats.length > 0 && hintsTable(classifier.hintStats),
    features.length > 0 && table([['Feature', 'Importance'], ...features]),
    card?.testStats && statsTables(card.testStats, card.argmaxStats),
  ];
  return sections.filter((section) => typeof section === 'string');
}

function factsOf(model: PipelineModel): object {
  const { classifier, card } = model;
  const { modelType, labels, labelFrequencies, classWeights, offsets, numFeatures } = classifier;
  const topFeatures = classifier.topFeatures();
  const hints = classifier.hintStats.length > 0 && { hints: hintsOf(model), hintStats: classifier.hintStats };
  return {
    modelType,
    labels,
    labelFrequencies,
    classWeights,
    offsets,
    numFeatures,
    topFeatures,
    ...hints,
    ...card,
  };
}

export const inspect: Command = {
  usage: 'inspect LOCATION [--json] [--explain]',
  summary: "Show a saved model's labels, options, weights and scores.",
  examples: [
    ['linetag inspect taxonomy.linetag', 'Describe a model'],
    ['linetag inspect tree.linetag --explain', "Print a decision tree's rules"],
  ],
  options,

  async run({ inputs, options: checked, print }) {
    const settings = withDefaults(options, checked);
    if (inputs.length + Number(settings.model !== undefined) > 1) {
      throw new OptionError('more than one model is named', { remedy: 'Inspect one at a time.' });
    }
    const model = await requiredModel(settings.model ?? inputs[0]);
    const learned = settings.explain ? model.classifier.toDebugString() : undefined;
    if (settings.json) return print(json({ ...factsOf(model), learned }));
    const explanation = learned ? [`${printable(learned.trimEnd(), '\n')}\n`] : [];
    return print([...sectionsOf(model), ...explanation].join('\n'));
  },
};
