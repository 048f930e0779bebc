// https://fasttext.cc/docs/en/supervised-tutorial.html. Any word that starts with the prefix is a label.
import { locateByLine } from '../../columns/places.js';
import { frameFromRows } from '../../columns/rows.js';
import { occurrences } from '../../core/arrays.js';
import { isBlank } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import type { Content, Format, Parts, Sample, Source } from '../format.js';
import { keepsLabels, needsDocuments, type ReadOptions } from '../read-options.js';
import { splitLines } from '../text/lines.js';
import { soleLabel } from './exports.js';

const PREFIX = '__label__';
const LABEL = /(?<!\S)__label__\S+/g;
/** doccano writes its rows as the cells of a CSV file, and its annotators' comments after the text. */
const LABELLED_ROW = /^"?__label__/;
const COMMENTS = /(?<!\S)__comment__[^]*/;

/** The rows that are not blank. One in quotation marks may run over several lines. */
async function* rowsIn(content: Content, source: Source): Parts<{ row: string; line: number }> {
  let [line, quotes] = [0, 0];
  let open: { row: string; line: number } | undefined;
  for await (const { lines } of splitLines(content.text(), source)) {
    for (const row of lines) {
      line++;
      if (open) open.row += `\n${row}`;
      else if (row.startsWith(`"${PREFIX}`)) open = { row, line };
      else if (!isBlank(row)) yield { row, line };
      if (open === undefined || (quotes += occurrences(row, '"')) % 2 === 1) continue;
      yield { row: open.row.trimEnd().replace(/^"|"$/g, '').replaceAll('""', '"'), line: open.line };
      open = undefined;
    }
  }
  if (open === undefined) return;
  const remedy = 'End the row with one, or remove it.';
  throw new LinetagError('a quotation mark is never closed', { file: source.name, line: open.line, remedy });
}

function shareOf({ lines }: Sample, isRow: (line: string) => boolean): number {
  return lines.filter(isRow).length / lines.length;
}

function mayBeRows(options: ReadOptions): boolean {
  return !needsDocuments(options) && options.header !== false;
}

/** A table with a text and a label for each line. */
export const fastText: Format = {
  title: 'fastText rows',
  isCertain: (sample, options) =>
    mayBeRows(options) &&
    options.delimiter === undefined &&
    LABELLED_ROW.test(sample.text) &&
    sample.extension !== '.csv' &&
    shareOf(sample, (line) => LABELLED_ROW.test(line)) > 0.5,
  isLikely: (sample, options) =>
    mayBeRows(options) && shareOf(sample, (line) => line.search(LABEL) >= 0) > 0.5,
  async *read(content, source) {
    const { textColumn = 'text', labelColumn = 'label' } = source.options;
    const rows: Record<string, unknown>[] = [];
    const numbers: number[] = [];
    for await (const { row: whole, line } of rowsIn(content, source)) {
      const row = whole.replace(COMMENTS, '');
      const labels = (row.match(LABEL) ?? []).map((word) => word.slice(PREFIX.length));
      const label = keepsLabels(source.options)
        ? soleLabel(labels, 'row', { file: source.name, line })
        : labels.join(' ');
      rows.push({ [textColumn]: row.replace(LABEL, '').trim(), [labelColumn]: label || null });
      numbers.push(line);
    }
    const expected = { labelColumn, textColumn, textColumns: [textColumn] };
    yield { frame: frameFromRows(rows, locateByLine(source.name, numbers), expected) };
  },
};
