// The hidden text of a DjVu book, as djvutoxml writes it and the Internet Archive hands it out.
import type { Element } from '../markup/element.js';
import { readElements } from '../markup/read-elements.js';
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
  async function* (content, source) {
    const isWanted = ({ name }: Element): boolean => name === 'OBJECT' || name === 'HIDDENTEXT';
    for await (const page of readElements(content, source, { isWanted, wanted: 'a page', isPage: true }))
      yield { blocks: nestedBlocks(page, ZONES) };
  },
);
