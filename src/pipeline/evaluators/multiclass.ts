import { sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import { labelText } from '../../core/label-text.js';
import * as option from '../../core/option.js';
import { denseRow } from '../../core/sparse-matrix.js';
import { quote, suggest } from '../../core/wording.js';
import { computeStats, type Predictions, type Stats } from '../../evaluation/stats.js';
import { byFallingFrequency, labelTexts, indicesAmong } from '../../labels/label-index.js';
import { labelNamesOf, weightsOf } from '../classifier/columns.js';
import { checkLabelled, evaluatorOptions, ParamEvaluator } from './evaluator.js';

type ByLabel = (stats: Stats, label: number, beta: number) => number;

const precision: ByLabel = ({ perClass, labels }, label) => perClass[labels[label]].precision;
const recall: ByLabel = ({ perClass, labels }, label) => perClass[labels[label]].recall;

const fMeasure: ByLabel = (stats, label, beta) => {
  const [p, r] = [precision(stats, label, beta), recall(stats, label, beta)];
  return p + r === 0 ? 0 : ((1 + beta ** 2) * p * r) / (beta ** 2 * p + r);
};

const falsePositiveRate: ByLabel = ({ confusion }, label) => {
  const others = confusion.filter((_, truth) => truth !== label);
  return sum(others.map((row) => row[label])) / sum(others.map(sum)) || 0;
};

function weighted(metric: ByLabel): ByLabel {
  return (stats, _, beta) => {
    const supports = stats.confusion.map(sum);
    return sum(supports.map((support, label) => support * metric(stats, label, beta))) / sum(supports);
  };
}

const METRICS = {
  f1: (stats) => stats.weightedF1,
  macroF1: (stats) => stats.macroF1,
  accuracy: (stats) => stats.accuracy,
  weightedPrecision: (stats) => stats.weightedPrecision,
  weightedRecall: (stats) => stats.weightedRecall,
  weightedTruePositiveRate: (stats) => stats.weightedRecall,
  weightedFalsePositiveRate: weighted(falsePositiveRate),
  weightedFMeasure: weighted(fMeasure),
  precisionByLabel: precision,
  recallByLabel: recall,
  truePositiveRateByLabel: recall,
  falsePositiveRateByLabel: falsePositiveRate,
  fMeasureByLabel: fMeasure,
  logLoss: (stats) => stats.logLoss,
  hammingLoss: (stats) => 1 - stats.accuracy,
} satisfies Record<string, ByLabel>;

const options = {
  ...evaluatorOptions,
  predictionCol: option.string('The column of predicted labels.').or('prediction'),
  probabilityCol: option.string('The column of probabilities, for logLoss.').or('probability'),
  metricName: option
    .choice('What to compute; f1 is weighted by support.', Object.keys(METRICS) as (keyof typeof METRICS)[])
    .or('f1'),
  metricLabel: option
    .custom<number | string>('The class number or the label that a metric by label is about.', {
      expected: 'a class number or a label',
      accepts: (value) => typeof value === 'string' || Number.isFinite(value),
    })
    .or(0),
  beta: option
    .number('How many times as much recall counts as precision in an F-measure.', { above: 0 })
    .or(1),
  eps: option
    .number('How near to 0 or 1 a probability may count in logLoss.', { above: 0, below: 0.5 })
    .or(1e-15),
};

type Params = option.Settings<typeof options>;

/** Class numbers are compared as they are, unless the other column holds names. */
function areNumbered(frame: Frame, { labelCol, predictionCol }: Params): boolean {
  return [labelCol, predictionCol].every((name) => frame.column(name, 'number', 'string').type === 'number');
}

function predictionsIn(frame: Frame, params: Params): Predictions {
  const { labelCol, predictionCol, probabilityCol, weightCol, metricName } = params;
  const numbered = areNumbered(frame, params);
  const [truth, predicted] = [labelCol, predictionCol].map((name) =>
    numbered ? labelTexts(frame.column(name, 'number')) : labelNamesOf(frame, name),
  );
  checkLabelled(truth, labelCol);
  const unpredicted = predicted.findIndex((label, row) => label === null && truth[row] !== null);
  if (unpredicted >= 0) {
    throw new LinetagError(`the prediction in ${quote(predictionCol)} is missing`, {
      ...frame.locate(unpredicted),
      remedy: 'Evaluate what a model has transformed.',
    });
  }
  const scores = metricName === 'logLoss' ? frame.column(probabilityCol, 'vector') : undefined;
  const width = scores?.matrix.columnCount ?? 0;
  const scored = Array.from(
    { length: width },
    (_, label) => (!numbered && scores?.names?.[label]) || String(label),
  );
  const names = [...new Set([...scored, ...byFallingFrequency(truth), ...byFallingFrequency(predicted)])];
  const probabilities = scores && new Float64Array(frame.rowCount * width);
  for (let row = 0; scores && row < frame.rowCount; row++)
    probabilities?.set(denseRow(scores.matrix, row), row * width);
  return {
    names,
    truth: indicesAmong(truth, names),
    predicted: indicesAmong(predicted, names),
    probabilities,
    weights: weightsOf(frame, weightCol),
  };
}

/** The place of `metricLabel` among the labels that are scored. */
function placeOfLabel(frame: Frame, params: Params, names: readonly string[]): number {
  const { metricLabel, labelCol } = params;
  const column = frame.column(labelCol, 'number', 'string');
  const known = column.type === 'number' && areNumbered(frame, params) ? column.labels : undefined;
  const isName = typeof metricLabel === 'string' && known?.includes(metricLabel);
  const place = names.indexOf(isName ? String(known?.indexOf(metricLabel)) : labelText(String(metricLabel)));
  if (place >= 0) return place;
  const problem = `metricLabel is ${quote(metricLabel)}, which is neither a label nor a prediction here`;
  throw new LinetagError(problem, { remedy: suggest(String(metricLabel), names) });
}

/**
 * Scores predictions of any number of classes.
 * @example
 * new MulticlassClassificationEvaluator({ metricName: 'recallByLabel', metricLabel: 'fraud' }).evaluate(scored)
 */
export class MulticlassClassificationEvaluator extends ParamEvaluator<typeof options> {
  constructor(given: option.Given<typeof options> = {}) {
    super('MulticlassClassificationEvaluator', options, given);
  }

  isLargerBetter(): boolean {
    return !/Loss|falsePositive/i.test(this.params.metricName);
  }

  /** @internal */
  evaluateFrame(frame: Frame): number {
    const { metricName, beta, eps } = this.params;
    const stats = computeStats(predictionsIn(frame, this.params), eps);
    const label = metricName.endsWith('ByLabel') ? placeOfLabel(frame, this.params, stats.labels) : 0;
    return METRICS[metricName](stats, label, beta);
  }
}
