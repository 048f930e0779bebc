// The hidden text of a DjVu book, as djvutoxml writes it and the Internet Archive hands it out.
import { mapped } from '../../core/streams.js';
import { rootOf } from '../markup/root.js';
import { nestedBlocks, type Zones } from './nested-zones.js';
import { ocrFormat } from './ocr-format.js';
import { numbersIn, rectangleAround } from './scanned-page.js';

const BLOCKS: readonly string[] = ['PAGECOLUMN', 'REGION', 'PARAGRAPH'];

const ZONES: Zones = {
  roleOf: ({ name }) =>
    name === 'WORD' ? 'word' : name === 'LINE' ? 'line' : BLOCKS.includes(name) ? 'block' : undefined,
  // Left, bottom, right and top. A fifth number is the baseline.
  boxOf: ({ attributes }) => rectangleAround(numbersIn(attributes.coords).slice(0, 4)),
  keepsBreaks: true,
};

export const djvuXml = ocrFormat(
  { title: 'DjVu XML', isCertain: (sample) => rootOf(sample) === 'DjVuXML' },
  { isWanted: ({ name }) => name === 'OBJECT' || name === 'HIDDENTEXT' },
  (pages) => mapped(pages, (page) => ({ blocks: nestedBlocks(page, ZONES) })),
);
