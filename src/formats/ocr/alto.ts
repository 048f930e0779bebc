// ALTO, in which national libraries keep their scans: versions 1 to 4.
import { childrenOf, descendantsOf, type Element } from '../markup/element.js';
import { readElements } from '../markup/read-elements.js';
import { rootOf } from '../markup/root.js';
import { ocrFormat } from './ocr-format.js';
import {
  type Block,
  type Line,
  type Rectangle,
  rectangleAround,
  rectangleOfAll,
  type Word,
} from './scanned-page.js';

/** A file has these before its print space, but they are read after it. */
const LATE_MARGINS: readonly string[] = ['LeftMargin', 'RightMargin', 'BottomMargin'];
const LAST_HYPHEN = /[-\u00ad\u2010¬⸗]$/;

/** A word, and if it is the first or second part of a broken one, the whole of that. */
type AltoWord = Word & { readonly part?: string; readonly whole?: string };

function boxOf({ attributes: { HPOS, VPOS, WIDTH, HEIGHT } }: Element): Rectangle | undefined {
  const [left, top] = [Number(HPOS), Number(VPOS)];
  return rectangleAround([left, top, left + Number(WIDTH), top + Number(HEIGHT)]);
}

function lineOf(element: Element): Line {
  const words: AltoWord[] = [];
  const children = childrenOf(element);
  // Spaces are optional. Where a line has them, two strings with none between are one word in two styles.
  const hasSpaces = children.some(({ name }) => name === 'SP');
  children.forEach((child, at) => {
    const { CONTENT: text = '', SUBS_TYPE: part, SUBS_CONTENT: whole } = child.attributes;
    const [box, last] = [boxOf(child), words.at(-1)];
    if (child.name === 'HYP' && last && !LAST_HYPHEN.test(last.text)) last.text += '-';
    if (child.name !== 'String') return;
    const touches = box && last?.box && Math.abs(box.left - last.box.right) < 0.1 * (box.bottom - box.top);
    if (!(touches && hasSpaces && children[at - 1].name === 'String')) words.push({ text, box, part, whole });
    else Object.assign(last, { text: last.text + text, box: rectangleOfAll([last.box, box]) });
  });
  return { words, box: boxOf(element) };
}

/** Where the file spells a broken word out, puts that on the first of its lines, with the punctuation of both parts. */
function mendStatedWords(lines: readonly Line[]): void {
  lines.slice(1).forEach(({ words: below }, at) => {
    const [head, tail]: (AltoWord | undefined)[] = [lines[at].words.at(-1), below[0]];
    if (head?.part !== 'HypPart1' || tail?.part !== 'HypPart2') return;
    const whole = /[\p{L}\p{N}](?:.*[\p{L}\p{N}\p{M}])?/u.exec(head.whole ?? tail.whole ?? '')?.[0];
    if (whole === undefined) return;
    const after = /[\p{L}\p{N}\p{M}]([^\p{L}\p{N}\p{M}]*)$/u.exec(tail.text)?.[1] ?? '';
    const [before] = /^[^\p{L}\p{N}]*/u.exec(head.text)!;
    // A string may be a whole line, which the word must not replace.
    if (/\s/.test(head.text + tail.text)) return;
    head.text = before + whole + after;
    below.shift();
    if (below[0]?.box && tail.box) below[0].box = rectangleOfAll([below[0].box, tail.box]);
  });
}

function blocksOf(element: Element, outerIds: readonly (string | undefined)[]): Block[] {
  const ids = [element.attributes.ID, ...outerIds];
  const lines = childrenOf(element, 'TextLine');
  if (lines.length === 0) return childrenOf(element).flatMap((child) => blocksOf(child, ids));
  return [{ lines: lines.map(lineOf), ids: [...ids, ...lines.map(({ attributes }) => attributes.ID)] }];
}

export const alto = ocrFormat(
  { title: 'ALTO', isCertain: (sample) => rootOf(sample)?.toLowerCase() === 'alto' },
  async function* (content, source) {
    const isWanted = ({ name }: Element): boolean => name === 'Page' || name === 'ReadingOrder';
    let order: string[] | undefined;
    for await (const element of readElements(content, source, { isWanted, wanted: 'a page' })) {
      if (element.name === 'ReadingOrder') {
        order = descendantsOf(element).flatMap(({ attributes }) => attributes.REF?.split(/\s+/) ?? []);
        continue;
      }
      const isLate = ({ name }: Element): number => Number(LATE_MARGINS.includes(name));
      const spaces = childrenOf(element).sort((a, b) => isLate(a) - isLate(b));
      const blocks = spaces.flatMap((space) => blocksOf(space, []));
      mendStatedWords(blocks.flatMap(({ lines }) => lines));
      yield { blocks, order };
    }
  },
);
