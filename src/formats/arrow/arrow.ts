import { toTable } from '../../columns/arrow/tables.js';
import { concatFrames } from '../../columns/concat.js';
import { fileOf } from '../../columns/places.js';
import { columnFromValues, valueReader } from '../../columns/values.js';
import type { Column, Frame } from '../../core/frame.js';
import type { Stream } from '../../core/streams.js';
import type { FormatWith } from '../format.js';
import { binaryReader } from '../tables/read-table.js';
import { checkTableSize } from '../tables/table-size.js';

/** The dates and amounts that a model reads as numbers, as they came. */
function asGiven(column: Column, name: string, { rowCount, locate }: Frame): Column {
  const { format, origin } = column;
  if (origin?.arrow || !(format?.type === 'date' || (format?.type === 'number' && format.unit)))
    return column;
  const value = valueReader(column);
  const values = Array.from({ length: rowCount }, (_, row) => value(row));
  return columnFromValues(values, { name, role: 'text', locate });
}

/** A file has one type for a column, which only all the rows show, so they are held. */
async function* writeArrow(frames: Stream<Frame>): AsyncGenerator<Uint8Array> {
  const held: Frame[] = [];
  let rowCount = 0;
  for await (const frame of frames) {
    rowCount += frame.rowCount;
    if (held.length > 0)
      checkTableSize(rowCount, frame.columns.size, fileOf(frame), 'Write csv or jsonl output.');
    held.push(frame.mapColumns((column, name) => asGiven(column, name, frame)));
  }
  const { tableToIPC } = await import('apache-arrow');
  yield tableToIPC(await toTable(concatFrames(held, 'unused')), 'file');
}

export const arrow: FormatWith<'writer'> = {
  title: 'an arrow table',
  extensions: ['.arrow', '.arrows', '.feather', '.ipc'],
  holds: 'table',
  signature: /^(?:ARROW1\0\0|\xff{4}[^]{3}\0)/,
  read: binaryReader('Arrow', async function* (content, { name, options }) {
    yield (await import('./read-arrow.js')).readArrow(await content.bytes(), name, options);
  }),
  writer: { extensions: ['.arrow', '.feather'], signature: /^ARROW1[^]*probability_/, frames: writeArrow },
};
