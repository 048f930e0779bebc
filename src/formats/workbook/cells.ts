// A workbook's cells as those of a CSV file. A date is a number of days, and only its format says so.
import type { CellObject, WorkBook } from '@e965/xlsx';
import { MS_PER_DAY } from '../../columns/dates.js';
import { memoized } from '../../core/memoized.js';

/** Excel shows no more, and further digits are only the noise of its sums. */
const DIGITS = 15;
/** Excel counts a 29 February 1900, which is this day. */
const FALSE_LEAP_DAY = 60;
const LAST_DAY = 2_958_465;

type Kind = 'number' | 'date' | 'time' | 'duration';

/** Quoted and escaped text, and the character after a mark for padding. */
const LITERAL = /"[^"]*"|[\\_*]./g;
const SURE_DATE_CODE = /yy|dd|mmm|h ?:|: ?s|^s+[.,]0/i;
const LONE_DATE_CODE = /(?<![a-zà-ÿ])[bdeghmsy]+(?![a-zà-ÿ])/i;

/** Programs leave letters unquoted that are no codes: those of `0.0 kg`, `0 days` and `general`. */
function showsMoment(section: string): boolean {
  return SURE_DATE_CODE.test(section) || (LONE_DATE_CODE.test(section) && !/[0#?]|general/i.test(section));
}

function kindOf(format: string): Kind {
  const bare = format.replace(LITERAL, ' ');
  if (/\[(h+|m+|s+)\]/i.test(bare)) return 'duration';
  const codes = bare.replace(/\[[^\]]*\]/g, '');
  if (!codes.split(';').some(showsMoment)) return 'number';
  return /[dy]/i.test(codes) || !/[hs]/i.test(codes) ? 'date' : 'time';
}

/** Stored as a fraction of a day, a whole second may come back a few milliseconds off. */
function milliseconds(days: number): number {
  const time = Math.round(days * MS_PER_DAY);
  const wholeSeconds = Math.round(time / 1000) * 1000;
  return Math.abs(time - wholeSeconds) < 5 ? wholeSeconds : time;
}

/** `08:15:00`, or `36:00:00`. */
function durationText(days: number): string {
  const time = milliseconds(Math.abs(days));
  const hours = String(Math.floor((24 * time) / MS_PER_DAY)).padStart(2, '0');
  const rest = new Date(time).toISOString().slice(13, -1).replace('.000', '');
  return `${days < 0 ? '-' : ''}${hours}${rest}`;
}

function momentText(time: number): string {
  return new Date(time)
    .toISOString()
    .replace(/(?:T00:00:00)?\.000Z|Z/, '')
    .replace('T', ' ');
}

/** A function that gives the text of a cell, quoted if it is a string. An error such as `#DIV/0!` is an empty cell. */
export function cellWriter({ Workbook: settings, bookType }: WorkBook): (cell: CellObject) => string {
  const is1904 = Boolean(settings?.WBProps?.date1904);
  const dayZero = is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  // SheetJS gives OpenDocument's dates Excel's slip, back to the earliest. In Excel's own files it starts at day 1.
  const isShifted = (days: number): boolean =>
    !is1904 && days < FALSE_LEAP_DAY && (days >= 1 || bookType === 'ods');
  const kindOfFormat = memoized(kindOf);
  return ({ t: type, v: value, z: format = 'General' }) => {
    if (type === 's') return !value ? '' : `"${String(value).replaceAll('"', '""')}"`;
    if (type === 'b') return value ? 'TRUE' : 'FALSE';
    if (type !== 'n' || typeof value !== 'number' || !Number.isFinite(value)) return '';
    const kind = Math.abs(value) > LAST_DAY ? 'number' : kindOfFormat(String(format));
    if (kind === 'number') return String(Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS)));
    if (kind === 'duration' || (kind === 'time' ? value < FALSE_LEAP_DAY : value >= 0 && value < 1))
      return durationText(value);
    return momentText(dayZero + milliseconds(value + Number(isShifted(value))));
  };
}
