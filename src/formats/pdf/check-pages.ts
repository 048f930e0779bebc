import { frequencies } from '../../core/arrays.js';
import { type Context, warn } from '../../core/context.js';
import { type ErrorCode, LinetagError } from '../../core/errors.js';
import { shortened } from '../../core/wording.js';
import type { Page } from '../layout/page.js';

/** What was found on a page. */
export interface PdfPage extends Page {
  /** Some or all of its content could not be parsed. */
  readonly damaged: boolean;
  /** How much of its text is in fonts that do not say rightly which letters their glyphs are. */
  readonly garbledShare: number;
  /** It has little text, and an image or a drawing. */
  readonly picture: boolean;
}

export const REPAIR = 'Get a new copy, or try to repair it with "qpdf in.pdf out.pdf".';
/** The shares of a page's text, if garbled, that are worth a warning, and that leave nothing worth labelling. */
const GARBLED = { warned: 0.05, useless: 0.5 };
const OCR = 'add text by OCR, for example with "ocrmypdf --force-ocr in.pdf out.pdf".';

/** `page 3`, `pages 1-4, 7`. */
function namePages(numbers: readonly number[]): string {
  const ranges = numbers.map((number, at) => {
    if (numbers[at - 1] !== number - 1) return `${at > 0 ? ', ' : ''}${number}`;
    return numbers[at + 1] === number + 1 ? '' : `-${number}`;
  });
  return `${numbers.length > 1 ? 'pages' : 'page'} ${shortened(ranges.join(''), 200)}`;
}

/** The letters of each page, without the lines that others repeat: running headers, and a library's stamp on a scan. */
function ownLetters(pages: readonly Page[]): number[] {
  const letters = pages.map(({ lines }) => new Set(lines.map(({ text }) => text.replace(/\P{L}/gu, ''))));
  const pagesWith = frequencies(letters.flatMap((page) => [...page]));
  return letters.map((page) => [...page].filter((line) => pagesWith.get(line) === 1).join('').length);
}

/** Warns of pages whose text is missing. Throws instead if no page has any text to label. */
export function checkPages(pages: readonly PdfPage[], file: string, context: Context): void {
  const letters = pages.some(({ picture }) => picture) ? ownLetters(pages) : [];
  const where = (test: (page: PdfPage, at: number) => boolean): number[] =>
    pages.flatMap((page, at) => (test(page, at) ? [at + 1] : []));
  const damaged = where((page) => page.damaged);
  const undecoded = where((page) => page.garbledShare > GARBLED.warned);
  // On an only page, a stamp cannot be told from the page's own text.
  const scanned = where(
    (page, at) => page.picture && (letters[at] === 0 || pages.length === 1) && !page.damaged,
  );

  const hasText = (page: PdfPage, at: number): boolean =>
    page.lines.length > 0 && page.garbledShare < GARBLED.useless && !(page.picture && letters[at] === 0);
  if (!pages.some(hasText)) {
    const refuse = (code: ErrorCode, problem: string, remedy: string): Error =>
      new LinetagError(problem, { code, file, remedy });
    if (damaged.length > 0)
      throw refuse('DAMAGED_FILE', 'the PDF is damaged, and no text can be read from it', REPAIR);
    if (undecoded.length > 0)
      throw refuse('NO_TEXT', 'the fonts of the PDF cannot be decoded into text', `First ${OCR}`);
    throw refuse('NO_TEXT', 'the PDF has no text to label', `If it is a scan, ${OCR}`);
  }

  const findings: [number[], string, string][] = [
    [damaged, 'text may be missing, as the PDF is damaged on', REPAIR],
    [undecoded, 'text is missing or garbled, as a font cannot be decoded on', `To label it, ${OCR}`],
    [scanned, 'there is a picture and little or no text on', `If that is scanned text, ${OCR}`],
  ];
  for (const [numbers, problem, remedy] of findings)
    if (numbers.length > 0) warn(context, 'TEXT_LOST', `${problem} ${namePages(numbers)}`, { file, remedy });
}
