// https://github.com/doccano/doccano, `backend/data_export`. Its editor is JavaScript, and counts UTF-16 units.
import { toJson } from '../../columns/cell-text.js';
import type { Place } from '../../core/errors.js';
import { isRecord } from '../../core/resolve-options.js';
import type { Fields, FormatWith, Tool } from '../format.js';
import type { ReadOptions } from '../read-options.js';
import { hasPlainLabels, textPicker } from './exports.js';
import type { Annotation } from './offsets.js';
import { type PredictedRow, type PredictedText, taskWriter } from './predicted-text.js';

/** The key depends on the kind of project and on doccano's version. */
const LABEL_KEYS = ['label', 'labels', 'entities', 'annotations', 'cats'];

function textKeyOf(rows: readonly Fields[], { textColumn }: ReadOptions): string {
  return textColumn ?? (rows.some((row) => 'text' in row) ? 'text' : 'data');
}

function isSpan(item: unknown): item is unknown[] | Fields {
  return Array.isArray(item) ? item.length === 3 : isRecord(item) && 'start_offset' in item;
}

function annotationOf(span: unknown[] | Fields, place: Place): Annotation {
  const [start, end, label] = Array.isArray(span) ? span : [span.start_offset, span.end_offset, span.label];
  // Scripts that write this layout may add the span's text.
  const quoted = !Array.isArray(span) && typeof span.text === 'string' ? span.text : undefined;
  return { ranges: [[start as number, end as number]], label, quoted, place };
}

function labelKeyOf(rows: readonly Fields[], { labelColumn }: ReadOptions): string | undefined {
  const lists = [labelColumn ?? [], LABEL_KEYS]
    .flat()
    .filter((key) => rows.some((row) => Array.isArray(row[key])));
  const isFilled = (key: string): boolean =>
    rows.some((row) => Array.isArray(row[key]) && row[key].length > 0);
  return lists.find(isFilled) ?? lists[0];
}

/** CSV holds only classes, with `#` between those of one text. */
function hasColumns(names: readonly string[]): boolean {
  return (
    ['id', 'label', 'Comments'].every((name) => names.includes(name)) &&
    ['text', 'data'].some((name) => names.includes(name))
  );
}

const tool: Tool = {
  title: 'doccano',
  unit: 'UTF-16',
  hasColumns,

  recognises(rows, options) {
    const textKey = textKeyOf(rows, options);
    return (
      rows.some((row) => typeof row[textKey] === 'string') &&
      !hasPlainLabels(rows, options) &&
      labelKeyOf(rows, options) !== undefined
    );
  },

  tasksOf(rows, { options }) {
    const objects = rows.map(({ fields }) => fields);
    const textKey = textKeyOf(objects, options);
    const labelKey = labelKeyOf(objects, options) ?? options.labelColumn ?? 'label';
    const cellsOf = textPicker(textKey, options);
    return rows.map(({ fields, place }) => {
      const value = fields[labelKey] ?? [];
      const isJoined = typeof value === 'string' && hasColumns(Object.keys(fields));
      const items: unknown[] = isJoined ? value.split(/(?<=.)#(?=[^#])/) : [value].flat();
      return {
        place,
        text: fields[textKey],
        cells: cellsOf(fields),
        spans: items.filter(isSpan).map((span) => annotationOf(span, place)),
        classes: items
          .filter((item) => !isSpan(item))
          .map((item) => (isRecord(item) ? (item.label ?? item) : item)),
      };
    });
  },
};

/** A row for doccano's JSONL import, into a project of sequence labelling or of text classification. */
function doccanoRow(predicted: PredictedText | PredictedRow): Fields {
  if ('cells' in predicted) return { ...predicted.cells, label: [predicted.label] };
  const { name, text, spans } = predicted;
  return { text, label: spans.map(({ start, end, label }) => [start, end, label]), source: name };
}

export const doccano: FormatWith<'writer'> = {
  title: tool.title,
  tool,
  writer: taskWriter('.doccano.jsonl', (predicted) => `${toJson(doccanoRow(predicted))}\n`),
};
