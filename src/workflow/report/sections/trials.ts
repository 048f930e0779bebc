// What compare and tune add to the report on their best model.
import type { Stats } from '../../../evaluation/stats.js';
import { type Fragment, Markup, markup } from '../../../html/markup.js';
import type { ReportSection } from '../../../html/page.js';
import { colourOf, figure, legend, table } from '../../../html/parts.js';
import type { CompareResult, TuneResult } from '../../results.js';
import {
  COMPARISON_HEADER,
  comparisonRows,
  comparisonVerdict,
  tuningRows,
  tuningVerdict,
} from '../../search/tables.js';
import { dotChart } from '../charts.js';
import { MOST_DRAWN_LABELS } from './scores.js';

const MOST_DRAWN_SETTINGS = 20;

function comparisonCharts({ results, best }: CompareResult): Markup {
  const models = [...new Set(results.map(({ modelType }) => modelType))];
  const strategies = [...new Set(results.map(({ weightStrategy }) => weightStrategy))];
  const chartOf = (caption: Fragment, measure: string, valueOf: (stats: Stats) => number): Markup => {
    const groups = strategies.map((strategy, index) => ({
      colour: colourOf(index),
      values: results
        .filter(({ weightStrategy }) => weightStrategy === strategy)
        .map(({ modelType, testStats }) => ({ row: modelType, value: valueOf(testStats) })),
    }));
    return figure(caption, measure, dotChart(measure, models, groups));
  };
  const { labels, perClass } = best.testStats;
  const figures = labels
    .slice(0, MOST_DRAWN_LABELS)
    .filter((label) => perClass[label].support > 0)
    .map((label) => chartOf(markup`<bdi>${label}</bdi>`, 'F1', (stats) => stats.perClass[label].f1));
  const overall = chartOf('All labels', 'Macro F1', ({ macroF1 }) => macroF1);
  return markup`${legend(strategies)}<div class="charts">${overall}${figures}</div>`;
}

export function comparisonSections(result: CompareResult): ReportSection[] {
  const { results, best } = result;
  const runs = results.map((run) => comparisonRows(run, results));
  const withoutLabel = <Cell>(cells: readonly Cell[]): Cell[] => cells.toSpliced(2, 1);
  const overall = table({
    header: withoutLabel(COMPARISON_HEADER),
    rows: runs.map(([macro]) => withoutLabel(macro)),
    textColumns: 2,
    classOfRow: (row) => (results[row] === best ? 'best strong' : ''),
  });
  const { labels } = best.testStats;
  const byLabel = labels.map((name, label) => {
    const rows = runs.map((own) => [...own[0].slice(0, 2), ...own[label + 1].slice(3, -1)]);
    const header = withoutLabel(COMPARISON_HEADER).slice(0, -1);
    return markup`<details><summary>The scores for <bdi>${name}</bdi></summary>${table({ header, rows, textColumns: 2 })}</details>\n`;
  });
  return [
    {
      title: 'Comparison',
      lead: `${comparisonVerdict(result)} The scores are macro averages, and the gain is the change in F1 from the same model without weights.`,
      body: overall,
    },
    { title: 'Comparison by label', body: [comparisonCharts(result), byLabel] },
  ];
}

export function tuningSection(result: TuneResult): ReportSection {
  const { results, metric, folds } = result;
  const {
    rows: [header, ...rows],
    nameCount,
  } = tuningRows(result);
  const drawn = results
    .slice(0, MOST_DRAWN_SETTINGS)
    .map((setting, index) => ({ ...setting, row: String(index + 1) }));
  const chart = dotChart(
    'The score of each setting',
    drawn.map(({ row }) => row),
    [
      { isMinor: true, values: drawn.flatMap(({ row, scores }) => scores.map((value) => ({ row, value }))) },
      { values: drawn.map(({ row, score }) => ({ row, value: score })) },
    ],
  );
  const settings = table({
    header: ['Rank', ...header],
    rows: rows.map((cells, index) => [index + 1, ...cells]),
    textColumns: nameCount + 1,
    classOfRow: (row) => (row === 0 ? 'best strong' : ''),
  });
  const remark = folds > 1 ? 'By rank: the mean, and each fold' : 'By rank';
  return {
    title: 'Settings tried',
    lead: `${tuningVerdict(result)} The other sections are about the model that was then trained with it.`,
    body: markup`<div class="beside">${settings}${figure(markup`<bdi>${metric}</bdi>`, remark, chart)}</div>`,
  };
}
