import { RecordCutter } from '../../src/formats/records/record-cutter.js';

export const LABELS = ['N', 'D', 'R', 'x'];
export const RULE = { startLabel: 'N', furnitureLabels: ['x'] };

/**
 * A section and a model's guesses at it. Each row is a label, a bar and the line, and an empty row is a blank line.
 * With two labels, as in `DR|`, the model takes the first and finds the second nearly as likely.
 */
export function guessed(rows, { firstLine = 1, continues = false, sure = 1, ...rest } = {}) {
  const tags = rows.filter(Boolean).map((row) => row.split('|')[0]);
  const chanceOf = (tag, label) => (tag.length === 1 ? [sure] : [0.55, 0.4])[tag.indexOf(label)] ?? 0;
  const lines = rows.map((row) => row.slice(row.indexOf('|') + 1));
  return [
    { document: { name: 'a.txt', lines, firstLine, ...rest }, continues },
    {
      labels: LABELS,
      decisions: Int32Array.from(tags, (tag) => LABELS.indexOf(tag[0])),
      probabilities: Float64Array.from(tags.flatMap((tag) => LABELS.map((label) => chanceOf(tag, label)))),
    },
  ];
}

export const recordsOf = (rows, options, rule = RULE) =>
  new RecordCutter(rule).recordsOf(...guessed(rows, options));

/** The passages of all records, each as its label, a bar and its text. */
export const passagesIn = (records) =>
  records.flatMap(({ passages }) => passages.map(({ label, text }) => `${label}|${text}`));
