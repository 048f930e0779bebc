// What would make test scores mislead without anything failing.
import { type Context, note, warn } from '../../core/context.js';
import type { Frame } from '../../core/frame.js';
import { closest, counted, quote, quoteSome } from '../../core/wording.js';
import { findDuplicates } from '../../evaluation/duplicates.js';
import { fileOf } from '../../columns/places.js';
import type { LabelIndex } from '../../labels/label-index.js';
import { documentStartsOf } from '../../pipeline/documents.js';
import type { ColumnSettings } from '../training/column-kinds.js';
import { type Labelled, labelsIn, modelledRows } from './corpus.js';
import { originalRows } from './table-copies.js';

const FEWEST_ROWS_TO_JUDGE = 10;

function warnOfDuplicateRows(
  training: Labelled,
  test: Frame,
  columns: ColumnSettings,
  context: Context,
): void {
  if (test.rowCount < FEWEST_ROWS_TO_JUDGE) return;
  const { rowCount } = training.frame;
  const originals = originalRows(training, columns, test)?.subarray(rowCount) ?? [];
  if (2 * originals.filter((row) => row < rowCount).length <= test.rowCount) return;
  warn(context, 'DATA_LEAKAGE', 'most of the test rows are also in the training data', {
    file: fileOf(test),
    remedy: 'The scores will be too good; keep each row on one side.',
  });
}

/** Warns of test documents whose text the training data has too, under whatever name or wrapping. */
export function warnOfDuplicates(
  training: Labelled,
  test: Labelled,
  columns: ColumnSettings,
  context: Context,
): void {
  if (test.kind === 'table') return warnOfDuplicateRows(training, test.frame, columns, context);
  const [trainingStarts, testStarts] = [training, test].map(({ frame }) =>
    documentStartsOf(frame, 'document'),
  );
  const trainingCount = trainingStarts.length - 1;
  const lines = training.frame
    .column('text', 'string')
    .values.concat(test.frame.column('text', 'string').values);
  const starts = [...trainingStarts, ...testStarts.subarray(1).map((row) => row + training.frame.rowCount)];
  const across = findDuplicates(lines, starts).filter(([a, b]) => a < trainingCount && b >= trainingCount);
  if (across.length === 0) return;
  const [original, copy] = across[0];
  const others = new Set(across.map(([, each]) => each)).size - 1;
  const name = test.frame.locate(testStarts[copy - trainingCount]).file;
  const rest = others > 0 ? `, and the text of ${counted(others, 'more test document')} is there too` : '';
  const problem = `the test document ${name} is also in the training data, as ${training.frame.locate(trainingStarts[original]).file}${rest}`;
  const remedy = 'The scores will be too good; keep each document on one side.';
  warn(context, 'DATA_LEAKAGE', problem, { remedy });
}

/** Warns of test labels that the model lacks, or that look like slips for one of its own. */
export function warnOfStrangeLabels(
  test: Labelled,
  { names, keep, otherLabel }: LabelIndex,
  context: Context,
): void {
  const rows = modelledRows(test);
  const labels = labelsIn(test, rows);
  const strangers = [...new Set(labels)].filter(
    (label): label is string => label !== null && !names.includes(label),
  );
  const known = keep ?? names;
  const unexplained: string[] = [];
  for (const label of strangers.filter((each) => !keep || (each !== otherLabel && !keep.includes(each)))) {
    const twin = known.find((name) => name.toLowerCase() === label.toLowerCase());
    const likeliest = twin ?? (keep && closest(label, keep));
    if (likeliest === undefined) {
      unexplained.push(label);
      continue;
    }
    const fate = keep ? `was counted as ${quote(otherLabel)}` : 'was counted as a label of its own';
    warn(context, 'UNKNOWN_LABEL', `${quote(label)} ${fate}, though the model has ${quote(likeliest)}`, {
      ...test.frame.locate(rows[labels.indexOf(label)]),
      remedy: 'Spell them alike if they are one label.',
    });
  }
  const lacking = keep ? strangers.filter((label) => keep.includes(label)) : unexplained;
  if (lacking.length > 0) {
    const problem = `the test data has ${quoteSome(lacking)}, which the model lacks and so can never get right`;
    const remedy = 'Train on examples of each, or fold them into one with --labels.';
    warn(context, 'UNKNOWN_LABEL', problem, { remedy });
  }
  if (keep && unexplained.length > 0) {
    note(context, `Counting ${quoteSome(unexplained)} as ${quote(otherLabel)}, since the model lacks them.`);
  }
}
