// OCR gives the large letter that opens a paragraph as a word, a line or a block of its own.
import { frequencies, median } from '../../core/arrays.js';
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
const UNFINISHED = /[\p{Ll},-]$/u;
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

function lettersOf(text: string): string {
  return text.toLowerCase().replace(/\P{L}/gu, '');
}

/** "A" and "fter" are one word, but "A" and "Roman" are two, as are "A" and "long" if the page has "long" elsewhere. */
function areTwoWords({ text, isInitial }: Word, next: string, counts: ReadonlyMap<string, number>): boolean {
  const mayBeWord = MAY_BE_WORD.test(text);
  // Old books also give the second letter as a capital.
  if (/^\p{Lu}\p{Ll}/u.test(next)) return mayBeWord || !isInitial;
  if (!/^[\p{L}'’.]/u.test(next)) return true;
  return mayBeWord && counts.get(lettersOf(next))! > 1 && !counts.has(lettersOf(text + next));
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
  // A tall letter in the middle of a sentence is a rule or a speck that OCR misread.
  const runOn = new Set(
    blocks.flatMap(({ lines: own }) =>
      own.slice(1).filter((_, at) => UNFINISHED.test(own[at].words.at(-1)!.text)),
    ),
  );
  const countWords = (): Map<string, number> =>
    frequencies(lines.flatMap(({ words }) => words.map(({ text }) => lettersOf(text))));
  let counts: Map<string, number> | undefined;
  for (const line of opening) {
    const [{ text, isInitial, box: own }, ...rest] = line.words;
    const box = own ?? (rest.length === 0 ? line.box : undefined);
    if (!isInitial && !(box && heightOf(box) >= LEAST_HEIGHT.apart * usualHeight)) continue;
    const beside = box ? linesBeside(box, boxes) : [];
    const following = (): Line | undefined => (rest.length > 0 ? line : lines[lines.indexOf(line) + 1]);
    const opened = beside[0] ?? (isInitial ? following() : undefined);
    if (!opened?.words.length) continue;
    const least = opened === line ? LEAST_HEIGHT.inLine : LEAST_HEIGHT.apart;
    if (!isInitial && (heightOf(box!) < least * heightOf(boxes.get(opened)!) || runOn.has(opened))) continue;
    counts ??= countWords();
    const capital = line.words.shift()!;
    const [next] = opened.words;
    next.text = text + (areTwoWords(capital, next.text, counts) ? ' ' : '') + next.text;
    // The lines that make way for the capital are not indented.
    for (const each of beside) {
      const widened = { ...boxes.get(each)!, left: box!.left };
      const [first] = each.words;
      each.box = widened;
      first.box &&= rectangleOfAll([first.box, { ...widened, right: first.box.right }]);
    }
  }
}
