// What the model itself remembers of its training.
import { argmax, sum } from '../../../core/arrays.js';
import { thousands, valueText } from '../../../core/wording.js';
import { markup } from '../../../html/markup.js';
import type { ReportSection } from '../../../html/page.js';
import { bar, chip, colourOf, figure, table } from '../../../html/parts.js';
import { modelKind } from '../../../models/registry.js';
import { ClassifierModel } from '../../../pipeline/classifier/classifier-model.js';
import type { HistoryPoint, ModelCard } from '../../../pipeline/model-card.js';
import { hintRows, score } from '../../../terminal/tables.js';
import { learningChart, type Series } from '../charts.js';

export function balanceSection({ labels, state }: ClassifierModel): ReportSection {
  const { labelCounts, classWeights, offsets } = state;
  const weighted = labelCounts.map((count, label) => count * classWeights[label]);
  const hasOffsets = offsets.some(Boolean);
  const rows = labels.map((_, label) => [
    chip(labels, label),
    thousands(labelCounts[label]),
    ...[labelCounts, weighted].flatMap((amounts, column) => {
      const share = amounts[label] / sum(amounts);
      const cell = bar(share, `${(100 * share).toFixed(1)}%`, colourOf(label));
      return column === 0 ? [cell] : [score(classWeights[label]), cell];
    }),
    ...(hasOffsets ? [score(offsets[label])] : []),
  ]);
  return {
    title: 'Labels and weights',
    lead: [
      'The balance of the training data, before and after the class weights.',
      hasOffsets && ' The decision adds the offset to a label’s log-probability.',
    ],
    body: table({
      header: ['Label', 'Count', 'Share', 'Weight', 'Weighted share', ...(hasOffsets ? ['Offset'] : [])],
      rows,
    }),
  };
}

export function learningSection({ history, historyUnit = 'step' }: ModelCard): ReportSection | undefined {
  const seriesOf = (key: keyof HistoryPoint, colour: string): Series[] => {
    const points = history.flatMap((point) =>
      point[key] === undefined ? [] : [[point.step, point[key]] as const],
    );
    return points.length > 1 ? [{ points, colour }] : [];
  };
  const [training, validation] = [seriesOf('loss', 'c1'), seriesOf('validationLoss', 'c2')];
  const f1 = seriesOf('validationF1', 'c2');
  if (training.length + validation.length === 0) return undefined;
  const validationKey = markup`<span class="label c2">Validation</span>`;
  const key = markup`${training.length > 0 && markup`<span class="label c1">Training</span> `} ${validation.length > 0 && validationKey}`;
  const figures = [
    figure('Loss', key, learningChart('Loss', historyUnit, [...training, ...validation])),
    f1.length > 0 && figure('Macro F1', validationKey, learningChart('Macro F1', historyUnit, f1)),
  ];
  return {
    title: 'Learning curves',
    lead:
      validation.length > 0 &&
      'Validation data is a part of the training data that the model is not fitted to.',
    body: markup`<div class="charts">${figures}</div>`,
  };
}

export function hintsSection({ hintStats }: ClassifierModel): ReportSection | undefined {
  if (hintStats.length === 0) return undefined;
  const [header, ...rows] = hintRows(hintStats);
  return {
    title: 'Hints',
    lead: 'How many training lines each hint matched, and how many of them have its label. Trust is what it adds to the log-odds of that label.',
    body: table({ header, rows, textColumns: 3 }),
  };
}

export function featuresSection(classifier: ClassifierModel): ReportSection | undefined {
  const { labels, modelType, state } = classifier;
  const features = classifier.topFeatures();
  const names = state.featureNames;
  if (names === undefined || features.length === 0) return undefined;
  const linear = modelKind(modelType).coefficients?.(state.learned);
  const rows = features.map(({ name, importance }) => {
    const column = names.indexOf(name);
    const slopes = linear?.rows.map((row) => row[column]);
    // A single row of coefficients is for the second of two labels.
    const label = slopes && argmax(slopes.length === 1 ? [0, slopes[0]] : slopes);
    const size = bar(
      importance / features[0].importance,
      `${(100 * importance).toFixed(2)}%`,
      label === undefined ? undefined : colourOf(label),
    );
    return [markup`<code>${name}</code>`, ...(label === undefined ? [] : [chip(labels, label)]), size];
  });
  const header = ['Feature', ...(linear ? ['Speaks for'] : []), 'Importance'];
  return {
    title: 'Telling features',
    lead: 'The features that matter most, each with its share of the importance of all.',
    body: table({ header, rows, textColumns: header.length - 1 }),
  };
}

export function optionsSection({ options }: ModelCard): ReportSection {
  const cells = Object.entries(options).map(
    ([name, value]) => markup`<span><span class="faint">${name}</span> <bdi>${valueText(value)}</bdi></span>`,
  );
  return { title: 'Options', body: markup`<div class="cells">${cells}</div>` };
}
