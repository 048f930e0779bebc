import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findChromium, launchChromium } from '../../../scripts/browser.js';
import { printSample, sampleParagraphs } from '../../../scripts/print-article.js';
import { createContext } from '../../../src/core/context.js';
import { PDF_LIMITS } from '../../../src/core/limits.js';
import { mendHyphens } from '../../../src/formats/layout/hyphens.js';
import { layOutPage } from '../../../src/formats/layout/page-lines.js';
import { readPdfPages } from '../../../src/formats/pdf/read-pdf.js';
import { column, makePdf, SCAN, show } from '../../support/pdf.js';
import { formatOf, readPages as read } from '../helpers.js';

async function linesOf(draw, entries?) {
  const { pages, warnings } = await read(makePdf([{ draw, entries }]));
  expect(warnings).toEqual([]);
  return pages[0];
}

const textOf = async (draw) => (await linesOf(draw)).map((line) => line.trim()).filter(Boolean);
/** Lines of 25 characters, which are 150 points wide. */
const prose = (name, count = 5) =>
  Array.from({ length: count }, (_, at) => `${name} has a line here, no ${at}.`);
const across = (columns) => columns[0].map((_, row) => columns.map((lines) => lines[row] ?? ''));
const runOf = (text, order, left, baseline, width, size) => {
  const rightToLeft = /[א-ת]/.test(text);
  return { text, order, left, right: left + width, baseline, size, afterSpace: false, rightToLeft };
};
const edited = (pdf, from, to) => Buffer.from(pdf.toString('latin1').replace(from, to), 'latin1');

/** A PDF with these codes in a font that has no map to Unicode of its own. */
function inCidFont(encoding, collection, codes) {
  const system = `/CIDSystemInfo << /Registry (Adobe) /Ordering (${collection}) /Supplement 0 >>`;
  const glyphs = `<< /Subtype /CIDFontType0 /BaseFont /F ${system} /FontDescriptor << /FontName /F /Flags 4 >> >>`;
  const font = `<< /Type /Font /Subtype /Type0 /BaseFont /F /Encoding /${encoding} /DescendantFonts [${glyphs}] >>`;
  return makePdf([
    { draw: `BT /F 10 Tf 40 700 Td <${codes}> Tj ET`, entries: `/Resources << /Font << /F ${font} >> >>` },
  ]);
}

test('a PDF is known by its header', () => {
  const heads = ['%PDF-1.7', '\ufeff\r\n%PDF-2.0', 'A file begins with %PDF-1.7', '%PDF', ''];
  expect(heads.map((head) => formatOf('a', Buffer.from(head)) === 'pdf')).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
});

describe('reading order', () => {
  const [a, b, c, d] = ['A', 'B', 'C', 'D'].map((name) => prose(name));

  test.each([
    ['one after another', (columns) => columns],
    ['last first', (columns) => columns.reverse()],
    ['line by line across the page', across],
  ])('three columns under a title, drawn %s', async (_, arrange) => {
    const title = 'A title that runs across all three of the columns below it';
    const columns = [a, b, c].map((lines, at) => column(lines, 40 + 162 * at, 100));
    const draw = [show('Short footer', 40, 800), show(title, 90, 70), arrange(columns)];
    expect(await textOf(draw)).toEqual([title, ...a, ...b, ...c, 'Short footer']);
  });

  test.each(['Fig. 1. Short.', 'Fig. 1. A caption that runs across the gutter.'])(
    'columns end above "%s" and begin again below it',
    async (caption) => {
      const draw = [
        column(a, 40, 60),
        column(b, 210, 60),
        show(caption, 40, 160),
        column(c, 40, 190),
        column(d, 210, 190),
      ];
      expect(await textOf(draw)).toEqual([...a, ...b, caption, ...c, ...d]);
    },
  );

  test('a paragraph under the end of the shorter column stays in its own', async () => {
    const draw = [column(a, 40, 60), column(c.slice(0, 2), 40, 140), column(b.slice(0, 1), 210, 60)];
    expect(await textOf(draw)).toEqual([...a, ...c.slice(0, 2), b[0]]);
  });

  test('a paragraph goes on in the next column without a gap', async () => {
    const unfinished = a.map((line) => line.replace('.', ','));
    expect(await linesOf([column(unfinished, 40, 60), column(b, 210, 60)])).toEqual([...unfinished, ...b]);
  });

  test('a table is read across', async () => {
    const rows = ['alba 7 Dec', 'nigra 5 Nov', 'rubra 8 Sep', 'fusca 9 Oct', 'lutea 4 May'].map((row) =>
      row.split(' '),
    );
    const draw = rows.map((cells, row) => cells.map((cell, at) => show(cell, 40 + 120 * at, 60 + 12 * row)));
    expect(await linesOf(draw)).toEqual(rows.map((cells) => cells.join('   ')));
  });

  test('so is a dense table of numbers', async () => {
    const rows = Array.from({ length: 8 }, (_, row) =>
      Array.from({ length: 12 }, (_, at) => `${row}.${10 + at}`),
    );
    const draw = rows.map((cells, row) => cells.map((cell, at) => show(cell, 40 + 38 * at, 60 + 12 * row)));
    expect(await linesOf(draw)).toEqual(rows.map((cells) => cells.join(' ')));
  });

  test.each([90, 180, 270])('a page whose text is turned by %i degrees', async (degrees) => {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => Math.round(of((degrees * Math.PI) / 180)));
    const turn = `1 0 0 1 300 400 cm ${cos} ${sin} ${-sin} ${cos} 0 0 cm 1 0 0 1 -200 -750 cm`;
    expect(await linesOf([turn, column(a, 40, 60), column(b, 210, 60)], `/Rotate ${degrees}`)).toEqual([
      ...a,
      '',
      ...b,
    ]);
  });

  test('a sideways label comes after the body', async () => {
    const draw = show('Spore length', 60, 300, { degrees: 90 });
    expect(await linesOf([draw, column(a, 40, 60)])).toEqual([...a, '', 'Spore length']);
  });

  test('a level watermark does not join the columns', async () => {
    const draw = [column(a, 40, 60), column(b, 210, 60), show('PROOF', 120, 100, { size: 40 })];
    expect(await textOf(draw)).toEqual([...a, ...b, 'PROOF']);
  });

  test('right-to-left words are read from the right, in a line of either direction', () => {
    const lineOf = (...words) => {
      const runs = words.map((text, at) => runOf(text, at, 24 * at, 0, 20, 10));
      return layOutPage([runs], { isScan: false }).lines.map(({ text }) => text);
    };
    expect(lineOf('גג', 'in', 'situ', 'בב', 'אא')).toEqual([['אא', 'בב', 'in', 'situ', 'גג'].join(' ')]);
    expect(lineOf('see', 'בב', 'אא', 'in', 'situ')).toEqual([['see', 'אא', 'בב', 'in', 'situ'].join(' ')]);
  });

  test('the invisible words that OCR lays over a crooked scan', async () => {
    const words = (lines, left) =>
      lines.map((line, row) =>
        [...line.matchAll(/\S+/g)].map(({ 0: word, index }) => {
          const x = left + 6 * index;
          return show(word, x, 60 + 12 * row + x / 60, { size: 9.5 + (index % 3) / 2, state: '3 Tr' });
        }),
      );
    const [left, right] = [prose('A', 12), prose('B', 12)];
    expect(await textOf([SCAN, words(left, 40), words(right, 210)])).toEqual([...left, ...right]);
  });

  test('no text is lost or doubled, however it is scattered', () => {
    const place = fc.tuple(fc.nat(60), fc.nat(40), fc.integer({ min: 4, max: 30 }), fc.nat(200));
    const keepsAll = fc.property(
      fc.array(place, { maxLength: 60, size: 'max' }),
      fc.boolean(),
      (places, isScan) => {
        const runs = places.map(([x, y, size, width], at) =>
          runOf(`<${at}>`, at, 10 * x, 6 * y, width, size),
        );
        const found =
          layOutPage([runs], { isScan })
            .lines.map(({ text }) => text)
            .join('')
            .match(/<\d+>/g) ?? [];
        expect(found.sort()).toEqual(runs.map(({ text }) => text).sort());
      },
    );
    fc.assert(keepsAll, { seed: 1, numRuns: 40 });
  });
});

describe('lines', () => {
  test('gaps are empty lines, and indents spaces', async () => {
    const draw = [show('One', 50, 60), column(['two', 'three', 'four'], 40, 72), show('Five', 40, 116)];
    expect(await linesOf(draw)).toEqual(['  One', 'two', 'three', 'four', '', 'Five']);
  });

  test('double spacing is no gap', async () => {
    expect(await linesOf(prose('A').map((line, at) => show(line, 40, 60 + 23 * at)))).toEqual(prose('A'));
  });

  test.each([
    ['ligatures', [show('ﬁbula ﬁrm', 40, 60)], 'fibula firm'],
    [
      'sub- and superscripts',
      [
        show('H', 40, 60),
        show('2', 46, 62.5, { size: 7 }),
        show('O per m', 50.2, 60),
        show('3', 92.2, 56, { size: 7 }),
      ],
      'H2O per m3',
    ],
    ['an accent drawn before its letter', [show('J¨', 40, 60), show('ulich', 46, 60)], 'Jülich'],
    [
      'an accent drawn afterwards',
      [show('Ecole Gomez', 40, 60), show('´', 82, 60), show('´', 40, 58)],
      'École Gómez',
    ],
    ['an accent that stands by itself', [show('10´ north', 40, 60)], '10´ north'],
    ['spaced-out words', [show('NEW TAXA OF RUSTS', 40, 60, { state: '2 Tc -6 Tw' })], 'NEW TAXA OF RUSTS'],
    ['widely spaced words', [show('NEW TAXA OF RUSTS', 40, 60, { state: '3 Tc' })], 'NEW TAXA OF RUSTS'],
    [
      'letters with spaces typed between',
      [show('setae a b c d', 40, 60, { state: '-3 Tw' })],
      'setae a b c d',
    ],
    ['bold made by drawing twice', [show('Notes', 40, 60), show('Notes', 40.3, 60)], 'Notes'],
  ])('%s', async (_, draw, line) => {
    expect(await linesOf(draw)).toEqual([line]);
  });

  test('a drop capital begins its first line', async () => {
    const draw = [
      show('T', 40, 72, { size: 26 }),
      column(['he genus', 'is small'], 57, 60),
      show('and rare.', 40, 84),
    ];
    expect(await textOf(draw)).toEqual(['The genus', 'is small', 'and rare.']);
  });

  test('a font that only names its Japanese encoding', async () => {
    expect((await read(inCidFont('90ms-RKSJ-H', 'Japan1', '90568eed'))).pages).toEqual([['新種']]);
  });

  test('a page number stands apart from its header, and the number of a heading stays', async () => {
    const page = (...header) => ({ draw: [header, column(prose('A', 3), 40, 80)] });
    const close = [204, 205, 206].map((number) => page(show(`${number} Studies 12`, 40, 40)));
    const others = [page(show('Rusts', 40, 40), show('ix', 400, 40)), page(show('2 Methods', 40, 40))];
    const { pages } = await read(makePdf([...close, ...others]));
    expect(pages.map((lines) => lines.slice(0, -4))).toEqual([
      ['204', '', 'Studies 12'],
      ['205', '', 'Studies 12'],
      ['206', '', 'Studies 12'],
      ['Rusts', '', 'ix'],
      ['2 Methods'],
    ]);
  });

  test('broken words are made whole', () => {
    const lines = [
      'Spores ellip-',
      'soid, thin-',
      'walled; hyphae thick-walled, red-',
      'or brown, fide Esteve-',
      'Rav., hya-',
      'line.',
    ];
    expect(
      mendHyphens([lines.map((text) => ({ text }))]).map((page) => page.map(({ text }) => text)),
    ).toEqual([
      [
        'Spores ellipsoid,',
        'thin-walled;',
        'hyphae thick-walled, red-',
        'or brown, fide Esteve-',
        'Rav., hyaline.',
      ],
    ]);
  });
});

describe('what cannot be read', () => {
  const stamped = { draw: [show('Scanned by the library', 40, 820), SCAN] };
  const broken = { draw: 'not deflated', stream: '/Filter /FlateDecode' };
  const digest = createHash('sha256').update('no password matches').digest('hex');
  const encrypted = `/ID [<00> <00>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <${digest}> /U <${digest}> >>`;

  test.each([
    ['a scan', makePdf([{ draw: SCAN }]), /^in\.pdf: the PDF has no text.*OCR/],
    ['a scan with a stamp on each page', makePdf([stamped, stamped]), /no text.*OCR/],
    [
      'glyphs of unknown meaning',
      inCidFont('Identity-H', 'Identity', '0037004b00480003004a0048'),
      /cannot be decoded.*OCR/,
    ],
    ['an encrypted file', makePdf([['Text']], { trailer: encrypted }), /encrypted.*--decrypt/],
    ['a file cut short', makePdf([['Text']]).subarray(0, 300), /damaged or cut short.*new copy/],
    ['a web page', Buffer.from('<html>Access denied</html>'), /not a PDF.*new copy/],
    ['a file with no page intact', makePdf([broken]), /damaged.*new copy/],
    ['too many pages', makePdf(Array(PDF_LIMITS.pages + 1).fill([])), /5,001 pages.*Split/],
  ])('%s is refused, with the remedy', async (_, bytes, message) => {
    await expect(read(bytes)).rejects.toMatchObject({
      name: 'LinetagError',
      message: expect.stringMatching(message),
    });
  });

  test('pages that are scanned or damaged are named, and keep their places', async () => {
    const { pages, warnings } = await read(
      makePdf([['One'], { draw: SCAN }, { draw: SCAN }, [], broken, { draw: SCAN }, ['Seven']]),
    );
    expect(pages).toEqual([['One'], [], [], [], [], [], ['Seven']]);
    expect(warnings).toEqual([
      expect.stringMatching(/damaged on page 5\./),
      expect.stringMatching(/on pages 2-3, 6\..*OCR/),
    ]);
  });

  test.each([
    ['its entry', ' 7 0 R ', ' 0 0 R '],
    ['its content', '8 0 obj', '       '],
  ])('a page is reported when %s is gone', async (_, from, to) => {
    const { pages, warnings } = await read(edited(makePdf([['One'], ['Two'], ['Three']]), from, to));
    expect(pages).toEqual([['One'], [], ['Three']]);
    expect(warnings).toEqual([expect.stringMatching(/damaged on page 2\./)]);
  });

  test('reading can be aborted', async () => {
    const controller = new AbortController();
    const reading = readPdfPages(makePdf([['One']]), 'in.pdf', createContext({ signal: controller.signal }));
    controller.abort(new Error('Enough.'));
    await expect(reading).rejects.toThrow('Enough.');
  });
});

test("a PDF's script is not run, and the host's globals and bytes stay as they were", async () => {
  const pdf = makePdf([['Text']], { catalog: '/OpenAction << /S /JavaScript /JS (throw new Error) >>' });
  const before = [Object.keys(globalThis), Buffer.from(pdf)];
  expect(await read(pdf)).toEqual({ pages: [['Text']], warnings: [] });
  expect([Object.keys(globalThis), pdf]).toEqual(before);
});

const isSkipped = findChromium() === undefined && !process.env.CI;
if (isSkipped) process.stderr.write('Skipping the printed PDFs: there is no chromium on PATH.\n');

test.skipIf(isSkipped)('the sample article reads the same in one column and in two', async () => {
  const letters = (lines) => lines.join('').replaceAll('ﬁ', 'fi').replace(/[\s-]/g, '');
  const browser = await launchChromium();
  try {
    for (const columns of [1, 2]) {
      const { pages, warnings } = await read(await printSample(browser, columns));
      const headers = pages.map((lines) => lines.splice(0, 4));
      expect(headers).toEqual(pages.map((_, at) => ['Studies in Woodland Fungi 12', '', String(at + 1), '']));
      expect(letters(pages.flat())).toBe(letters(sampleParagraphs().flat()));
      expect(warnings).toEqual([]);
    }
  } finally {
    await browser.close();
  }
});
