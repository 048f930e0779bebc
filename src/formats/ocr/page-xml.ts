// PRImA's PAGE, which Transkribus, eScriptorium and OCR-D write. Text may be given for regions, lines, words or all.
import { faceOf } from '../../core/document.js';
import { mapped } from '../../core/streams.js';
import { childrenOf, collapsed, type Element, textInside } from '../markup/element.js';
import { joinPieces, type Piece, scriptNamedIn } from '../markup/pieces.js';
import { rootOf } from '../markup/root.js';
import { ocrFormat } from './ocr-format.js';
import {
  type Block,
  type Cell,
  type Line,
  numbersIn,
  ranksOf,
  type Rectangle,
  rectangleAround,
  type Word,
} from './scanned-page.js';

/** `plain` is its text as the file has it, with no scripts. */
type PageWord = Word & { readonly plain: string };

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

/** An element's text, with the scripts that Transkribus marks by their offsets in it. */
function styledTextOf(element: Element): string {
  const text = transcriptionOf(element);
  const pieces: Piece[] = [];
  let end = 0;
  for (const [style] of element.attributes.custom?.matchAll(/textStyle *\{[^{}]*/g) ?? []) {
    const [start, length] = [/offset: *(\d+)/, /length: *(\d+)/].map((key) => Number(key.exec(style)?.[1]));
    const level = scriptNamedIn(/(\w+script): *true/.exec(style)?.[1]);
    if (level === '' || !(start >= end && length > 0)) continue;
    pieces.push(
      { text: text.slice(end, start), level: '' },
      { text: text.slice(start, (end = start + length)), level },
    );
  }
  return collapsed(joinPieces([...pieces, { text: text.slice(end), level: '' }]));
}

function styleOf(element: Element): Pick<Piece, 'level'> & Pick<Word, 'face'> {
  const { superscript, subscript, bold, italic } = childrenOf(element, 'TextStyle')[0]?.attributes ?? {};
  const level = superscript === 'true' ? '^' : subscript === 'true' ? '_' : '';
  return { level, face: faceOf(bold === 'true', italic === 'true') };
}

function wordOf(element: Element): PageWord {
  const glyphs = childrenOf(element, 'Glyph').map((glyph) => ({
    text: transcriptionOf(glyph),
    level: styleOf(glyph).level,
  }));
  const spelled = glyphs.map(({ text }) => text).join('');
  const plain = collapsed(transcriptionOf(element) || spelled);
  const text = plain === spelled ? joinPieces(glyphs) : styledTextOf(element);
  const { level, face } = styleOf(element);
  return { text, plain, box: boxOf(element), level, face };
}

/** A line's text with the scripts of its words, if it differs from them only in its spaces. */
function withScriptsOf(words: readonly PageWord[], line: string): string {
  let end = 0;
  const pieces: Piece[] = [];
  for (const { text, plain, level = '' } of words) {
    if (line[end] === ' ') pieces.push({ text: line[end++], level: '' });
    if (!line.startsWith(plain, end)) return line;
    pieces.push({ text, level });
    end += plain.length;
  }
  return end === line.length ? joinPieces(pieces) : line;
}

function lineOf(element: Element): Line {
  const [plain, text] = [collapsed(transcriptionOf(element)), styledTextOf(element)];
  const words = childrenOf(element, 'Word').map(wordOf);
  const box = boxOf(element);
  if (plain === '') return { words, box };
  // People correct the text of a line, and leave its words as they were.
  const asGiven = words.map((word) => word.plain);
  if (text === plain && plain === asGiven.join(' ')) return { words, box };
  return { words: [{ text: text === plain ? withScriptsOf(words, plain) : text }], box };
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

/** Transkribus has an element for a cell, and the standard a role. */
function cellOf(region: Element, table: Element): Cell {
  const [role = region] = childrenOf(region, 'Roles').flatMap((roles) => childrenOf(roles, 'TableCellRole'));
  const { rowIndex, columnIndex, row = rowIndex, col = columnIndex } = role.attributes;
  return { table, row: row === undefined ? undefined : Number(row), column: Number(col) };
}

/** Regions may hold regions, as a table does its cells. */
function blocksOf(region: Element, outerIds: readonly (string | undefined)[], cell?: Cell): Block[] {
  const { id, type, custom } = region.attributes;
  const ids = [id, ...outerIds];
  const inner = childrenOf(region)
    .filter(({ name }) => /(Region|Cell)$/.test(name))
    .flatMap((child) => blocksOf(child, ids, region.name === 'TableRegion' ? cellOf(child, region) : cell));
  const own = byIndex(childrenOf(region, 'TextLine')).map(lineOf).filter(hasText);
  const lines = own.length > 0 || inner.length > 0 ? own : linesOfWhole(region).filter(hasText);
  if (lines.length === 0) return inner;
  if (/drop-?capital/i.test(`${type} ${custom}`)) lines[0].words[0].isInitial = true;
  return [{ lines, ids, cell }, ...inner];
}

function regionsInOrder(group: Element): string[] {
  const { regionRef } = group.attributes;
  const inner = byIndex(childrenOf(group)).flatMap(regionsInOrder);
  return regionRef === undefined ? inner : [regionRef, ...inner];
}

export const pageXml = ocrFormat(
  { title: 'PAGE XML', isCertain: (sample) => rootOf(sample) === 'PcGts' },
  { isWanted: ({ name }) => name === 'Page' },
  (pages) =>
    mapped(pages, (page) => ({
      blocks: blocksOf(page, []),
      order: ranksOf(childrenOf(page, 'ReadingOrder').flatMap(regionsInOrder)),
    })),
);
