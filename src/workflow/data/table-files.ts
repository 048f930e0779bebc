import { extname } from 'node:path';
import type { Table } from 'apache-arrow';
import { toTable } from '../../columns/arrow/tables.js';
import { withAmounts } from '../../columns/guess/amounts-and-dates.js';
import type { Document } from '../../core/document.js';
import { OptionError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { resolveOptions } from '../../core/resolve-options.js';
import { quote } from '../../core/wording.js';
import type { Data } from '../../formats/input/find-inputs.js';
import { readData, readOptions } from '../../formats/read.js';
import { TABLE_OUTPUT_NAMES } from '../../formats/registry.js';
import { outputFormatOf, writeFrame, writerOf } from '../../formats/write.js';
import { frameOfDocuments } from '../../pipeline/documents.js';
import { frameOf, type TableLike } from '../../pipeline/stage.js';
import { writeAtomically } from '../../storage/atomic-file.js';
import { narrated, workflowRunOptions } from '../options/run.js';

const readTableOptions = {
  ...readOptions,
  textColumns: option.list(
    'Further columns that are text whatever they look like.',
    option.string('A column.'),
  ),
  ...workflowRunOptions,
};

export type ReadTableOptions = option.Given<typeof readTableOptions>;

/** With documents called by name. One that has the name of an earlier one gets a number too. */
function linesOf(documents: readonly Document[]): Frame {
  const counts = new Map<string, number>();
  const names = documents.map(({ name, firstLine = 1 }) => {
    const count = (counts.get(name) ?? 0) + Number(firstLine === 1);
    counts.set(name, count);
    return count > 1 ? `${name} (${count})` : name;
  });
  const frame = frameOfDocuments(documents);
  const values = Array.from(frame.column('document', 'number').values, (number) => names[number]);
  return frame.with('document', { type: 'string', values });
}

/**
 * Reads files as one Arrow table. Documents give a row for each line, with `document`, `text` and `label`.
 * @param options `format`, `encoding` and `delimiter`, each guessed unless given; `header` (true), `sheet`, and
 *   `textColumns`, which are text whatever they look like.
 * @example const table = await readTable('patients.csv', { textColumns: ['postcode'] });
 */
export async function readTable(data: Data, options: ReadTableOptions = {}): Promise<Table> {
  const settings = resolveOptions(readTableOptions, options, 'readTable');
  return narrated(settings, async (context) => {
    const dataset = await readData(
      data,
      { ...settings, purpose: 'tabulating', known: { textColumns: settings.textColumns } },
      context,
    );
    return toTable(
      dataset.kind === 'table' ? withAmounts(dataset.frame, settings, context) : linesOf(dataset.documents),
    );
  });
}

const writeTableOptions = {
  format: option.choice(
    'The format, instead of the one that the path suggests.',
    TABLE_OUTPUT_NAMES as ('csv' | 'jsonl' | 'arrow')[],
  ),
};

/**
 * Writes a table as CSV, JSON Lines or Arrow, whole or not at all.
 * @param options `format`, which the extension of `path` decides unless given.
 * @example await writeTable(await model.transform(table), 'predictions.csv');
 */
export async function writeTable(
  table: TableLike,
  path: string,
  options: option.Given<typeof writeTableOptions> = {},
): Promise<void> {
  const { format: given } = resolveOptions(writeTableOptions, options, 'writeTable');
  const named = TABLE_OUTPUT_NAMES.find((name) =>
    writerOf(name).extensions.includes(extname(String(path)).toLowerCase()),
  );
  const format = given ? outputFormatOf(String(path), given) : named;
  if (format === undefined) {
    throw new OptionError(`the name ${quote(path)} does not say which format to write`, {
      remedy: 'End it in .csv, .jsonl or .arrow.',
    });
  }
  await writeAtomically(path, writeFrame(await frameOf(table), format));
}
