import type { Page, PrintedLine, Stamp } from './page.js';

function withoutSpaces(text: string): string {
  return text.normalize('NFKC').replace(/\s/g, '');
}

function keyOf({ text, size }: Stamp): string {
  return `${size} ${withoutSpaces(text)}`;
}

/** The lines of each page. A page with too little text to tell a stamp from, such as a plate, goes by the others. */
export function withoutStamps(
  texts: readonly (readonly PrintedLine[])[],
  pages: readonly Page[],
): (readonly PrintedLine[])[] {
  const sure = new Set(pages.flatMap(({ stamps = [] }) => stamps.filter(({ isSure }) => isSure).map(keyOf)));
  return texts.map((lines, page) => {
    const left = (pages[page].stamps ?? []).filter((stamp) => !stamp.isSure && sure.has(keyOf(stamp)));
    const stamped = new Set(left.map(({ text }) => withoutSpaces(text)));
    if (stamped.size === 0) return lines;
    const own = lines.filter(({ text }) => !stamped.has(withoutSpaces(text)));
    return own.filter(({ text }, at) => text !== '' || (at > 0 && Boolean(own[at + 1]?.text)));
  });
}
