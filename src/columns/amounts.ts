// Numbers that stand with a currency, a unit or a per cent sign.
import { groupBy } from '../core/arrays.js';
import type { DecimalMark, NumberFormat } from '../core/column-format.js';
import type { Origin } from '../core/column-origins.js';
import type { Column } from '../core/frame.js';
import { areStrays, isIdentifier, isMissingNumber } from './cell-text.js';
import { isAmbiguousNumber, isNumberText, shownMark } from './numbers.js';

const SIGN = '[-+−–]';
const BEFORE = String.raw`\p{L}{0,3}\p{Sc}|\p{L}{1,3}\.?`;
const DIGITS = String.raw`\d(?:[\d.,\s'’]*\d)?|[.,]\d+`;
const AFTER = String.raw`[\p{L}\p{Sc}%‰°℃℉/][\p{L}\p{Sc}/²³°]{0,11}(?:(?<=m)[23])?(?: \p{L}{1,3})?\.?`;
const AMOUNT = new RegExp(
  String.raw`^(${SIGN})?\s?(${BEFORE})?\s*(${SIGN})?(\()?(${DIGITS})(\))?\s?(${AFTER})?$`,
  'u',
);
/** How a spreadsheet's accounting format shows zero. */
const ACCOUNTING_ZERO = /^(\p{Sc}\s*)-$|^-(\s+\p{Sc})$/u;
const CURRENCY_WORD = /\p{Sc}|^(?:kr|rs|rp|rm|s?fr|zł|kč|ft)\.?$/iu;
/** `950` beside `1.2k` is not in thousands. */
const MULTIPLIER = /^(?:\p{Sc} )?(?:k|m|mn|b|bn)$/iu;
const LONGEST_AMOUNT = 60;
const MOST_CATEGORIES = 20;

export interface Amount {
  /** The number with its sign, still spelled as it was. */
  readonly number: string;
  readonly unit: string;
}

let currencyCodes: ReadonlySet<string> | undefined;

function isCurrency(word: string): boolean {
  return (
    CURRENCY_WORD.test(word) || (currencyCodes ??= new Set(Intl.supportedValuesOf('currency'))).has(word)
  );
}

/** One spelling for `KG` and `kg`, and for `years` and `year`. `mW` and `MW` stay apart. */
function unitName(word: string): string {
  if (isCurrency(word) || /^m.{0,2}$/i.test(word)) return word;
  return word
    .toLowerCase()
    .replace(/\.$/, '')
    .replace(/(?<=\p{L}{3}|lb|hr|yr)s$/u, '');
}

/** The parts of `$1,279.29`, `(5 €)` or `49 kg`. Only a currency may come first: `A12` is a code. */
export function splitAmount(cell: string): Amount | undefined {
  if (cell.length > LONGEST_AMOUNT) return undefined;
  const isBracketed = cell.startsWith('(') && cell.endsWith(')');
  const match = AMOUNT.exec((isBracketed ? cell.slice(1, -1) : cell).replace(ACCOUNTING_ZERO, '$10$2'));
  if (match === null) return undefined;
  const [, outerSign = '', before, innerSign = '', opening, digits, closing, after] = match;
  if (!opening !== !closing || (before ? !isCurrency(before) : !after) || isIdentifier(digits))
    return undefined;
  const number = (isBracketed || opening ? '-' : '') + outerSign + innerSign + digits;
  const unit = [before, after && unitName(after)].filter(Boolean).join(' ');
  return isNumberText(number) ? { number, unit } : undefined;
}

/** Whether any of these texts is an amount. */
export function hasAmounts(texts: readonly string[]): boolean {
  return texts.some((text) => splitAmount(text) !== undefined);
}

/** The cells of a column of amounts as they were typed, if it holds just their numbers. */
export function typedAmounts({ format, origin }: Column): Origin['cell'] {
  return format?.type === 'number' && format.unit !== undefined ? origin?.cell : undefined;
}

/** The mark that the numbers show, or else the likelier one. */
function markAmong(
  numbers: readonly string[],
  unit: string,
  markOfTable: DecimalMark | undefined,
): Pick<NumberFormat, 'decimalMark' | 'isGuess'> {
  const shown = shownMark(numbers);
  if (shown) return { decimalMark: shown };
  const open = numbers.filter(isAmbiguousNumber);
  // Among whole amounts of money, `1.250` is no price in thousandths.
  const areThousands = isCurrency(unit) && open.length > 0 && open.length < numbers.length;
  if (areThousands) return { decimalMark: open[0].includes('.') ? ',' : '.' };
  return { decimalMark: markOfTable ?? '.', isGuess: open.length > 0 };
}

/** The format of trimmed cells that are amounts in one unit, but for a few slips. */
export function amountFormatOf(
  cells: readonly string[],
  markOfTable?: DecimalMark,
): NumberFormat | undefined {
  const amounts: Amount[] = [];
  let [bare, words] = [0, 0];
  for (const cell of cells) {
    const amount = splitAmount(cell);
    if (amount) amounts.push(amount);
    else if (isNumberText(cell)) bare++;
    else if (!isMissingNumber(cell) && ++words > 1 + cells.length / 20) return undefined;
  }
  const [commonest] = [...groupBy(amounts, ({ unit }) => unit).values()].sort((a, b) => b.length - a.length);
  if (commonest === undefined) return undefined;
  const [{ unit }, numbers] = [commonest[0], commonest.map(({ number }) => number)];
  const odd = words + amounts.length - numbers.length;
  if (bare > (MULTIPLIER.test(unit) ? 0 : numbers.length) || !areStrays(odd, numbers.length + bare))
    return undefined;
  // `unlimited` beside `10 GB` and `50 GB` is no slip, but one of a few categories.
  if (odd > 0 && new Set(cells).size <= MOST_CATEGORIES) return undefined;
  return { type: 'number', unit, ...markAmong(numbers, unit, markOfTable) };
}
