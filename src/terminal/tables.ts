import { sum } from '../core/arrays.js';
import type { LabelsEvent } from '../core/context.js';
import { thousands } from '../core/wording.js';
import type { Stats } from '../evaluation/stats.js';
import type { HintStats } from '../pipeline/classifier/trust.js';
import { table } from './text.js';

/** With more labels than this, the confusion matrix numbers its columns rather than naming them. */
const MOST_NAMED_COLUMNS = 6;

export function score(value: number | undefined): string {
  return value?.toFixed(3) ?? '';
}

/** For a newcomer. Only the scores of documents have passages. */
export function meaningOfScores({ passages }: Stats): string {
  const units = passages ? 'lines' : 'rows';
  return (
    `Precision is the share of a label's predictions that are right, recall the share of its ${units} that are found, ` +
    `F1 balances the two, and macro F1 is the labels' mean F1: 1 is best, and only ${units} not trained on are a fair test.`
  );
}

/** The training data's labels with their counts, shares and weights. */
export function labelsTable({ labelFrequencies, classWeights }: Omit<LabelsEvent, 'type'>): string {
  const total = sum(Object.values(labelFrequencies));
  // An object lists keys such as `0` and `1` in rising order, however they were put in.
  const commonestFirst = Object.entries(labelFrequencies).sort(([, a], [, b]) => b - a);
  const rows = commonestFirst.map(([label, count]) => [
    label,
    thousands(count),
    `${((100 * count) / total).toFixed(1)}%`,
    classWeights[label].toFixed(4),
  ]);
  return table([['Label', 'Count', 'Share', 'Weight'], ...rows, ['Total', thousands(total), '100.0%']]);
}

/** The cells of a table of hints, with its header. */
export function hintRows(hints: readonly HintStats[]): string[][] {
  const rows = hints.map(({ name, label = '', isReach, matched, right, commonestLabel = '', trust }) => [
    isReach ? `${name} (the lines under it)` : name,
    label,
    commonestLabel,
    thousands(matched),
    right === undefined ? '' : thousands(right),
    trust?.toFixed(1) ?? '',
  ]);
  return [['Hint', 'Label', 'Mostly on', 'Matched', 'Right', 'Trust'], ...rows];
}

/** How often each hint matched a training line, and how often it was right. Empty without hints. */
export function hintsTable(hints: readonly HintStats[]): string {
  return hints.length > 0 ? table(hintRows(hints), 3) : '';
}

function perClassTable(stats: Stats, argmax: Stats | undefined): string {
  const rows = stats.labels.map((label) => {
    const { precision, recall, f1, averagePrecision, support } = stats.perClass[label];
    return [
      label,
      ...[precision, recall, f1, averagePrecision].map(score),
      thousands(support),
      score(argmax?.perClass[label].f1),
    ];
  });
  return table([
    ['Label', 'Precision', 'Recall', 'F1', 'Avg precision', 'Support', argmax ? 'F1 by argmax' : ''],
    ...rows,
  ]);
}

function passagesTable({ labels, passages }: Stats): string | undefined {
  if (passages === undefined) return undefined;
  const rows = labels.map((label) => {
    const { precision, recall, f1, support } = passages.perClass[label];
    return [label, ...[precision, recall, f1].map(score), thousands(support)];
  });
  return table([['Whole passages', 'Precision', 'Recall', 'F1', 'Support'], ...rows]);
}

function summaryTable(stats: Stats, argmax: Stats | undefined): string {
  const measures = { 'Macro F1': 'macroF1', 'Weighted F1': 'weightedF1', Accuracy: 'accuracy' } as const;
  const decided = Object.entries(measures).map(([name, key]) => [
    name,
    score(stats[key]),
    argmax ? `(${score(argmax[key])} by argmax)` : '',
  ]);
  const others = Object.entries({
    'Passage macro F1': stats.passages?.macroF1,
    'Log loss': stats.logLoss,
    'Area under ROC': stats.areaUnderROC,
    'Area under PR': stats.areaUnderPR,
  });
  return table([
    ...decided,
    ...others.filter(([, value]) => value !== undefined).map(([name, value]) => [name, score(value)]),
  ]);
}

function confusionTable({ labels, confusion }: Stats): string {
  const numbered = labels.length > MOST_NAMED_COLUMNS;
  const rows = labels.map((label, i) => [
    numbered ? `${i + 1} ${label}` : label,
    ...confusion[i].map(thousands),
  ]);
  return table([
    ['True \\ predicted', ...labels.map((label, i) => (numbered ? String(i + 1) : label))],
    ...rows,
  ]);
}

/** Scores of lines and passages by label, overall scores and the confusion matrix; beside them, what a plain argmax would score. */
export function statsTables(stats: Stats, argmax?: Stats): string {
  return [
    perClassTable(stats, argmax),
    passagesTable(stats),
    summaryTable(stats, argmax),
    confusionTable(stats),
    `${meaningOfScores(stats)}\n`,
  ]
    .filter(Boolean)
    .join('\n');
}
