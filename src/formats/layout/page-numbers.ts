import { frequencies } from '../../core/arrays.js';
import { BLANK_LINE, type LineCell, type PrintedLine } from './page.js';

/** A line that begins or ends with a number, as the parts before and after the space. */
const NUMBER_FIRST = /^ *(?<number>\d{1,5}|[ivxl]{1,7}) +(?<rest>\S.*)$/;
const NUMBER_LAST = /^(?<rest>.*\S) +(?<number>\d{1,5}|[ivxl]{1,7})$/;
/** A number that keeps step with the pages on this many of them is their page number, however close to the header. */
const PAGES_IN_STEP = 3;

interface Candidate {
  readonly line: number;
  /** The number less the page's index. */
  readonly offset: number;
  readonly standsApart: boolean;
  readonly pieces: PrintedLine[];
}

/** A part of a line, whose box is that of its cells if it has any of its own. */
function partOf({ print }: PrintedLine, text: string, cells: readonly LineCell[] = []): PrintedLine {
  if (!print?.box || cells.length === 0) return { text, print };
  const [left, right] = [
    Math.min(...cells.map((cell) => cell.left)),
    Math.max(...cells.map((cell) => cell.right)),
  ];
  return { text, print: { box: { ...print.box, left, right } } };
}

function candidatesOf(lines: readonly PrintedLine[], page: number): Candidate[] {
  const edges =
    lines.length < 3
      ? []
      : [lines[1].text === '' ? [0] : [], lines.at(-2)!.text === '' ? [lines.length - 1] : []];
  return edges.flat().flatMap((line) =>
    [NUMBER_FIRST, NUMBER_LAST].flatMap((pattern) => {
      const { text, cells = [] } = lines[line];
      const { number, rest } = pattern.exec(text)?.groups ?? {};
      if (number === undefined) return [];
      const [own, ...others] = pattern === NUMBER_FIRST ? cells : cells.toReversed();
      const standsApart = own?.text.trim() === number;
      const pieces = [
        partOf(lines[line], number, standsApart ? [own] : []),
        BLANK_LINE,
        partOf(lines[line], rest, standsApart ? others : []),
      ];
      return {
        line,
        offset: Number(number) - page,
        standsApart,
        pieces: pattern === NUMBER_FIRST ? pieces : pieces.reverse(),
      };
    }),
  );
}

/** Gives a page number a line of its own, apart from the header or footer that it is level with. */
export function separatePageNumbers(pages: readonly (readonly PrintedLine[])[]): PrintedLine[][] {
  const candidates = pages.map(candidatesOf);
  const pagesAt = frequencies(candidates.flat().map(({ offset }) => offset));
  const isInStep = ({ offset }: Candidate): boolean =>
    !Number.isNaN(offset) && pagesAt.get(offset)! >= PAGES_IN_STEP;
  return pages.map((lines, page) =>
    lines.flatMap((whole, line) => {
      const here = candidates[page].filter((candidate) => candidate.line === line);
      return (here.find(isInStep) ?? here.find(({ standsApart }) => standsApart))?.pieces ?? [whole];
    }),
  );
}
