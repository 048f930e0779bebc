// PRImA's PAGE, which Transkribus, eScriptorium and OCR-D write. Text may be given for regions, lines, words or all.
import { childrenOf, collapsed, type Element, textInside } from '../markup/element.js';
import { readElements } from '../markup/read-elements.js';
import { rootOf } from '../markup/root.js';
import { ocrFormat } from './ocr-format.js';
import { type Block, type Line, numbersIn, type Rectangle, rectangleAround } from './scanned-page.js';

function byIndex(elements: readonly Element[]): Element[] {
  return elements.toSorted((a, b) => Number(a.attributes.index) - Number(b.attributes.index) || 0);
}

/** Of several readings, the one with the lowest index is the main one. */
function transcriptionOf(element: Element): string {
  const [main] = byIndex(childrenOf(element, 'TextEquiv'));
  const texts = main
    ? [...childrenOf(main, 'Unicode'), ...childrenOf(main, 'PlainText')].map(textInside)
    : [];
  return texts.find((text) => text.trim() !== '') ?? '';
}

/** Before 2013 each point was an element. */
function boxOf(element: Element): Rectangle | undefined {
  const pointsOf = (outline: Element): number[] => [
    ...numbersIn(outline.attributes.points),
    ...childrenOf(outline, 'Point').flatMap(({ attributes: { x, y } }) => [Number(x), Number(y)]),
  ];
  return rectangleAround(childrenOf(element, 'Coords').flatMap(pointsOf));
}

function lineOf(element: Element): Line {
  const text = collapsed(transcriptionOf(element));
  const words = childrenOf(element, 'Word').map((word) => ({
    text: collapsed(transcriptionOf(word) || childrenOf(word, 'Glyph').map(transcriptionOf).join('')),
    box: boxOf(word),
  }));
  // People correct the text of a line, and leave its words as they were.
  const areCurrent = text === '' || text === words.map((word) => word.text).join(' ');
  return { words: areCurrent ? words : [{ text }], box: boxOf(element) };
}

/** The lines of a region that has its text only as a whole. They are taken to share its height. */
function linesOfWhole(region: Element): Line[] {
  const texts = transcriptionOf(region)
    .trim()
    .split(/\r\n?|\n/);
  const box = boxOf(region);
  const height = box ? (box.bottom - box.top) / texts.length : 0;
  return texts.map((text, at) => ({
    words: [{ text }],
    box: box && { ...box, top: box.top + at * height, bottom: box.top + (at + 0.8) * height },
  }));
}

function hasText({ words }: Line): boolean {
  return words.some(({ text }) => text !== '');
}

/** Regions may hold regions, as a table does its cells. */
function blocksOf(region: Element, outerIds: readonly (string | undefined)[]): Block[] {
  const ids = [region.attributes.id, ...outerIds];
  const inner = childrenOf(region)
    .filter(({ name }) => /(Region|Cell)$/.test(name))
    .flatMap((child) => blocksOf(child, ids));
  const own = byIndex(childrenOf(region, 'TextLine')).map(lineOf).filter(hasText);
  const lines = own.length > 0 || inner.length > 0 ? own : linesOfWhole(region).filter(hasText);
  return lines.length > 0 ? [{ lines, ids }, ...inner] : inner;
}

function regionsInOrder(group: Element): string[] {
  const { regionRef } = group.attributes;
  return [
    ...(regionRef === undefined ? [] : [regionRef]),
    ...byIndex(childrenOf(group)).flatMap(regionsInOrder),
  ];
}

export const pageXml = ocrFormat(
  { title: 'PAGE XML', isCertain: (sample) => rootOf(sample) === 'PcGts' },
  async function* (content, source) {
    const isWanted = ({ name }: Element): boolean => name === 'Page';
    for await (const page of readElements(content, source, { isWanted, wanted: 'a page' }))
      yield { blocks: blocksOf(page, []), order: childrenOf(page, 'ReadingOrder').flatMap(regionsInOrder) };
  },
);
