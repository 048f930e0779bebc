import type { DecimalMark as Mark } from '../core/column-format.js';
import { isDecimal } from './cell-text.js';

const GROUPED: Record<Mark, RegExp> = {
  '.': /^[-+]?[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:[\s'’]\d{3})+)(?:\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[\s'’]\d{3})+)(?:,\d*)?$/,
};
const SEPARATORS: Record<Mark, RegExp> = { '.': /[,\s'’]/g, ',': /[.\s'’]/g };
const LONGEST_NUMBER = 1000;

/** The value of a number as people write it, with thousands separators or a typeset minus. NaN for other text. */
export function spelledNumber(cell: string, mark: Mark): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  let text = cell.replace(/^[−–]/, '-');
  if (/^[-+]?inf(?:inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (GROUPED[mark].test(text)) text = text.replace(SEPARATORS[mark], '');
  if (mark === ',') text = text.includes('.') ? '' : text.replace(',', '.');
  return isDecimal(text) ? Number(text) : NaN;
}

/** `mark` only decides what could be either: `0,5` and `0.5` are a half under both. */
export function numberUnder(text: string, mark: Mark): number {
  const value = spelledNumber(text, mark);
  return Number.isNaN(value) ? spelledNumber(text, otherMark(mark)) : value;
}

/** Whether the text is a number under either decimal mark, and a different one: `1,234`. */
export function isAmbiguousNumber(text: string): boolean {
  return /^[-+−–]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
}

export function hasThousandsSeparators(text: string, mark: Mark): boolean {
  return GROUPED[mark].test(text.replace(/^[−–]/, '-'));
}

export function otherMark(mark: Mark): Mark {
  return mark === '.' ? ',' : '.';
}

/** Whether the text is a number under this decimal mark and under no other. */
export function showsMark(text: string, mark: Mark): boolean {
  return !Number.isNaN(spelledNumber(text, mark)) && Number.isNaN(spelledNumber(text, otherMark(mark)));
}

/** The decimal mark that these texts show more often, if they show any. */
export function shownMark(texts: readonly string[]): Mark | undefined {
  const countOf = (mark: Mark): number => texts.filter((text) => showsMark(text, mark)).length;
  const [points, commas] = [countOf('.'), countOf(',')];
  if (points + commas === 0) return undefined;
  return commas > points ? ',' : '.';
}

export function isNumberText(text: string): boolean {
  return !Number.isNaN(spelledNumber(text, '.')) || !Number.isNaN(spelledNumber(text, ','));
}

/** The number with the fewest digits that rounds to the same 32-bit float: 0.1 for 0.10000000149011612. */
export function shortFloat32(value: number): number {
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** Drops the digits that a 32-bit float gains as a double. Other numbers stay exactly as they are. */
export function withoutFloat32Noise(value: number): number {
  const isWidened =
    !Number.isInteger(value) && Math.fround(value) === value && Number(value.toPrecision(12)) !== value;
  return isWidened ? shortFloat32(value) : value;
}

/** The value of a fixed-point decimal, rounded only once. A whole number stays exact, as it may be an identifier. */
export function decimalValue(unscaled: bigint, scale: number): number | bigint {
  return scale === 0 ? unscaled : Number(`${unscaled}e${-scale}`);
}
