// OCR gives the large letter that opens a paragraph as a word, a line or a block of its own.
import { median } from '../layout/geometry.js';
import {
  type Block,
  boxOfLine,
  heightOf,
  type Line,
  type Rectangle,
  rectangleOfAll,
  type Word,
} from './scanned-page.js';

const CAPITAL = /^[\p{Pi}\p{Ps}"'»]?\p{Lu}\p{M}*$/u;
/** In heights of the line that it opens. Within a line, which may have only short letters, any capital looks tall. */
const LEAST_HEIGHT = { apart: 1.4, inLine: 1.8 };
/** In the same: how far from the capital a line may start and be beside it. */
const WIDEST_GAP = 1.5;
/** The capitals that are also words, in the commonest languages of the Latin and Cyrillic scripts. */
const MAY_BE_WORD = /[AEIOUYÀÈÉАВИКОСУЯ]$/;

/** The lines that a capital stands before, from the top. */
function linesBeside(capital: Rectangle, boxes: ReadonlyMap<Line, Rectangle>): Line[] {
  const beside: Line[] = [];
  for (const [line, box] of boxes) {
    const middle = (box.top + box.bottom) / 2;
    if (middle < capital.top || middle > capital.bottom || box.left <= capital.left) continue;
    if (box.left - capital.right < WIDEST_GAP * heightOf(box)) beside.push(line);
  }
  return beside.sort((a, b) => boxes.get(a)!.top - boxes.get(b)!.top);
}

/** "A" and "fter" are one word, but "A" and "Roman" are two, as are "A" and "long" if the page has "long" elsewhere. */
function areTwoWords(capital: string, next: Word, lines: readonly Line[]): boolean {
  if (!/^(?!\p{Lu}\p{Ll})\p{L}|^['’.]/u.test(next.text)) return true;
  if (!MAY_BE_WORD.test(capital)) return false;
  const lettersOf = (text: string): string => text.toLowerCase().replace(/\P{L}/gu, '');
  const others = new Set(
    lines.flatMap(({ words }) => words.map((word) => (word === next ? '' : lettersOf(word.text)))),
  );
  return others.has(lettersOf(next.text)) && !others.has(lettersOf(capital + next.text));
}

/** Moves each drop capital to the word that it begins, which may leave its own line empty. The lines are in order. */
export function placeDropCapitals(blocks: readonly Block[]): void {
  const lines = blocks.flatMap((block) => block.lines);
  const opening = lines.filter(({ words }) => CAPITAL.test(words[0].text));
  if (opening.length === 0) return;
  const boxes = new Map<Line, Rectangle>();
  for (const line of lines) {
    const rest = CAPITAL.test(line.words[0].text) ? { words: line.words.slice(1) } : line;
    const box = boxOfLine(rest);
    if (box) boxes.set(line, box);
  }
  const usualHeight = boxes.size > 0 ? median([...boxes.values()], heightOf) : 0;
  for (const line of opening) {
    const [{ text, isInitial, box: own }, ...rest] = line.words;
    const box = own ?? (rest.length === 0 ? line.box : undefined);
    if (!isInitial && !(box && heightOf(box) >= LEAST_HEIGHT.apart * usualHeight)) continue;
    const beside = box ? linesBeside(box, boxes) : [];
    const following = (): Line | undefined => (rest.length > 0 ? line : lines[lines.indexOf(line) + 1]);
    const opened = beside[0] ?? (isInitial ? following() : undefined);
    if (opened === undefined) continue;
    const least = opened === line ? LEAST_HEIGHT.inLine : LEAST_HEIGHT.apart;
    if (!isInitial && heightOf(box!) < least * heightOf(boxes.get(opened)!)) continue;
    line.words.shift();
    const [next] = opened.words;
    next.text = text + (areTwoWords(text, next, lines) ? ' ' : '') + next.text;
    // The lines that make way for the capital are not indented.
    for (const each of beside) {
      const widened = { ...boxes.get(each)!, left: box!.left };
      const [first] = each.words;
      each.box = widened;
      first.box &&= rectangleOfAll([first.box, { ...widened, right: first.box.right }]);
    }
  }
}
