import { withDefaults } from '../../core/resolve-options.js';
import { printable } from '../../core/wording.js';
import { score } from '../../terminal/tables.js';
import { table } from '../../terminal/text.js';
import { explainOptions, runExplain } from '../../workflow/explain.js';
import type { Explanation, Reason } from '../../workflow/explanation/explanation.js';
import { type Command, json, jsonOption, modelOption } from '../command.js';
import { requiredInputs, requiredModel } from '../required.js';

const options = { model: modelOption, ...explainOptions, json: jsonOption };

const LONGEST_BAR = 10;

function reasonsTable(heading: string, reasons: readonly Reason[], greatest: number): string | false {
  const rows = reasons.map(({ feature, weight }) => [
    `  ${`${weight > 0 ? '+' : ''}${weight.toFixed(2)}`.padStart(6)}`,
    '█'.repeat(Math.ceil((LONGEST_BAR * Math.abs(weight)) / greatest)).padEnd(LONGEST_BAR),
    feature,
  ]);
  return reasons.length > 0 && `${printable(heading)}\n${table(rows, 3)}`;
}

function inWords({
  document,
  page,
  line,
  text,
  label,
  runnerUp,
  probabilities,
  reasons,
}: Explanation): string {
  const [own, other] = [probabilities[label], probabilities[runnerUp]];
  const head = [
    `${document}, ${page === undefined ? '' : `page ${page}, `}line ${line}:`,
    `  ${text.trim().replace(/\s/g, ' ')}`,
    `is ${label}, with probability ${score(own)}. ` +
      (other > own
        ? `${runnerUp} has ${score(other)}, but the model's decision favours ${label}.`
        : `Next comes ${runnerUp}, with ${score(other)}.`),
  ];
  const greatest = Math.abs(reasons[0]?.weight);
  const sections = [
    head.map((each) => `${printable(each)}\n`).join(''),
    reasonsTable(
      `For ${label}`,
      reasons.filter(({ weight }) => weight > 0),
      greatest,
    ),
    reasonsTable(
      `Against ${label}`,
      reasons.filter(({ weight }) => weight < 0),
      greatest,
    ),
    reasons.length > 0
      ? 'A weight is how far the log-odds of the label fall without that reason: 0.7 halves the odds.\n'
      : 'Taking away no one feature or line changes this. The label rests on several together, or on what the line lacks.\n',
  ];
  return sections.filter(Boolean).join('\n');
}

export const explain: Command = {
  usage: 'explain <input> --line N --model LOCATION [options]',
  summary: 'Show why a line got its label.',
  examples: [
    ['linetag explain article.pdf --line 42 --model species', 'List what counts for and against its label'],
    [
      'linetag explain lines.csv --document letter-7 --line 3 --model my.linetag --json',
      'Choose among the documents of one file, and print JSON',
    ],
  ],
  options,

  async run({ inputs, options: checked, context, print }) {
    const settings = withDefaults(options, checked);
    const data = requiredInputs(inputs);
    const explanation = await runExplain(await requiredModel(settings.model), data, settings, context);
    return print(settings.json ? json(explanation) : inWords(explanation));
  },
};
