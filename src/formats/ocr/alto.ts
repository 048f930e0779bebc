// ALTO, in which national libraries keep their scans: versions 1 to 4.
import { childrenOf, descendantsOf, type Element } from '../markup/element.js';
import { faceNamedIn, scriptNamedIn } from '../markup/pieces.js';
import { rootOf } from '../markup/root.js';
import { ocrFormat } from './ocr-format.js';
import {
  type Block,
  heightOf,
  type Line,
  type Ranks,
  ranksOf,
  type Rectangle,
  rectangleAround,
  rectangleOfAll,
  type Word,
} from './scanned-page.js';

/** A file has these before its print space, but they are read after it. */
const LATE_MARGINS: readonly string[] = ['LeftMargin', 'RightMargin', 'BottomMargin'];
const LAST_HYPHEN = /[-\u00ad\u2010¬⸗]$/;
/** In heights of a string: the widest gap within a word. */
const TOUCHING = 0.1;

/** The font style that each id stands for. */
type Styles = ReadonlyMap<string | undefined, string | undefined>;

/** A word, and if it is the first or second part of a broken one, the whole of that. */
type AltoWord = Word & { readonly part?: string; readonly whole?: string };

function boxOf({ attributes: { HPOS, VPOS, WIDTH, HEIGHT } }: Element): Rectangle | undefined {
  const [left, top] = [Number(HPOS), Number(VPOS)];
  return rectangleAround([left, top, left + Number(WIDTH), top + Number(HEIGHT)]);
}

function lineOf(element: Element, styles: Styles): Line {
  const words: AltoWord[] = [];
  const children = childrenOf(element);
  // Spaces are optional. Where a line has them, two strings with none between are one word in two styles.
  const hasSpaces = children.some(({ name }) => name === 'SP');
  children.forEach((child, at) => {
    const { CONTENT: text = '', SUBS_TYPE: part, SUBS_CONTENT: whole, STYLE, STYLEREFS } = child.attributes;
    const [box, last] = [boxOf(child), words.at(-1)];
    if (child.name === 'HYP' && last && !LAST_HYPHEN.test(last.text)) last.text += '-';
    if (child.name !== 'String') return;
    const touches = box && last?.box && Math.abs(box.left - last.box.right) < TOUCHING * heightOf(box);
    const isAttached = touches && hasSpaces && children[at - 1].name === 'String';
    const style = STYLE ?? STYLEREFS?.replace(/\S+/g, (id) => styles.get(id) ?? '');
    words.push({ text, box, part, whole, level: scriptNamedIn(style), face: faceNamedIn(style), isAttached });
  });
  return { words, box: boxOf(element) };
}

/** Where the file spells a broken word out, puts that on the first of its lines, with the punctuation of both parts. */
function mendStatedWords(lines: readonly Line[]): void {
  lines.slice(1).forEach(({ words: below }, at) => {
    const [head, tail]: (AltoWord | undefined)[] = [lines[at].words.at(-1), below[0]];
    // A head that is attached is only the end of the first part.
    if (head?.part !== 'HypPart1' || tail?.part !== 'HypPart2' || head.isAttached) return;
    const whole = /[\p{L}\p{N}](?:.*[\p{L}\p{N}\p{M}])?/u.exec(head.whole ?? tail.whole ?? '')?.[0];
    let length = 1;
    while (below[length]?.isAttached && !below[length].level) length++;
    const rest = below
      .slice(0, length)
      .map(({ text }) => text)
      .join('');
    // A string may be a whole line, which the word must not replace.
    if (whole === undefined || /\s/.test(head.text + rest)) return;
    const after = /[\p{L}\p{N}\p{M}]([^\p{L}\p{N}\p{M}]*)$/u.exec(rest)?.[1] ?? '';
    const [before] = /^[^\p{L}\p{N}]*/u.exec(head.text)!;
    const start = head.text.replace(LAST_HYPHEN, '');
    // A hyphen between digits was printed, though the whole may be spelled without it.
    head.text = /\d$/.test(start) && /^\d/.test(rest) ? `${start}-${rest}` : before + whole + after;
    below.splice(0, length);
    if (below[0]?.box && tail.box) below[0].box = rectangleOfAll([below[0].box, tail.box]);
  });
}

function blocksOf(element: Element, styles: Styles, outer: Omit<Block, 'lines'> = {}): Block[] {
  const { ID, TYPE = '' } = element.attributes;
  const ids = [ID, ...(outer.ids ?? [])];
  const cell = outer.cell ?? (/^table$/i.test(TYPE) ? { table: element } : undefined);
  const lines = childrenOf(element, 'TextLine');
  if (lines.length === 0)
    return childrenOf(element).flatMap((child) => blocksOf(child, styles, { ids, cell }));
  return [
    {
      lines: lines.map((line) => lineOf(line, styles)),
      ids: [...ids, ...lines.map(({ attributes }) => attributes.ID)],
      cell,
    },
  ];
}

/** The blocks to be put in order. A composed block that is in a chain goes as a whole, unless its parts are in one too. */
function unitsIn(parent: Element, isChained: (block: Element) => boolean): Element[] {
  return childrenOf(parent).flatMap((block) => {
    const parts = block.name === 'ComposedBlock' ? unitsIn(block, isChained) : [];
    return isChained(block) && !parts.some(isChained) ? [block] : [block, ...parts];
  });
}

/** The order that blocks give by each naming the next. Chains, and the blocks in none, keep the order of the file. */
function chainedOrder(spaces: readonly Element[]): Ranks | undefined {
  const blocks = spaces.flatMap((space) => unitsIn(space, () => false));
  const named = new Set(blocks.flatMap(({ attributes }) => attributes.IDNEXT ?? []));
  const isNamed = ({ attributes: { ID = '' } }: Element): boolean => named.has(ID);
  // A link may lead to another page.
  if (!blocks.some(isNamed)) return undefined;
  const units = spaces.flatMap((space) =>
    unitsIn(space, (block) => isNamed(block) || 'IDNEXT' in block.attributes),
  );
  const next = new Map(units.map(({ attributes }) => [attributes.ID, attributes.IDNEXT]));
  const order = new Set<string>();
  // A chain that is a ring has no head.
  for (const { attributes } of [...units.filter((unit) => !isNamed(unit)), ...units])
    for (let id = attributes.ID; id !== undefined && !order.has(id); id = next.get(id)) order.add(id);
  return ranksOf(order);
}

export const alto = ocrFormat(
  { title: 'ALTO', isCertain: (sample) => rootOf(sample)?.toLowerCase() === 'alto' },
  { isWanted: ({ name }) => ['Page', 'ReadingOrder', 'Styles'].includes(name) },
  async function* (elements) {
    let styles: Styles = new Map();
    let order: Ranks | undefined;
    for await (const element of elements) {
      if (element.name === 'ReadingOrder') {
        order = ranksOf(
          descendantsOf(element).flatMap(({ attributes }) => attributes.REF?.split(/\s+/) ?? []),
        );
        continue;
      }
      if (element.name === 'Styles') {
        styles = new Map(childrenOf(element).map(({ attributes }) => [attributes.ID, attributes.FONTSTYLE]));
        continue;
      }
      const isLate = ({ name }: Element): number => Number(LATE_MARGINS.includes(name));
      const spaces = childrenOf(element).sort((a, b) => isLate(a) - isLate(b));
      const blocks = spaces.flatMap((space) => blocksOf(space, styles));
      mendStatedWords(blocks.flatMap(({ lines }) => lines));
      yield { blocks, order: order ?? chainedOrder(spaces) };
    }
  },
);
