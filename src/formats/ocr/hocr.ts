// hOCR: HTML whose classes name the parts of a page, and whose titles give their boxes.
import { mapped } from '../../core/streams.js';
import { descendantsOf, type Element } from '../markup/element.js';
import { rootOf } from '../markup/root.js';
import { nestedBlocks, type Zones } from './nested-zones.js';
import { ocrFormat } from './ocr-format.js';
import { numbersIn, rectangleAround } from './scanned-page.js';

const PAGE = /\bocr_page\b/;
const LINE = /\bocrx?_line\b/;
const WORD = /\bocrx?_word\b/;
/** By the specification these hold lines, but Tesseract gives them in place of lines. */
const FLOAT = /\bocr_(header|footer|caption|textfloat|pageno)\b/;
const BLOCK = /\bocrx?_(par|carea|column|block|float|title)\b/;
const BLOCK_TAG = /^(p|td|th|li|h[1-6])$/;
const TABLE = /\bocrx?_table\b/;
const INITIAL = /\bocr_dropcap\b/;
/** Where Tesseract lists the readings that it passed over. */
const CHOICES = /^(lstm_choices|timestep|symbol)/;

function is(kind: RegExp, { attributes }: Element): boolean {
  return kind.test(attributes.class ?? '');
}

const ZONES: Zones = {
  roleOf(element) {
    const { name, attributes } = element;
    if (is(INITIAL, element)) return 'initial';
    if (is(WORD, element)) return 'word';
    if (is(LINE, element) || name === 'br') return 'line';
    if (is(FLOAT, element)) return descendantsOf(element).some((inner) => is(LINE, inner)) ? 'block' : 'line';
    if (is(TABLE, element) || name === 'table') return 'table';
    if (name === 'tr') return 'row';
    if (is(BLOCK, element) || BLOCK_TAG.test(name)) return 'block';
    return ['del', 'script', 'style'].includes(name) || CHOICES.test(attributes.id ?? '')
      ? 'unread'
      : undefined;
  },
  boxOf: ({ attributes }) =>
    rectangleAround(numbersIn(/\b(?:bbox|poly) ([^;]*)/.exec(attributes.title ?? '')?.[1])),
};

export const hocr = ocrFormat(
  {
    title: 'hOCR',
    extensions: ['.hocr'],
    isCertain: (sample) =>
      rootOf(sample) !== undefined && /<\w[^<>]*\sclass\s*=[^<>=]*\bocr_page\b/.test(sample.text),
  },
  { isWanted: (element) => is(PAGE, element), isHtml: true },
  (pages) => mapped(pages, (page) => ({ blocks: nestedBlocks(page, ZONES) })),
);
