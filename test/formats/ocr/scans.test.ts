import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makeScan, SCAN_FORMATS } from '../../support/scans.js';
import { formatOf, readPages } from '../helpers.js';

const FIXTURES = 'test/fixtures/scans';
const read = (text) => readPages({ bytes: Buffer.from(text), name: 'scan.xml' });

async function linesOf(text) {
  const { pages, warnings } = await read(text);
  expect(warnings).toEqual([]);
  return pages.flat();
}

describe.each(SCAN_FORMATS)('%s', (format) => {
  const scan = (...pages) => makeScan(format, pages);
  const prose = (name, count = 5) =>
    Array.from({ length: count }, (_, at) => `${name} has a line of its own, no ${at}.`);

  test('is known with no flag, whatever its name', () => {
    const bytes = Buffer.from(scan([{ lines: ['Word'] }]));
    expect(['a.xml', 'a.html', 'a.txt', 'a'].map((name) => formatOf(name, bytes))).toEqual(
      Array(4).fill(format),
    );
  });

  test('keeps its pages, blocks, lines and indents, and mends broken words', async () => {
    const first = [
      { lines: ['  Spores ellip-', 'soid & <hya¬', 'line>, smooth.'] },
      { lines: ['Notes.'], y: 244 },
    ];
    expect(await read(scan(first, [], [{ lines: ['Last page.'] }]))).toEqual({
      pages: [['  Spores ellipsoid', '& <hyaline>,', 'smooth.', '', 'Notes.'], [], ['Last page.']],
      warnings: [],
    });
  });

  test.each([0, 0.03, -0.03])(
    'follows the gutter, not the order of its zones, on a slope of %f',
    async (slope) => {
      const [a, b, c, d] = ['A', 'B', 'C', 'D'].map((name) => prose(name));
      const zones = [
        { lines: b, x: 860, y: 100 },
        { lines: c, x: 200, y: 340 },
        { lines: a, x: 200, y: 100 },
        { lines: d, x: 860, y: 340 },
      ];
      expect(await linesOf(makeScan(format, [zones], { slope }))).toEqual([
        ...a,
        '',
        ...c,
        '',
        ...b,
        '',
        ...d,
      ]);
    },
  );

  test('parts a line that OCR ran across the gutter', async () => {
    const [left, right] = [prose('A'), prose('B')];
    const lines = left.map((line, at) => `${line}   ${right[at]}`);
    expect(await linesOf(scan([{ lines }]))).toEqual([...left, '', ...right]);
  });

  test('puts words that OCR left in a block of their own back into their line', async () => {
    const blocks = [
      { lines: ['Mycena fictiva', 'Orr & Vale, sp. nov., Fig. 1'] },
      { lines: ['Smith,'], x: 440 },
    ];
    expect(await linesOf(scan(blocks))).toEqual(['Mycena fictiva Smith,', 'Orr & Vale, sp. nov., Fig. 1']);
  });

  test('loses and doubles no word, wherever its blocks are', async () => {
    const block = fc.record({
      x: fc.nat(2000),
      y: fc.nat(2000),
      counts: fc.array(fc.integer({ min: 1, max: 9 }), { maxLength: 6 }),
    });
    const keepsAll = fc.asyncProperty(fc.array(block, { maxLength: 12 }), async (places) => {
      const words = [];
      const word = () => words[words.push(`W${words.length}`) - 1];
      const blocks = places.map(({ counts, ...place }) => ({
        ...place,
        lines: counts.map((length) => Array.from({ length }, word).join(' ')),
      }));
      const { pages } = await read(scan(blocks));
      expect(pages.flat().join(' ').split(' ').filter(Boolean).sort()).toEqual(words.sort());
    });
    await fc.assert(keepsAll, { seed: 1, numRuns: 25 });
  });

  test('is refused wherever it is cut short', async () => {
    const whole = scan([{ lines: ['One two'] }], [{ lines: ['Three'] }])
      .trimEnd()
      // Only XHTML must have its last end tags.
      .replace('<!DOCTYPE html>', '<?xml version="1.0"?>');
    for (let length = whole.indexOf('One'); length < whole.length - 1; length += 13)
      await expect(read(whole.slice(0, length))).rejects.toThrow(
        /^scan\.xml:\d+: the file is cut short.*new copy/,
      );
  });

  test('with no text is warned of', async () => {
    expect((await read(scan([]))).warnings).toEqual([
      expect.stringMatching(/scan\.xml: the scan has no text.*OCR/),
    ]);
  });

  test('may be a book of many chunks', async () => {
    const pages = Array.from({ length: 500 }, (_, at) => [{ lines: [...prose('Á&ß', 6), `Leaf n${at}`] }]);
    const book = scan(...pages);
    expect(book.length).toBeGreaterThan(2 ** 20);
    expect((await read(book)).pages).toEqual(pages.map(([{ lines }]) => lines));
  });
});

test.each(['page.hocr', 'page.alto.xml', 'page_djvu.xml'])(
  '%s, whose boxes say nothing, has the lines of its text',
  async (name) => {
    const lines = readFileSync(`${FIXTURES}/plain.txt`, 'utf8').trimEnd().split('\n');
    expect(await readPages(`${FIXTURES}/${name}`)).toEqual({ pages: [lines], warnings: [] });
  },
);

describe('the sample article', () => {
  const wordsOf = (text) => text.normalize('NFKC').replace(/[^\p{L}\f]/gu, '');

  test("in Tesseract's hOCR and ALTO has the lines of Tesseract's own text", async () => {
    const { pages } = await readPages(`${FIXTURES}/article.hocr.gz`);
    expect((await readPages(`${FIXTURES}/article.alto.xml.gz`)).pages).toEqual(pages);
    const tidy = (lines) => lines.map((line) => line.trim().replace(/ +/g, ' ')).filter(Boolean);
    const [theirs] = readFileSync(`${FIXTURES}/article.tesseract.txt`, 'utf8').split('\f');
    expect(tidy(pages[0])).toEqual(tidy(theirs.split('\n')));
    expect(pages[1]).toContain('Pruinocybe ferruginipes_ E. Morrowvane,');
  });

  test("in DjVuLibre's XML has the letters of its PDF", async () => {
    const [djvu, pdf] = await Promise.all([
      readPages(`${FIXTURES}/article_djvu.xml.gz`),
      readPages('data/article.pdf'),
    ]);
    expect(djvu.pages.map((lines) => wordsOf(lines.join('')))).toEqual(
      pdf.pages.map((lines) => wordsOf(lines.join(''))),
    );
  });
});

describe('hOCR', () => {
  const page = (content) => `<html><body><div class="ocr_page">${content}</div></body></html>`;
  const word = (text, title = '') => `<span class="ocrx_word" title="${title}">${text}</span>`;

  test.each([
    [
      'lines without words',
      '<span class="ocr_line">Mycena <i>fic</i>tiva,\n Orr</span><span class="ocr_line">two</span>',
      ['Mycena fictiva, Orr', 'two'],
    ],
    [
      'paragraphs that are never closed',
      '<p class="ocr_par">one<br>two<p class="ocr_par">three',
      ['one', 'two', '', 'three'],
    ],
    [
      "Tesseract's headings and captions",
      `<span class="ocr_header">${word('Head')}</span><span class="ocr_caption">${word('Fig.')}${word('1')}</span>`,
      ['Head', 'Fig. 1'],
    ],
    [
      'a header that holds lines',
      '<div class="ocr_header"><span class="ocr_line">one</span><span class="ocr_line">two</span></div>',
      ['one', 'two'],
    ],
    [
      'other readings',
      word(
        '<span class="alternatives">\n<ins class="alt">hello</ins>\n<del class="alt">hallo</del>\n</span>',
      ),
      ['hello'],
    ],
    [
      'a box for each character',
      word(
        '\n <span class="ocrx_cinfo">o</span>\n <span class="ocrx_cinfo">f</span>\n <span class="ocrx_cinfo" id="lstm_choices_1">t</span>',
      ),
      ['of'],
    ],
    [
      'punctuation outside its word',
      `${word('Orr')}, ${word('8&ndash;10&nbsp;&micro;m')}`,
      ['Orr, 8–10\u00a0µm'],
    ],
    [
      'a soft hyphen',
      '<span class="ocr_line">hya&shy;</span><span class="ocr_line">line spores</span>',
      ['hyaline', 'spores'],
    ],
    [
      'words that run from the right',
      `<span class="ocr_line">${word('אא', 'bbox 90 0 130 20')}${word('בב', 'bbox 40 0 80 20')}</span>`,
      ['אא בב'],
    ],
  ])('%s', async (_, content, lines) => {
    expect(await linesOf(page(content))).toEqual(lines);
  });

  test('a stamp up the margin comes after the body', async () => {
    const line = (text, box) => `<span class="ocr_line" title="bbox ${box}">${text}</span>`;
    const body = [0, 1, 2, 3].map((at) =>
      line(`Line ${at} of it`, `100 ${100 + 48 * at} 600 ${136 + 48 * at}`),
    );
    const lines = await linesOf(
      page(`<p>${line('Library copy', '10 100 40 400')}</p><p>${body.join('')}</p>`),
    );
    expect(lines).toEqual([
      'Line 0 of it',
      'Line 1 of it',
      'Line 2 of it',
      'Line 3 of it',
      '',
      'Library copy',
    ]);
  });
});

describe('ALTO', () => {
  const alto = (page, head = '') => `<alto>${head}<Layout><Page>${page}</Page></Layout></alto>`;
  const block = (id, ...lines) =>
    `<TextBlock ID="${id}">${lines.map((line) => `<TextLine>${line}</TextLine>`).join('')}</TextBlock>`;
  const string = (text, more = '') => `<String CONTENT="${text}" ${more}/>`;
  const part = (text, number, whole) => string(text, `SUBS_TYPE="HypPart${number}" SUBS_CONTENT="${whole}"`);
  const HYP = '<HYP CONTENT="¬"/>';

  test.each([
    ['a hyphen', [string('hya') + HYP, string('line,') + string('smooth')], ['hyaline,', 'smooth']],
    [
      'a word that is spelled out',
      [part('(Zuk', 1, 'Zucker') + HYP, part('ker),', 2, 'Zucker') + string('und')],
      ['(Zucker),', 'und'],
    ],
    [
      'a compound that is spelled out',
      [part('thin', 1, 'thin-walled.') + HYP, part('walled.', 2, 'thin-walled.')],
      ['thin-walled.'],
    ],
    [
      'the halves of words on other pages',
      [part('line', 2, 'hyaline') + part('ellip', 1, 'ellipsoid') + HYP],
      ['line ellip-'],
    ],
    [
      'a word in two styles',
      [
        `${string('H', 'HPOS="0" VPOS="0" WIDTH="9" HEIGHT="12"')}${string('2', 'HPOS="9" VPOS="4" WIDTH="5" HEIGHT="9"')}<SP/>${string('gas')}`,
      ],
      ['H2 gas'],
    ],
  ])('%s', async (_, lines, expected) => {
    expect(await linesOf(alto(`<PrintSpace>${block('a', ...lines)}</PrintSpace>`))).toEqual(expected);
  });

  test('the bottom margin is read last, though it is written first', async () => {
    const spaces = ['TopMargin', 'BottomMargin', 'PrintSpace'].map(
      (name) => `<${name}>${block(name, string(name))}</${name}>`,
    );
    expect(await linesOf(alto(spaces.join('')))).toEqual(['TopMargin', '', 'PrintSpace', '', 'BottomMargin']);
  });

  test('a stated reading order is followed', async () => {
    const order =
      '<ReadingOrder><OrderedGroup><ElementRef REF="b"/><ElementRef REF="group"/></OrderedGroup></ReadingOrder>';
    const page = `<PrintSpace><ComposedBlock ID="group">${block('a', string('Second'))}</ComposedBlock>${block('b', string('First'))}</PrintSpace>`;
    expect(await linesOf(alto(page, order))).toEqual(['First', '', 'Second']);
  });
});

describe('PAGE', () => {
  const page = (content) => `<PcGts><Page>${content}</Page></PcGts>`;
  const says = (text, more = '') => `<TextEquiv ${more}><Unicode>${text}</Unicode></TextEquiv>`;
  const at = (x, y) => `<Coords points="${x},${y} ${x + 300},${y} ${x + 300},${y + 30} ${x},${y + 30}"/>`;
  const region = (id, x, y) =>
    `<TextRegion id="${id}"><TextLine>${at(x, y)}${says(id)}</TextLine></TextRegion>`;

  test('its reading order wins over the gutter, and what that leaves out keeps its end of the page', async () => {
    const refs =
      '<RegionRefIndexed index="10" regionRef="Left"/><RegionRefIndexed index="2" regionRef="Right"/>';
    const regions =
      region('Foot', 0, 900) + region('Left', 0, 200) + region('Right', 400, 200) + region('Head', 0, 0);
    const lines = await linesOf(
      page(`<ReadingOrder><OrderedGroup>${refs}</OrderedGroup></ReadingOrder>${regions}`),
    );
    expect(lines.map((line) => line.trim()).filter(Boolean)).toEqual(['Head', 'Right', 'Left', 'Foot']);
  });

  test.each([
    [
      'a corrected line wins over its words and its region',
      `<TextLine><Word>${says('rnoss')}</Word>${says('moss')}</TextLine>${says('rnoss')}`,
      ['moss'],
    ],
    [
      'the reading with the lowest index is taken',
      `<TextLine>${says('rnoss', 'index="2"')}${says('moss', 'index="1"')}</TextLine>`,
      ['moss'],
    ],
    [
      'a region may have the only text',
      `${at(0, 0)}<TextLine>${says('')}</TextLine>${says('one\ntwo')}`,
      ['one', 'two'],
    ],
    [
      'a region may hold regions',
      `<TableRegion><TextRegion>${says('cell')}</TextRegion></TableRegion>${says('cell')}`,
      ['cell'],
    ],
  ])('%s', async (_, content, lines) => {
    expect(await linesOf(page(`<TextRegion>${content}</TextRegion>`))).toEqual(lines);
  });
});

test('DjVu text that is not divided into words keeps its lines', async () => {
  const text =
    '<DjVuXML><BODY><OBJECT><HIDDENTEXT><PARAGRAPH>one two\nthree</PARAGRAPH></HIDDENTEXT></OBJECT></BODY></DjVuXML>';
  expect(await linesOf(text)).toEqual(['one two', 'three']);
});
