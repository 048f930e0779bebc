import { isBlank } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import type { Stream } from '../../core/streams.js';
import type { Format, Source } from '../format.js';
import { seeksLabels } from '../read-options.js';
import { splitLines } from '../text/lines.js';
import { type Section, SectionCutter } from '../text/sections.js';

const ROW = /^[\p{L}\p{N}_-]* *\|( |$)/u;

function hasAlignedBars(lines: readonly string[]): boolean {
  if (!/^\S+ +\|/.test(lines[0] ?? '')) return false;
  const bar = lines[0].indexOf('|');
  return lines.every((line) => ROW.test(line) && line.indexOf('|') === bar);
}

/** Reads AnyStyle's `label | text` rows. A label starts a passage, an empty one goes on with it, and `blank` is no label. */
async function* readTtx(chunks: Stream<string>, source: Source): AsyncGenerator<Section, void> {
  const cutter = new SectionCutter(source.name);
  let label: string | null = null;
  let rowEnding: string | undefined;
  let isInRow = false;

  function startRow(row: string): string {
    const place = { file: source.name, line: cutter.nextLine };
    const bar = row.indexOf('|');
    if (bar < 0) {
      throw new LinetagError('the row has no "|" between label and text', {
        ...place,
        remedy: 'Write "label | text", or give --format text for plain text.',
      });
    }
    const tag = row.slice(0, bar).trim();
    if (tag !== '') {
      label = tag === 'blank' ? null : source.labels.read(tag, place);
      cutter.setStart(true);
    }
    return row.slice(bar + 1).replace(/^[ \xa0]/, '');
  }

  for await (const { lines, endings } of splitLines(chunks, source)) {
    for (const [i, line] of lines.entries()) {
      const text = isInRow || isBlank(line) ? line : startRow(line);
      cutter.add(text, endings[i], label);
      // Text from a PDF can have a stray CR. It starts a new line, but within the same row.
      rowEnding ??= endings[i];
      isInRow = endings[i] === '\r' && rowEnding !== '\r';
    }
    yield* cutter.take();
  }
  yield* cutter.end();
}

export const ttx: Format = {
  title: 'ttx',
  extensions: ['.ttx'],
  isLikely: ({ lines }, options) => seeksLabels(options) && hasAlignedBars(lines),
  isPortable: true,
  read: (content, source) => readTtx(content.text(), source),
};
