import { frequencies } from '../../core/arrays.js';
import { TAB_STOP } from './row-text.js';

/** A line that begins or ends with a number, as the parts before and after the space. */
const NUMBER_FIRST = /^ *(?<number>\d{1,5}|[ivxl]{1,7})(?<gap> +)(?<rest>\S.*)$/;
const NUMBER_LAST = /^(?<rest>.*\S)(?<gap> +)(?<number>\d{1,5}|[ivxl]{1,7})$/;
/** A number that keeps step with the pages on this many of them is their page number, however close to the header. */
const PAGES_IN_STEP = 3;

interface Candidate {
  readonly line: number;
  /** The number less the page's index. */
  readonly offset: number;
  readonly standsApart: boolean;
  readonly pieces: string[];
}

function candidatesOf(lines: readonly string[], page: number): Candidate[] {
  const edges =
    lines.length < 3 ? [] : [lines[1] === '' ? [0] : [], lines.at(-2) === '' ? [lines.length - 1] : []];
  return edges.flat().flatMap((line) =>
    [NUMBER_FIRST, NUMBER_LAST].flatMap((pattern) => {
      const { number, gap, rest } = pattern.exec(lines[line])?.groups ?? {};
      if (number === undefined) return [];
      const pieces = pattern === NUMBER_FIRST ? [number, '', rest] : [rest, '', number];
      return [{ line, offset: Number(number) - page, standsApart: gap === TAB_STOP, pieces }];
    }),
  );
}

/** Gives a page number a line of its own, apart from the header or footer that it is level with. */
export function separatePageNumbers(pages: readonly (readonly string[])[]): string[][] {
  const candidates = pages.map(candidatesOf);
  const pagesAt = frequencies(candidates.flat().map(({ offset }) => offset));
  const isInStep = ({ offset }: Candidate): boolean =>
    !Number.isNaN(offset) && pagesAt.get(offset)! >= PAGES_IN_STEP;
  return pages.map((lines, page) =>
    lines.flatMap((text, line) => {
      const here = candidates[page].filter((candidate) => candidate.line === line);
      return (here.find(isInStep) ?? here.find(({ standsApart }) => standsApart))?.pieces ?? [text];
    }),
  );
}
