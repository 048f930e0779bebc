// The results of compare and tune as text. The report shows the same cells.
import { sum } from '../../core/arrays.js';
import { printable, valueText } from '../../core/wording.js';
import type { Stats } from '../../evaluation/stats.js';
import { score, statsTables } from '../../terminal/tables.js';
import { duration, table } from '../../terminal/text.js';
import type { CheckedOptions } from '../options/fit-options.js';
import type { ComparedRun, CompareResult, TuneResult } from '../results.js';

function signed(change: number): string {
  const size = score(Math.abs(change));
  return `${change < 0 && Number(size) > 0 ? '-' : '+'}${size}`;
}

/** The mean over the labels that macro F1 counts: those in the truth or in the predictions. */
function macro({ labels, perClass, confusion }: Stats, measure: 'precision' | 'recall'): number {
  const occurring = labels.filter(
    (label, i) => perClass[label].support > 0 || confusion.some((row) => row[i] > 0),
  );
  return sum(occurring.map((label) => perClass[label][measure])) / occurring.length;
}

export const COMPARISON_HEADER: readonly string[] = [
  'Model',
  'Weights',
  'Label',
  'Precision',
  'Recall',
  'F1',
  'Gain',
  'F1 by argmax',
  'Time',
];

/** A run's macro averages, then a row for each label. */
export function comparisonRows(run: ComparedRun, all: readonly ComparedRun[]): string[][] {
  const { modelType, weightStrategy, testStats: stats, argmaxStats: argmax, seconds } = run;
  const unweighted = all.find((other) => other.modelType === modelType) ?? run;
  const cells = (precision: number, recall: number, f1Of: (stats: Stats) => number): string[] => [
    ...[precision, recall, f1Of(stats)].map(score),
    run === unweighted ? '' : signed(f1Of(stats) - f1Of(unweighted.testStats)),
    score(f1Of(argmax)),
  ];
  const overall = cells(macro(stats, 'precision'), macro(stats, 'recall'), ({ macroF1 }) => macroF1);
  const perLabel = stats.labels.map((label) => {
    const { precision, recall } = stats.perClass[label];
    return ['', '', label, ...cells(precision, recall, ({ perClass }) => perClass[label].f1), ''];
  });
  return [[modelType, weightStrategy, 'Macro average', ...overall, duration(seconds)], ...perLabel];
}

export function comparisonVerdict({ best, metric }: CompareResult): string {
  return (
    `${best.modelType} with ${best.weightStrategy === 'none' ? 'no weights' : best.weightStrategy} has the best ${metric}. ` +
    'The test data chose it, so its score is slightly optimistic.'
  );
}

/** One column for model, weights and label, so that the table fits 80 columns. */
function narrowed([model, weights, label, ...scores]: readonly string[]): string[] {
  return [model === '' ? `  ${label}` : `${model}, ${weights}`, ...scores];
}

export function comparisonTable(result: CompareResult): string {
  const rows = result.results.flatMap((run) => [[], ...comparisonRows(run, result.results).map(narrowed)]);
  const legend =
    "A model's own row has the macro averages.\nGain is the change in F1 from the same model without weights.";
  return `${table([narrowed(COMPARISON_HEADER), ...rows])}\n${legend}\n${printable(comparisonVerdict(result))}\n`;
}

/** A header, then a row for each setting. The first `nameCount` columns are options. */
export function tuningRows({ results, metric, folds }: TuneResult): { rows: string[][]; nameCount: number } {
  const names = [...new Set(results.flatMap(({ options }) => Object.keys(options)))];
  const ifFolded = (cell: string): string[] => (folds > 1 ? [cell] : []);
  const rows = results.map(({ options, score: mean, deviation, seconds }) => [
    ...names.map((name) => valueText((options as CheckedOptions)[name])),
    score(mean),
    ...ifFolded(score(deviation)),
    duration(seconds),
  ]);
  return { rows: [[...names, metric, ...ifFolded('Deviation'), 'Time'], ...rows], nameCount: names.length };
}

/** Such as `maxDepth=5 weightStrategy=sqrt`. */
export function describeOptions(options: CheckedOptions): string {
  return Object.entries(options)
    .map(([name, value]) => `${name}=${valueText(value)}`)
    .join(' ');
}

export function tuningVerdict({ best, metric, folds }: TuneResult): string {
  const where = folds > 1 ? `over ${folds} folds` : 'on the validation split';
  return `The best ${metric} ${where} comes with ${describeOptions(best) || 'the defaults'}.`;
}

/** Every setting's score, then the test scores of the best. */
export function tuningTable(result: TuneResult): string {
  const { rows, nameCount } = tuningRows(result);
  const tested = result.tested
    ? ` On the test data it scores:\n\n${statsTables(result.testStats, result.argmaxStats)}`
    : '\n';
  return `${table(rows, nameCount)}\n${printable(tuningVerdict(result))}${tested}`;
}
