import type { ExpectedColumns } from '../../columns/expected.js';
import { findName } from '../../columns/names.js';
import { locateByLine, locateByRow } from '../../columns/places.js';
import { RowGatherer } from '../../columns/rows.js';
import type { Frame } from '../../core/frame.js';
import type { Parts, RowStream, TableSource } from '../format.js';
import { BATCH_ROWS, checkTableSize } from './table-size.js';

/** Ends a batch of long rows early. */
const MOST_CHUNKS = 8;

function needsLaterKeys(
  { keys }: RowGatherer,
  { fixesColumns = false, usedColumns = [] }: ExpectedColumns,
): boolean {
  return fixesColumns || usedColumns.some((name) => findName(keys, name) === undefined);
}

/** Rows as one frame, or with `inBatches` as several. Each has every key that an earlier one had. */
export async function* rowFrames(
  { rows: batches, allKeys, mayLackColumns }: RowStream,
  source: TableSource,
): Parts<Frame> {
  const { name: file, options } = source;
  let gatherer = new RowGatherer().expect(mayLackColumns && allKeys ? await allKeys() : []);
  let lines: (number | undefined)[] = [];
  let [chunkCount, isFirst] = [0, true];
  const frameSoFar = (): Frame =>
    gatherer.toFrame(lines[0] ? locateByLine(file, lines) : locateByRow(), options);
  for await (const rows of batches) {
    if (options.inBatches && (gatherer.rowCount >= BATCH_ROWS || chunkCount >= MOST_CHUNKS)) {
      if (isFirst && allKeys && needsLaterKeys(gatherer, options)) gatherer.expect(await allKeys());
      yield frameSoFar();
      [gatherer, lines, chunkCount, isFirst] = [new RowGatherer().expect(gatherer.keys), [], 0, false];
    }
    for (const { fields, place } of rows) {
      gatherer.add(fields);
      lines.push(place.line);
    }
    chunkCount++;
    if (!options.inBatches) checkTableSize(gatherer.rowCount, gatherer.width, file);
  }
  yield frameSoFar();
}
