import { sum } from '../../../core/arrays.js';
import { NO_LABEL } from '../../../core/examples.js';
import { thousands } from '../../../core/wording.js';
import { precisionRecallCurve } from '../../../evaluation/curves.js';
import { oneAgainstRest, type Stats } from '../../../evaluation/stats.js';
import { Markup, markup } from '../../../html/markup.js';
import type { ReportSection } from '../../../html/page.js';
import { bar, chip, colourOf, figure, percent, table } from '../../../html/parts.js';
import { HEAT_LEVELS } from '../../../html/style.js';
import { score } from '../../../terminal/tables.js';
import type { Assessment } from '../../prediction/assess.js';
import { precisionRecallChart } from '../charts.js';

/** Scores as the model decides, and by a plain argmax where that is another rule. */
export interface ReportedScores {
  readonly stats: Stats;
  readonly argmax?: Stats;
}

/** With more labels than this, charts and cells are drawn small. */
const FEW_LABELS = 6;
/** The matrix and the curves stop at this many of the commonest labels. */
export const MOST_DRAWN_LABELS = 50;

function unshown({ labels }: Stats): string | false {
  return labels.length > MOST_DRAWN_LABELS && ` Only the ${MOST_DRAWN_LABELS} commonest labels are shown.`;
}

export function scoreTiles({ stats, argmax }: ReportedScores): Markup {
  const measures: Record<string, (stats: Stats) => number | undefined> = {
    'Macro F1': ({ macroF1 }) => macroF1,
    'Passage macro F1': ({ passages }) => passages?.macroF1,
    'Weighted F1': ({ weightedF1 }) => weightedF1,
    Accuracy: ({ accuracy }) => accuracy,
    'Area under ROC': ({ areaUnderROC }) => areaUnderROC,
    'Log loss': ({ logLoss }) => logLoss,
  };
  const tiles = Object.entries(measures).map(([name, measure]) => {
    const [decided, plain] = [measure(stats), measure(argmax ?? stats)];
    const other = plain !== decided && markup`<small>${score(plain)} by argmax</small>`;
    return (
      decided !== undefined && markup`<div><dt>${name}</dt><dd><b>${score(decided)}</b>${other}</dd></div>`
    );
  });
  return markup`<dl class="tiles">${tiles}</dl>`;
}

export function scoresSection({ stats, argmax }: ReportedScores): ReportSection {
  const { labels } = stats;
  const rows = labels.map((label, index) => {
    const { precision, recall, f1, averagePrecision, support } = stats.perClass[label];
    const plain = argmax?.perClass[label];
    return [
      chip(labels, index),
      bar(f1, score(f1), colourOf(index)),
      ...[precision, recall, ...(plain ? [plain.f1, plain.precision, plain.recall] : [])].map(score),
      score(averagePrecision),
      thousands(support),
    ];
  });
  const measures = ['F1', 'Precision', 'Recall'];
  return {
    title: 'Scores',
    lead: argmax
      ? 'The decision shifts each label’s threshold. Beside it is what the likeliest label, a plain argmax, would score.'
      : 'The model picks the likeliest label, a plain argmax.',
    body: table({
      groups: argmax && [
        ['', 1],
        ['As decided', 3],
        ['By argmax', 3],
        ['', 2],
      ],
      header: ['Label', ...measures, ...(argmax ? measures : []), 'Avg precision', 'Support'],
      rows,
    }),
  };
}

export function passagesSection({ stats: { labels, passages } }: ReportedScores): ReportSection | undefined {
  if (passages === undefined) return undefined;
  const rows = labels.map((label, index) => {
    const { precision, recall, f1, support } = passages.perClass[label];
    const figures = [score(precision), score(recall), thousands(support)];
    return [chip(labels, index), bar(f1, score(f1), colourOf(index)), ...figures];
  });
  return {
    title: 'Whole passages',
    lead: 'A passage is a run of lines with one label. It counts only if its first and its last line are both right.',
    body: table({ header: ['Label', 'F1', 'Precision', 'Recall', 'Support'], rows }),
  };
}

export function confusionSection({ stats }: ReportedScores): ReportSection {
  const { labels, confusion } = stats;
  const shown = [...labels.keys()].slice(0, MOST_DRAWN_LABELS);
  const rows = shown.map((truth) => {
    const total = sum(confusion[truth]);
    const cells = shown.map((predicted) => {
      const count = confusion[truth][predicted];
      if (count === 0) return markup`<td></td>`;
      // The root lets a small share of mistakes show.
      const heat = Math.ceil(HEAT_LEVELS * Math.sqrt(count / total));
      const title = `${percent(count / total)} of ${labels[truth]} taken for ${labels[predicted]}`;
      return markup`<td class="h${heat}${truth === predicted && ' hit'}" title="${title}">${thousands(count)}</td>`;
    });
    return markup`<tr><th scope="row">${chip(labels, truth)}</th>${cells}</tr>\n`;
  });
  const header = shown.map((label) => markup`<th scope="col"><bdi>${labels[label]}</bdi></th>`);
  return {
    title: 'Confusion matrix',
    lead: [
      'Rows are the annotations and columns the predictions. The shade is the share of the row.',
      unshown(stats),
    ],
    body: markup`<div class="scroll"><table class="matrix${labels.length > FEW_LABELS && ' dense'}"><thead><tr><th></th>${header}</tr></thead><tbody>${rows}</tbody></table></div>`,
  };
}

export function curvesSection({ stats, argmax }: ReportedScores, assessment: Assessment): ReportSection {
  const { truth, probabilities } = assessment;
  const { labels } = stats;
  const width = probabilities.length / truth.length;
  const weights = Uint8Array.from(truth, (label) => Number(label !== NO_LABEL));
  const isSmall = labels.length > FEW_LABELS;
  const figures = labels.slice(0, Math.min(width, MOST_DRAWN_LABELS)).map((label, index) => {
    const { support, averagePrecision } = stats.perClass[label];
    if (support === 0) return false;
    const curve = precisionRecallCurve(...oneAgainstRest({ ...assessment, names: labels }, index), weights);
    const pointOf = ({ perClass }: Stats): [number, number] => [
      perClass[label].recall,
      perClass[label].precision,
    ];
    const chart = precisionRecallChart(curve, pointOf(stats), argmax && pointOf(argmax), isSmall);
    return figure(
      chip(labels, index),
      `${isSmall ? 'Avg' : 'Average'} precision ${score(averagePrecision)}`,
      chart,
      colourOf(index),
    );
  });
  return {
    title: 'Precision and recall',
    lead: [
      'Each curve is what a threshold on that label’s probability could reach. The dot ● is where the model decides',
      argmax ? ', and the ring ○ where a plain argmax would.' : '.',
      unshown(stats),
    ],
    body: markup`<div class="charts${isSmall && ' many'}">${figures}</div>`,
  };
}
