// hOCR and DjVu nest words in lines in blocks, but any level may be left out, and text may stand at any level.
import { descendantsOf, type Element } from '../markup/element.js';
import { faceNamedIn, joinPieces, type Piece, scriptNamedIn } from '../markup/pieces.js';
import type { Block, Cell, Line, Rectangle, Word } from './scanned-page.js';

/** An `initial` is a drop capital. */
type Role = 'table' | 'row' | 'block' | 'line' | 'word' | 'initial' | 'unread';

export interface Zones {
  /** An element with no role, such as italics, only passes its content on. */
  readonly roleOf: (element: Element) => Role | undefined;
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
  let cell: Cell | undefined;

  const endLine = (box?: Rectangle): void => {
    if (words.some(({ text }) => text.trim() !== '')) lines.push({ words, box });
    [words, isInWord] = [[], false];
  };
  const endBlock = (): void => {
    endLine();
    if (lines.length > 0) blocks.push({ lines, cell });
    lines = [];
  };
  const addText = (text: string, level: string): void => {
    for (const [at, piece] of text.split(/\s+/).entries()) {
      const last = at === 0 && isInWord ? words[words.length - 1] : undefined;
      if (last?.level === level && !last.isInitial) last.text += piece;
      else if (piece !== '')
        words.push({ text: piece, level, isAttached: last !== undefined && !last.isInitial });
    }
    isInWord = /\S$/.test(text);
  };
  const piecesOf = (node: Element | string, level: string, found: Piece[]): Piece[] => {
    if (typeof node === 'string') found.push({ text: node.replace(INDENTATION, ''), level });
    else if (node.name === 'img') found.push({ text: node.attributes.alt ?? '', level });
    else if (roleOf(node) !== 'unread')
      for (const child of node.children) piecesOf(child, level + scriptNamedIn(node.name), found);
    return found;
  };

  function visit(node: Element | string, isInLine: boolean, outerLevel: string): void {
    if (typeof node === 'string') {
      for (const [at, text] of (keepsBreaks && !isInLine ? node.split(/\r\n?|\n/) : [node]).entries()) {
        if (at > 0 && node.trim() !== '') endLine();
        addText(text, outerLevel);
      }
      return;
    }
    const [role, level] = [roleOf(node), outerLevel + scriptNamedIn(node.name)];
    if (role === 'unread') return;
    if (role === 'word' || role === 'initial') {
      const pieces = piecesOf(node, outerLevel, []);
      const own = pieces.every((piece) => piece.level === pieces[0].level) ? pieces[0]?.level : '';
      const face = faceNamedIn(
        descendantsOf(node)
          .map(({ name }) => name)
          .join(),
      );
      words.push({
        text: joinPieces(pieces),
        box: boxOf(node),
        level: own,
        face,
        isInitial: role === 'initial',
      });
      isInWord = true;
    } else if (role === undefined || isInLine) {
      // Such as a line break within a line.
      isInWord &&= role === undefined;
      for (const child of node.children) visit(child, isInLine, level);
    } else {
      const end = role === 'line' ? endLine : endBlock;
      const outerCell = cell;
      end();
      if (role === 'table') cell ??= { table: node };
      if (role === 'row' && cell) cell = { table: cell.table, row: blocks.length };
      for (const child of node.children) visit(child, role === 'line', level);
      end(boxOf(node));
      cell = outerCell;
    }
  }

  for (const child of page.children) visit(child, false, '');
  endBlock();
  return blocks;
}
