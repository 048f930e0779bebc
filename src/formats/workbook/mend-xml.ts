// SheetJS reads XML with regular expressions. What they would misread is respelled here, in the bytes as Latin-1.

export const DATE_AND_TIME = { id: 22, code: 'm/d/yy h:mm' };

/** The built-in formats of dates in Chinese, Japanese, Korean and Thai, which SheetJS takes for numbers. */
export function isAsianDate(formatId: number): boolean {
  return (
    (formatId >= 27 && formatId <= 36) ||
    (formatId >= 50 && formatId <= 58) ||
    (formatId >= 71 && formatId <= 81)
  );
}

function withAsianDates(styles: string): string {
  const isDefined = (id: string): boolean => new RegExp(`numFmt [^>]*numFmtId="${id}"`).test(styles);
  return styles.replace(/(?<=numFmtId=")\d\d(?=")/g, (id) =>
    isAsianDate(Number(id)) && !isDefined(id) ? String(DATE_AND_TIME.id) : id,
  );
}

/** SheetJS cuts a numeric reference to 16 bits. */
function withWideCharacters(xml: string): string {
  return xml.replace(/<!\[CDATA\[[^]*?(?:\]\]>|$)|&#(x[\da-fA-F]{5,}|\d{5,});/g, (found, number?: string) => {
    const code = Number(`0${number}`);
    return code > 0xffff ? Buffer.from(String.fromCodePoint(code)).toString('latin1') : found;
  });
}

/** SheetJS counts shared strings by their end tags, knows their start only if bare, and reads on past a `<t/>`. */
function withPlainStrings(xml: string): string {
  return xml
    .replace(/<((?:\w+:)?(?:si|t))(?:\s[^<>]*)?\/>/g, '<$1></$1>')
    .replace(/<(\/?(?:\w+:)?si)\s[^<>]*>/g, '<$1>');
}

const STRING_VALUE =
  /(\st=["'])str(["'][^<>]*(?<!\/)>\s*(?:<(?:\w+:)?f\b[^<>]*(?:\/>|>[^<]*<\/(?:\w+:)?f>)\s*)?)<(?:\w+:)?v\b[^<>/]*>([^<]*)<\/(?:\w+:)?v>/g;

/** SheetJS unescapes a string twice if it is a cell's value, as that of a formula is. */
function withInlineStrings(sheet: string): string {
  return sheet.replace(STRING_VALUE, (found, before: string, after: string, text: string) =>
    /&|_x/.test(text) ? `${before}inlineStr${after}<is><t>${text}</t></is>` : found,
  );
}

/** SheetJS passes over an OpenDocument cell whose value is not also given as text, and over a `<text:s />`. */
function withUsualTags(content: string): string {
  return content
    .replace(/(<text:(?:s|line-break)(?: text:c="\d+")?)\s*(?:\/>|><\/text:(?:s|line-break)>)/g, '$1/>')
    .replace(
      /(<table:table-cell [^<>]*office:(?:date-|time-|boolean-)?value=[^<>]*)\/>/g,
      '$1></table:table-cell>',
    );
}

const DURATION =
  /office:time-value="(-?)P(?:0+Y)?(?:0+M)?(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?"/;
const DURATION_STYLE =
  '<number:time-style style:name="(duration)" number:truncate-on-overflow="false"><number:hours/></number:time-style>' +
  '<style:style style:name="(duration)" style:family="table-cell" style:data-style-name="(duration)"/>';

/** SheetJS drops the sign and the fractions of an OpenDocument duration, so it gets a number of days in a style. */
function withDurationsInDays(content: string): string {
  const inDays = (tag: string): string => {
    const [, sign, ...parts] = DURATION.exec(tag) ?? [];
    if (sign === undefined || !tag.includes('value-type="time"')) return tag;
    const [days, hours, minutes, seconds] = parts.map((part = '0') => Number(part));
    const value = days + (hours + (minutes + seconds / 60) / 60) / 24;
    const others = tag.replace(/\s\w+:(?:value-type|value|style-name)="[^"]*"/g, '');
    return `${others} office:value-type="float" office:value="${sign}${value}" table:style-name="(duration)"`;
  };
  return content
    .replace('<office:body', `${DURATION_STYLE}$&`)
    .replace(/<table:table-cell\s[^<>]*office:time-value=[^<>]*/g, inDays);
}

/** In order. A part may take hundreds of megabytes, so it is only searched unless it has one of the `signs`. */
const MENDS: readonly { part: RegExp; signs: readonly string[]; mend: (xml: string) => string }[] = [
  { part: /\.xml$/, signs: ['&#'], mend: withWideCharacters },
  { part: /^xl\/styles\.xml$/, signs: ['numFmtId'], mend: withAsianDates },
  {
    part: /^xl\/.*\.xml$/,
    signs: ['t/>', 't />', '"preserve"/>', '"preserve" />', 'si/', 'si '],
    mend: withPlainStrings,
  },
  { part: /^xl\/.*\.xml$/, signs: ['t="str"', "t='str'"], mend: withInlineStrings },
  { part: /^content\.xml$/, signs: ['<table:'], mend: withUsualTags },
  { part: /^content\.xml$/, signs: ['time-value'], mend: withDurationsInDays },
];

/** A part of a workbook's archive, as SheetJS reads it rightly. */
export function mendedPart(name: string, bytes: Buffer): Buffer {
  const due = MENDS.filter(
    ({ part, signs }) => part.test(name) && signs.some((sign) => bytes.includes(sign)),
  );
  if (due.length === 0) return bytes;
  const mended = due.reduce((xml, { mend }) => mend(xml), bytes.toString('latin1'));
  return Buffer.from(mended, 'latin1');
}
