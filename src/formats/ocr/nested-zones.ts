// hOCR and DjVu nest words in lines in blocks, but any level may be left out, and text may stand at any level.
import type { Element } from '../markup/element.js';
import { type Block, type Line, type Rectangle, type Word } from './scanned-page.js';

export interface Zones {
  /** An element with no role, such as italics, only passes its content on. */
  readonly roleOf: (element: Element) => 'block' | 'line' | 'word' | 'unread' | undefined;
  readonly boxOf: (element: Element) => Rectangle | undefined;
  /** Whether a line break in text outside any line ends a line. */
  readonly keepsBreaks?: boolean;
}

/** The indentation between elements that stand for single characters or for other readings. */
const INDENTATION = /^\s*[\r\n]\s*$/;

export function nestedBlocks(page: Element, { roleOf, boxOf, keepsBreaks }: Zones): Block[] {
  const blocks: Block[] = [];
  let lines: Line[] = [];
  let words: Word[] = [];
  let isInWord = false;

  const endLine = (box?: Rectangle): void => {
    if (words.some(({ text }) => text.trim() !== '')) lines.push({ words, box });
    [words, isInWord] = [[], false];
  };
  const endBlock = (): void => {
    endLine();
    if (lines.length > 0) blocks.push({ lines });
    lines = [];
  };
  const addText = (text: string): void => {
    for (const [at, piece] of text.split(/\s+/).entries()) {
      if (at === 0 && isInWord) words[words.length - 1].text += piece;
      else if (piece !== '') words.push({ text: piece });
    }
    isInWord = /\S$/.test(text);
  };
  const spelling = (element: Element): string =>
    element.children
      .map((child) =>
        typeof child === 'string'
          ? child.replace(INDENTATION, '')
          : roleOf(child) === 'unread'
            ? ''
            : spelling(child),
      )
      .join('');

  function visit(node: Element | string, isInLine: boolean): void {
    if (typeof node === 'string') {
      for (const [at, text] of (keepsBreaks && !isInLine ? node.split(/\r\n?|\n/) : [node]).entries()) {
        if (at > 0 && node.trim() !== '') endLine();
        addText(text);
      }
      return;
    }
    const role = roleOf(node);
    if (role === 'unread') return;
    if (role === 'word') {
      words.push({ text: spelling(node), box: boxOf(node) });
      isInWord = true;
    } else if (role === undefined || isInLine) for (const child of node.children) visit(child, isInLine);
    else {
      const end = role === 'line' ? endLine : endBlock;
      end();
      for (const child of node.children) visit(child, role === 'line');
      end(boxOf(node));
    }
  }

  for (const child of page.children) visit(child, false);
  endBlock();
  return blocks;
}
