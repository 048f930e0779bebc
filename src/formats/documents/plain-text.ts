import type { Format } from '../format.js';
import { splitLines } from '../text/lines.js';
import { SectionCutter } from '../text/sections.js';

/** Text exactly as it is, without labels. */
export const plainText: Format = {
  title: 'plain text',
  holds: 'unlabelled text',
  isPortable: true,
  async *read(content, source) {
    const cutter = new SectionCutter(source.name, content.hasByteOrderMark);
    for await (const { lines, endings } of splitLines(content.text(), source)) {
      for (let i = 0; i < lines.length; i++) cutter.add(lines[i], endings[i]);
      yield* cutter.take();
    }
    yield* cutter.end();
  },
};
