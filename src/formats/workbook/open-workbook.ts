// Hands a workbook to SheetJS, and makes up for what that would get wrong without a word.
import * as sheetjs from '@e965/xlsx';
import { sum } from '../../core/arrays.js';
import { LinetagError, messageOf } from '../../core/errors.js';
import { asBuffer } from '../../core/file-bytes.js';
import { BY_LIBREOFFICE } from '../input/other-documents.js';
import { DATE_AND_TIME, isAsianDate, mendedPart } from './mend-xml.js';
import { checkWorkbookSize } from './size.js';
import { zipEntries } from './unzip.js';

export interface SheetTask {
  readonly bytes: Uint8Array;
  readonly file: string;
  readonly sheet?: string | number;
  /** The limit on its unpacked size. */
  readonly mostBytes: number;
}

/** One way to parse a workbook. `sheet` is the only one that is sure to be parsed. */
export type Parse = (sheet: number) => sheetjs.WorkBook;

/** The parts of SheetJS that its type declarations leave open. */
const { CFB, parse_zip: parseZip } = sheetjs as unknown as {
  CFB: {
    read(bytes: Buffer, options: { type: 'buffer' }): object;
    find(container: object, name: string): object | null;
    utils: {
      cfb_new(): object;
      cfb_add(container: object, name: string, bytes: Buffer, options: object): void;
    };
  };
  parse_zip: (container: object, options: sheetjs.ParsingOptions) => sheetjs.WorkBook;
};

const OPTIONS = {
  dense: true,
  cellNF: true,
  cellText: false,
  cellHTML: false,
} satisfies sheetjs.ParsingOptions;
const PICTURE = /(^|\/)(media|Pictures|Thumbnails|embeddings)\//;
const OTHER_OFFICE_FILES = [
  ['/WordDocument', 'a Word document (doc)'],
  ['/PowerPoint Document', 'a PowerPoint presentation (ppt)'],
];

/** Whether each sheet of an OpenDocument file is hidden, which its style says. */
function hiddenTables(content: string): boolean[] {
  const styles = content.matchAll(
    /<style:style [^<>]*style:name=("[^"]*")[^<>]*>\s*<[^<>]*table:display="false"/g,
  );
  const hidden = Array.from(styles, ([, name]) => `table:style-name=${name}`);
  return Array.from(content.matchAll(/<table:table [^<>]*>/g), ([tag]) =>
    hidden.some((style) => tag.includes(style)),
  );
}

function openZip({ bytes, file, mostBytes }: SheetTask): Parse {
  const entries = zipEntries(asBuffer(bytes)).filter(({ name }) => !PICTURE.test(name));
  checkWorkbookSize(sum(entries.map(({ size }) => size)), mostBytes, file);
  const container = CFB.utils.cfb_new();
  let hidden: boolean[] | undefined;
  let hasFormulas = false;
  for (const entry of entries) {
    const part = mendedPart(entry.name, entry.unpack());
    if (entry.name === 'content.xml') hidden = hiddenTables(part.toString('latin1'));
    hasFormulas ||= part.includes('</f>') || part.includes(':f>');
    CFB.utils.cfb_add(container, entry.name, part, { unsafe: true });
  }
  // Stubs show a formula without a value. OpenDocument repeats empty cells by the million.
  if (hidden === undefined)
    return (sheets) =>
      parseZip(container, { ...OPTIONS, cellFormula: hasFormulas, sheetStubs: hasFormulas, sheets });
  const book = parseZip(container, { ...OPTIONS, cellDates: false });
  const Sheets = hidden.map((isHidden) => ({ Hidden: isHidden ? 1 : 0 }) as const);
  return () => ({ ...book, bookType: 'ods', Workbook: { ...book.Workbook, Sheets } });
}

async function openCompoundFile({ bytes, file }: SheetTask): Promise<Parse> {
  const container = CFB.read(asBuffer(bytes), { type: 'buffer' });
  const has = (name: string): boolean => CFB.find(container, name) !== null;
  const locked = new LinetagError('the file has a password', {
    code: 'ENCRYPTED',
    file,
    remedy: 'Save it without one, or as CSV.',
  });
  if (has('EncryptedPackage')) throw locked;
  if (!has('/Workbook') && !has('/Book')) {
    const kind = OTHER_OFFICE_FILES.find(([stream]) => has(stream))?.[1];
    throw new LinetagError(`this is ${kind ?? 'an Office file'}, but no workbook`, {
      code: 'UNSUPPORTED_FORMAT',
      file,
      remedy: kind ? BY_LIBREOFFICE : 'Save it as text or CSV.',
    });
  }
  // Before Excel 97, text was in a code page.
  sheetjs.set_cptable(await import('@e965/xlsx/dist/cpexcel'));
  try {
    const book = sheetjs.read(bytes, { ...OPTIONS, cellStyles: true });
    const cells = Object.values(book.Sheets).flatMap((sheet) => (sheet['!data'] ?? []).flat());
    for (const cell of cells as (sheetjs.CellObject & { XF?: { numFmtId: number } })[])
      if (isAsianDate(cell.XF?.numFmtId ?? 0)) cell.z ??= DATE_AND_TIME.code;
    return () => book;
  } catch (error) {
    throw /password/i.test(messageOf(error)) ? locked : error;
  }
}

export function openWorkbook(task: SheetTask): Parse | Promise<Parse> {
  return asBuffer(task.bytes).toString('hex', 0, 4) === 'd0cf11e0' ? openCompoundFile(task) : openZip(task);
}
