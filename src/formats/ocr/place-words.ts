// Turns a scan's words into runs such as a PDF has, so that one piece of code lays out both.
import { median, quantile, sum } from '../../core/arrays.js';
import { isRightToLeft } from '../layout/characters.js';
import type { Run } from '../layout/geometry.js';
import { layOutPage } from '../layout/page-lines.js';
import type { Page } from '../layout/page.js';
import { placeDropCapitals } from './drop-capitals.js';
import { joinWords } from './join-words.js';
import {
  type Block,
  boxOfBlock,
  boxOfLine,
  type Line,
  type Ranks,
  type Rectangle,
  rectangleOfAll,
  type ScannedPage,
  textOfLine,
  type Word,
} from './scanned-page.js';
import { withTablesInRows } from './table-rows.js';

/** In points: the size that a page's usual type is taken to have, whatever the unit of its file. */
const USUAL_SIZE = 10;
/** In ems: the height of a line's ink, and how much of it hangs below the baseline. */
const [INK_HEIGHT, DESCENT] = [0.92, 0.2];
const DESCENDER = /[gjpqyQ,;()[\]{}|/]/;
/** Blocks whose type differs by less than this share are in one size, measured roughly. */
const SAME_SIZE = 0.2;
const FEWEST_WORDS_TO_SLOPE = 4;
/** If more of a page's lines than this share have no place, the order of the file is the better guide. */
const MOST_UNPLACED = 0.25;

type PlacedWord = Word & { readonly box: Rectangle };

/** A line's words with their boxes, or all as one in the line's box. None if it has no box, or runs up the page. */
function placed(line: Line): PlacedWord[] | undefined {
  const { words } = line;
  const [box, text] = [boxOfLine(line), textOfLine(line)];
  if (box === undefined || (text.length > 3 && box.bottom - box.top > 1.5 * (box.right - box.left)))
    return undefined;
  const lefts = new Set(words.map((word) => word.box?.left));
  return lefts.has(undefined) || lefts.size < words.length ? [{ text, box }] : (words as PlacedWord[]);
}

function sizeOf(lines: readonly PlacedWord[][]): number {
  return median(lines, (words) => quantile(words, 1, ({ box }) => box.bottom - box.top)) / INK_HEIGHT;
}

function middleOf({ left, right }: Rectangle): number {
  return (left + right) / 2;
}

function baselineOf({ text, box }: PlacedWord, size: number): number {
  return box.bottom - (DESCENDER.test(text) ? DESCENT * size : 0);
}

/** How much the lines of a page that lay crooked in the scanner fall, for each step to the right. */
function slopeOf(lines: readonly PlacedWord[][], size: number): number {
  const slopes = lines
    .filter((words) => words.length >= FEWEST_WORDS_TO_SLOPE)
    .map((words) => {
      const [first, last] = [words[0], words[words.length - 1]];
      return (baselineOf(last, size) - baselineOf(first, size)) / (middleOf(last.box) - middleOf(first.box));
    })
    .filter(Number.isFinite);
  return slopes.length < 3 ? 0 : median(slopes, Number);
}

type Shape = Pick<Run, 'text' | 'left' | 'right' | 'baseline' | 'size'> & Pick<Word, 'face'>;

function runsOf(blocks: readonly Shape[][][]): Run[] {
  const runs: Run[] = [];
  blocks.forEach((lines, block) => {
    for (const shapes of lines) {
      const zone = { block };
      // Spreading a shape would take a tenth of the time of a book.
      for (const { text, left, right, baseline, size, face } of shapes)
        runs.push({
          text,
          left,
          right,
          baseline,
          size,
          zone,
          emphases: face && [{ text, face }],
          order: runs.length,
          afterSpace: true,
          rightToLeft: isRightToLeft(text),
        });
    }
  });
  return runs;
}

/** Runs where their boxes are, on a page that has been set straight. */
function placedRuns(blocks: readonly PlacedWord[][][]): Run[] {
  if (blocks.length === 0) return [];
  const usual = sizeOf(blocks.flat());
  const [slope, scale] = [slopeOf(blocks.flat(), usual), USUAL_SIZE / usual];
  const shapesOf = (words: readonly PlacedWord[], size: number): Shape[] => {
    const baseline = median(words, (word) => baselineOf(word, size) - slope * middleOf(word.box));
    return words.map(({ text, box, face }) => ({
      text,
      face,
      left: scale * (box.left + slope * baseline),
      right: scale * (box.right + slope * baseline),
      baseline: scale * baseline,
      size: scale * size,
    }));
  };
  return runsOf(
    blocks.map((lines) => {
      const own = sizeOf(lines);
      return lines.map((words) => shapesOf(words, Math.abs(own / usual - 1) < SAME_SIZE ? usual : own));
    }),
  );
}

/** Runs for lines that have no place: one under another. */
function stackedRuns(blocks: readonly Block[]): Run[] {
  let baseline = 0;
  const shapeOf = (text: string): Shape => ({
    text,
    left: 0,
    right: 0,
    baseline: (baseline += 1.2 * USUAL_SIZE),
    size: USUAL_SIZE,
  });
  return runsOf(blocks.map(({ lines }) => lines.map((line) => [shapeOf(textOfLine(line))])));
}

/** Blocks that the order leaves out, as it may a running head, come first if they stand above the others, or else last. */
function inStatedOrder(blocks: readonly Block[], ranks: Ranks): Block[] | undefined {
  const stated = blocks.map(({ ids = [] }) => ranks.get(ids.find((id) => ranks.has(id))));
  if (stated.every((rank) => rank === undefined)) return undefined;
  const top = rectangleOfAll(blocks.filter((_, at) => stated[at] !== undefined).map(boxOfBlock))?.top ?? NaN;
  return blocks
    .map((block, at) => ({
      block,
      rank: stated[at] ?? ((boxOfBlock(block)?.top ?? NaN) < top ? -1 : ranks.size),
    }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ block }) => block);
}

function withText(blocks: readonly Block[], wordsOf: (line: Line) => Word[]): Block[] {
  return blocks
    .map(({ ids, cell, lines }) => ({
      ids,
      cell,
      lines: lines
        .map((line) => ({ box: line.box, words: wordsOf(line) }))
        .filter(({ words }) => words.length > 0),
    }))
    .filter(({ lines }) => lines.length > 0);
}

export function layOutScan({ blocks: given, order }: ScannedPage): Page {
  const asListed = withText(given, ({ words }) => joinWords(words));
  const ordered = order && inStatedOrder(asListed, order);
  placeDropCapitals(ordered ?? asListed);
  const blocks = withTablesInRows(withText(ordered ?? asListed, ({ words }) => words));
  const places = blocks.map(({ lines }) => lines.map(placed));
  const hasPlace = (lines: (PlacedWord[] | undefined)[]): lines is PlacedWord[][] =>
    !lines.includes(undefined);
  const unplaced = blocks.filter((_, at) => !hasPlace(places[at]));
  const lineCountOf = (some: readonly Block[]): number => sum(some.map(({ lines }) => lines.length));
  if (lineCountOf(unplaced) > (ordered ? 0 : MOST_UNPLACED * lineCountOf(blocks)))
    return layOutPage([stackedRuns(blocks)], { isScan: true, isOrdered: true });
  const directions = [placedRuns(places.filter(hasPlace)), stackedRuns(unplaced)];
  return layOutPage(directions, { isScan: true, isOrdered: ordered !== undefined });
}
