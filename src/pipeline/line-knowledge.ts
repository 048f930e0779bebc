// What a `LineFeaturizer` is told besides the text: hints, and the further columns of rows of lines.
import { cellText } from '../columns/cell-text.js';
import { findColumn, findName } from '../columns/names.js';
import { pick } from '../core/arrays.js';
import type { Context } from '../core/context.js';
import { isBlank } from '../core/document.js';
import { Frame, type HintedColumn } from '../core/frame.js';
import { type CellEncoding, cellIndicators, type Cells, encodingOf } from '../features/cells.js';
import type { Texts } from '../features/feature-set.js';
import { matchAlike, type NamedHint } from '../features/hints/hint.js';
import { featureNamesOf, HintMatcher } from '../features/hints/matcher.js';
import {
  type AddedFeature,
  besideIndicators,
  type Indicator,
  type LineRows,
} from '../features/indicators.js';
import type { Reflowed } from '../features/reflow.js';
import { visibleRows } from './documents.js';

export type Knowledge = {
  /** Without their labels, which the classifier holds. */
  readonly hints: readonly NamedHint[];
  readonly encodings: readonly CellEncoding[];
  /** Whether lines also get the features of those beside them. */
  readonly neighbours: boolean;
};

/** The lines that are not blank, and then their copies in other layouts. */
export interface KnownRows extends LineRows {
  cellsOf(column: string): Cells;
}

export function knownRows(frame: Frame, textCol: string, texts: Texts, copies?: Reflowed): KnownRows {
  const visible = visibleRows(frame, textCol);
  const sources = copies ? Int32Array.from([...visible, ...pick(visible, copies.firstSources)]) : visible;
  const [lines, firstRows] = [new Array<string>(), new Set<number>()];
  for (const text of texts.concat(copies?.texts ?? [])) {
    firstRows.add(lines.length);
    for (const line of text) if (!isBlank(line)) lines.push(line);
  }
  const locate: LineRows['locate'] = (row) => frame.locate(sources[row]);
  return {
    lines,
    firstRows,
    locate,
    cellsOf(name) {
      const { values } = frame.column(findColumn(frame, name) ?? name, 'string', 'number');
      return {
        name,
        cells: Array.from(sources, (row) => cellText(values[row])?.trim() ?? ''),
        firstRows,
        locate,
      };
    },
  };
}

/** A column that a model has learned keeps its thresholds, and may gain categories. */
export function encodingsOf(
  rows: KnownRows,
  rowCount: number,
  {
    featureColumns = [],
    categoricalColumns = [],
  }: Partial<Record<'featureColumns' | 'categoricalColumns', readonly string[]>>,
  known: readonly CellEncoding[] = [],
): CellEncoding[] {
  return [...new Set(featureColumns)].map((name) => {
    const before = known.find((each) => each.name === name);
    if (before && 'thresholds' in before) return before;
    const isCategorical = before !== undefined || findName(categoricalColumns, name) !== undefined;
    const column = rows.cellsOf(name);
    const encoding = encodingOf({ ...column, cells: column.cells.slice(0, rowCount) }, isCategorical);
    return before && 'categories' in encoding
      ? { name, categories: [...new Set([...before.categories, ...encoding.categories])] }
      : encoding;
  });
}

/** Opens what is known, to give the indicators of some rows. */
export function openKnowledge({
  hints,
  encodings,
  neighbours,
}: Knowledge): (rows: KnownRows, context: Context) => Promise<Indicator[]> {
  const matcher = new HintMatcher(hints);
  return async (rows, context) => {
    const { matches, reaches } = await matcher.indicatorsOf(rows, context);
    const cells = encodings.flatMap((each) => cellIndicators(each, rows.cellsOf(each.name)));
    const beside = neighbours ? [...matches, ...cells].flatMap((each) => besideIndicators(each, rows)) : [];
    return [...matches, ...reaches, ...cells, ...beside];
  };
}

/** Each hint with the columns of its features. */
export function hintedColumns(
  hints: readonly NamedHint[],
  added: readonly AddedFeature[],
  earlier: readonly NamedHint[] = [],
): HintedColumn[] {
  const columnOf = new Map(added.map(({ name, column }) => [name, column]));
  return hints.flatMap((hint) => {
    const [{ name, label, heading, trust }, { match, reach }] = [hint, featureNamesOf(hint)];
    const isInherited = earlier.some((each) => each.name === name && matchAlike(each, hint));
    const own = { name, label, trust, isInherited, isReach: false, column: columnOf.get(match)! };
    return heading ? [own, { ...own, trust: undefined, isReach: true, column: columnOf.get(reach)! }] : own;
  });
}
