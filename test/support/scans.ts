// Writes the same pages in each OCR format. A page is blocks, and a block is `{ lines, x, y }`, in pixels.
// A block may also have a `scale` for its type, and the width of a `space`.
const [LETTER, HEIGHT, LEADING] = [20, 36, 48];

const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const each = (items, write) => items.map(write).join('\n');

/** Each line of a block with its words, and their boxes as left, top, right and bottom. */
function typeset({ lines, x = 100, y = 100, scale = 1, space = LETTER }, slope) {
  return lines.map((text, row) => {
    const words = [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => {
      const narrowing = (LETTER - space) * (text.slice(0, index).split(' ').length - 1);
      const [across, down] = [x + scale * (LETTER * index - narrowing), y + scale * LEADING * row];
      const [left, top] = [Math.round(across - slope * down), Math.round(down + slope * across)];
      const descent = /[gjpqy,;()]/.test(word) ? 0 : 8;
      return {
        text: escaped(word),
        box: [left, top, left + scale * LETTER * word.length, top + scale * (HEIGHT - descent)],
      };
    });
    return { words };
  });
}

const outline = ([left, top, right, bottom]) =>
  `<Coords points="${left},${top} ${right},${top} ${right},${bottom} ${left},${bottom}"/>`;

const FORMATS = {
  hocr: {
    file: (pages) =>
      `<!DOCTYPE html>\n<html><head><title/><meta charset=utf-8></head><body>\n${pages}\n</body></html>\n`,
    page: (blocks) => `<div class='ocr_page'>${blocks}</div>`,
    block: (lines) => `<p class='ocr_par'>${lines}</p>`,
    line: (words) => `<span class='ocr_line'>${words}</span>`,
    word: ({ text, box }) =>
      `<span class='ocrx_word' title='bbox ${box.join(' ')}; x_wconf 90'>${text}</span>`,
  },
  alto: {
    file: (pages) => `<?xml version="1.0"?>\n<alto><Layout>\n${pages}\n</Layout></alto>\n`,
    page: (blocks) => `<Page><PrintSpace>${blocks}</PrintSpace></Page>`,
    block: (lines) => `<TextBlock>${lines}</TextBlock>`,
    line: (words) => `<TextLine>${words}</TextLine>`,
    word: ({ text, box: [left, top, right, bottom] }) =>
      `<String HPOS="${left}" VPOS="${top}" WIDTH="${right - left}" HEIGHT="${bottom - top}" CONTENT="${text}"/>`,
  },
  'page-xml': {
    file: (pages) => `<pc:PcGts xmlns:pc="urn:page">\n${pages}\n</pc:PcGts>\n`,
    page: (blocks) => `<pc:Page>${blocks}</pc:Page>`,
    block: (lines) => `<TextRegion>${lines}</TextRegion>`,
    line: (words) => `<TextLine>${words}</TextLine>`,
    word: ({ text, box }) => `<Word>${outline(box)}<TextEquiv><Unicode>${text}</Unicode></TextEquiv></Word>`,
  },
  'djvu-xml': {
    file: (pages) => `<!DOCTYPE DjVuXML>\n<DjVuXML><BODY>\n${pages}\n</BODY></DjVuXML>\n`,
    page: (blocks) => `<OBJECT><PARAM name="DPI" value="300"/><HIDDENTEXT>${blocks}</HIDDENTEXT></OBJECT>`,
    block: (lines) => `<PARAGRAPH>${lines}</PARAGRAPH>`,
    line: (words) => `<LINE>${words}</LINE>`,
    word: ({ text, box: [left, top, right, bottom] }) =>
      `<WORD coords="${[left, bottom, right, top, bottom - 7]}">${text}</WORD>`,
  },
};

export const SCAN_FORMATS = Object.keys(FORMATS);

export function makeScan(format, pages, { slope = 0 } = {}) {
  const { file, page, block, line, word } = FORMATS[format];
  const blockOf = (own) => block(each(typeset(own, slope), ({ words }) => line(each(words, word))));
  return file(each(pages, (blocks) => page(each(blocks, blockOf))));
}
