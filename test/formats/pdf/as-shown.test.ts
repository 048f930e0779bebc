// The text of a PDF is what a viewer shows of the document itself, in the order in which it is read.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { column, form, makePdf, SCAN, show, streamOf } from '../../support/pdf.js';
import { readPages } from '../helpers.js';

const pagesOf = async (data) =>
  (await readPages(data)).pages.map((lines) => lines.map((line) => line.trim()).filter(Boolean));
const fixture = async (name) => (await pagesOf(`test/fixtures/pdf/${name}.pdf`)).flat();
const textOf = async (draw, { entries = '', ...file } = {}) =>
  (await pagesOf(makePdf([{ draw, entries }], file)))[0];
const prose = (name, count = 8) =>
  Array.from({ length: count }, (_, at) => `${name} has a line of its own here, no ${at}.`);
const turn = (degrees) => {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => Math.round(of((degrees * Math.PI) / 180)));
  return `1 0 0 1 300 400 cm ${cos} ${sin} ${-sin} ${cos} 0 0 cm 1 0 0 1 -200 -750 cm`;
};
const QUARTERS = [0, 90, 180, 270];

describe('text in place of glyphs', () => {
  test('on a page that was placed on another', async () => {
    expect(await fixture('ligatures-2up')).toEqual([
      'The stem is fibrous and the cap is flat, with a fine floccose veil.',
      'The first flush is difficult to find in the field after the flood.',
    ]);
  });

  test.each(QUARTERS)(
    'for several operators, in a form within a form turned by %i degrees',
    async (degrees) => {
      const replaced = ['/Span << /ActualText (ffl) >> BDC', show('X', 70, 60), show('YZ', 76, 60), 'EMC'];
      const more = {
        Inner: form([show('a wa', 46, 60), replaced, show('e iron', 88, 60)]),
        Outer: form('0.5 0 0 0.5 90 300 cm /Inner Do', '/BBox [0 0 595 842] /Matrix [1 0 0 1 20 10]'),
      };
      expect(await textOf([turn(degrees), '/Outer Do'], { more })).toEqual(['a waffle iron']);
    },
  );
});

describe('the way a page is displayed changes nothing', () => {
  test('upside down', async () => {
    expect((await fixture('upright-with-rotate-180'))[0]).toMatch(/^The cap is brown and the gills are pale/);
  });

  test.each(QUARTERS.flatMap((text) => QUARTERS.map((page) => [text, page])))(
    'text turned by %i degrees, on a page turned by %i',
    async (text, page) => {
      let x = 40;
      const pieces = ['The ', 'c', 'ap ', 'is', ' bro', 'wn'].map((piece) =>
        show(piece, (x += 6 * piece.length) - 6 * piece.length, 60),
      );
      expect(await textOf([turn(text), pieces], { entries: `/Rotate ${page}` })).toEqual([
        'The cap is brown',
      ]);
    },
  );

  test('nor for a few words that are upside down on their page', async () => {
    const pieces = [
      ['The ', 400],
      ['c', 376],
      ['ap', 370],
    ].map(([text, x]) => show(text, x, 400, { degrees: 180 }));
    expect(await textOf([column(prose('A'), 40, 60), pieces])).toEqual([...prose('A'), 'The cap']);
  });

  test('with its pages from right to left', async () => {
    const lines = ['Amanita ficta (Berk.) Sacc. [not of Lloyd], 12 (3): 45-67.', '(1) Spores <8 um.'];
    const catalog = '/ViewerPreferences << /Direction /R2L >>';
    expect(await textOf(column(lines, 40, 60), { catalog })).toEqual(lines);
  });
});

describe('right-to-left script', () => {
  test('as Chromium prints it', async () => {
    const html = readFileSync('test/fixtures/pdf/rtl.html', 'utf8');
    expect(await fixture('rtl-chromium')).toEqual(
      [...html.matchAll(/<div>(.*?)<\/div>/g)].map(([, line]) => line),
    );
  });

  // A to C are Hebrew letters, L and M two ways to map lam-alef, and S is seen.
  const pairs = '<41> <05D0> <42> <05D1> <43> <05D2> <4C> <06440627> <4D> <FEFB> <53> <0633>';
  const more = {
    Map: streamOf(`1 begincodespacerange <00> <FF> endcodespacerange 6 beginbfchar ${pairs} endbfchar`),
    Mapped: '<< /Type /Font /Subtype /Type1 /BaseFont /Courier /ToUnicode @Map >>',
  };
  const inScript = (operators) => operators.replace('/Courier', '/Mapped');

  test.each([
    ['brackets named by their look', 'CC (CB) BA', 'אב (בג) גג'],
    ['brackets named by their meaning', 'CC )CB( BA', 'אב (בג) גג'],
    ['a list of numbers', 'CB 19 ,15 ,12 BA', 'אב 12, 15, 19 בג'],
    ['a formula', 'CB p < 0.05 BA', 'אב p < 0.05 בג'],
    ['words in an English line', 'it is (CB BA) for x < 5', 'it is (אב בג) for x < 5'],
    ['ligatures', 'MS LS', 'سلا سلا'],
  ])('%s', async (_, seen, read) => {
    expect(await textOf(inScript(show(seen, 40, 60)), { more })).toEqual([read]);
  });

  test('words that OCR draws in mirror image', async () => {
    const word = (text, x) => inScript(show(text, x, 60, { state: '3 Tr' })).replace(' 1.00000 ', ' -1 ');
    const draw = [SCAN, word('ABC', 200), show('12', 164, 60, { state: '3 Tr' }), word('BC', 158)];
    expect(await textOf(draw, { more })).toEqual(['אבג 12 בג']);
  });
});

describe('clipping', () => {
  const lines = column(['inside', 'outside'], 40, 60);
  const firstLine = '30 780 200 12 re W n';

  test.each([
    ['a rectangle', [firstLine, lines], {}],
    ['a triangle', ['0 780 m 300 780 l 0 842 l h W n', lines], {}],
    ['the second of two paths', ['0 0 m 900 0 l 0 900 l h W n', firstLine, lines], {}],
    ['a path around nested forms', [firstLine, '/A Do'], { A: form('/B Do'), B: form(lines) }],
    ['a path in a form that is moved', ['0.5 0 0 0.5 99 99 cm /A Do'], { A: form([firstLine, lines]) }],
    ["a form's box", ['/A Do'], { A: form(lines, '/BBox [30 780 230 792] /Matrix [0 1 -1 0 900 0]') }],
  ])('by %s', async (_, draw, more) => {
    expect(await textOf(draw, { more })).toEqual(['inside']);
  });

  test('leaves the part of a line that is shown', async () => {
    expect(await textOf(['0 0 76 842 re W n', show('inside outside', 40, 60)])).toEqual(['inside']);
  });

  test('leaves a line that is drawn once for each of its parts', async () => {
    const parts = [40, 70, 100].map((x) => `q ${x} 0 30 842 re W n ${show('all of the line', 40, 60)} Q`);
    expect(await textOf(parts)).toEqual(['all of the line']);
  });
});

describe('layers', () => {
  const catalog = '/OCProperties << /OCGs [@On @Off] /D << /OFF [@Off] >> >>';
  const groups = { On: '<< /Type /OCG /Name (Same) >>', Off: '<< /Type /OCG /Name (Same) >>' };
  const within = (layer, text, y) => `/OC /${layer} BDC ${show(text, 40, y)} EMC`;

  test.each([
    ['/OCGs [@On]', '/OCGs [@Off]'],
    ['/OCGs @On', '/OCGs @Off'],
    ['/OCGs [@On @Off]', '/OCGs [@On @Off] /P /AllOn'],
    ['/OCGs [@On @Off] /P /AnyOff', '/OCGs [@On @Off] /P /AllOff'],
    ['/VE [/Or @Off [/Not @Off]]', '/VE [/And @On [/Not @On]]'],
  ])('%s is shown, and %s is not', async (shown, hidden) => {
    const more = { ...groups, A: `<< /Type /OCMD ${shown} >>`, B: `<< /Type /OCMD ${hidden} >>` };
    expect(await textOf([within('A', 'shown', 60), within('B', 'hidden', 72)], { catalog, more })).toEqual([
      'shown',
    ]);
  });

  test('two of one name are told apart', async () => {
    const draw = [within('On', 'shown', 60), within('Off', 'hidden', 72)];
    expect(await textOf(draw, { catalog, more: groups })).toEqual(['shown']);
  });

  test('text that a hidden one has too is read', async () => {
    const draw = [within('Off', 'Fig. 1', 60), within('On', 'Fig. 1', 60)];
    expect(await textOf(draw, { catalog, more: groups })).toEqual(['Fig. 1']);
  });

  test('a whole form may be in one', async () => {
    const more = {
      ...groups,
      A: form(show('shown', 40, 60), '/BBox [0 0 595 842] /OC @On'),
      B: form('/C Do', '/BBox [0 0 595 842] /OC @Off'),
      C: form(show('hidden', 40, 72)),
    };
    expect(await textOf('/A Do /B Do /OC /Off BDC /C Do EMC', { catalog, more })).toEqual(['shown']);
  });

  test('text in a font that is left to the viewer is not taken for hidden', async () => {
    const system = '/CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 0 >>';
    const glyphs = `<< /Subtype /CIDFontType0 /BaseFont /F ${system} /FontDescriptor << /FontName /F /Flags 4 >> >>`;
    const F = `<< /Type /Font /Subtype /Type0 /BaseFont /F /Encoding /90ms-RKSJ-H /DescendantFonts [${glyphs}] >>`;
    const draw = '/OC /On BDC BT /F 10 Tf 40 700 Td <90568eed> Tj ET EMC';
    expect(await textOf(draw, { catalog, more: { ...groups, F } })).toEqual(['新種']);
  });
});

describe('stamps and watermarks', () => {
  const body = prose('A');
  const stamp = (x, degrees) => show('Downloaded by a guest on 3 March', x, 400, { degrees, size: 7 });

  test('are on no page of an accepted manuscript', async () => {
    const lines = await fixture('watermark');
    expect(lines.filter((line) => /ACCEPTED|Downloaded/.test(line))).toEqual([]);
    expect(lines).toContain('3');
  });

  test.each([
    ['up the left edge', stamp(32, 90)],
    ['down the right edge', stamp(575, 270)],
    ['large and diagonal', show('DRAFT', 200, 600, { degrees: 45, size: 60 })],
    ['small and diagonal across the text', show('For peer review only', 70, 150, { degrees: 35, size: 14 })],
    ['level and pale', show('PROOF', 80, 120, { size: 50, state: '0.8 g' })],
    ['level and translucent', 'q /Clear gs /Mark Do Q'],
  ])('one %s is left out', async (_, mark) => {
    const more = { Clear: '<< /ca 0.3 >>', Mark: form(show('PROOF', 80, 120, { size: 50 })) };
    expect(await textOf([column(body, 60, 60), mark], { more })).toEqual(body);
  });

  test('a plate goes by the other pages', async () => {
    const marks = [stamp(35, 90), show('PROOF', 80, 120, { size: 50, state: '0.8 g' })];
    const pages = [{ draw: [column(body, 60, 60), marks] }, { draw: [show('Plate 1', 60, 700), marks] }];
    expect(await pagesOf(makePdf(pages))).toEqual([body, ['Plate 1']]);
  });

  test('a sideways table stays, up to the edge, and a stamp beside it goes', async () => {
    const rows = prose('B', 12);
    const table = rows.map((row, at) => show(row, 440 + 12 * at, 700, { degrees: 90 }));
    expect(await textOf([column(prose('A', 20), 60, 60), table, stamp(20, 90)])).toEqual([
      ...prose('A', 20),
      ...rows,
    ]);
  });

  test.each([
    ['the title of an axis', show('Length', 66, 400, { degrees: 90 })],
    ['a slanted label', show('Length', 100, 400, { degrees: 45 })],
    ['a large pale heading', show('Length', 60, 400, { size: 40, state: '0.7 g' })],
  ])('%s stays', async (_, label) => {
    expect(await textOf([column(body, 60, 60), label])).toEqual([...body, 'Length']);
  });
});

describe('two pages on one sheet', () => {
  const entries = '/MediaBox [0 0 1190 842]';

  test('are read one after the other, wherever their figures are', async () => {
    const names = (await fixture('spread-figure')).join(' ').match(/(left|right)-(one|two)/g);
    expect(names.filter((name, at) => name !== names[at - 1])).toEqual([
      'left-one',
      'left-two',
      'right-one',
      'right-two',
    ]);
  });

  test('even with a caption across the fold', async () => {
    const [a, b, c, d] = ['A', 'B', 'C', 'D'].map((name) => prose(name));
    const caption = 'Fig. 1. A view of the valley that takes up both of the pages.';
    const left = [column(a, 50, 400), column(b, 305, 400), show(caption, 420, 700)];
    const draw = [left, column(c, 645, 60), column(d, 900, 60)];
    expect(await textOf(draw, { entries })).toEqual([...a, ...b, caption, ...c, ...d]);
  });

  test('a wide table is still read across', async () => {
    const rows = prose('A').map((cell, at) => [String(at), cell.slice(0, 20 + 2 * at).trim(), 'yes', cell]);
    const draw = rows.map((cells, y) =>
      cells.map((cell, x) => show(cell, [50, 100, 700, 800][x], 60 + 12 * y)),
    );
    const before = await textOf(draw, { entries: '/MediaBox [0 0 1190 1200]' });
    expect(await textOf(draw, { entries })).toEqual(before);
  });
});

describe('embedded files', () => {
  const more = {
    Spec: '<< /Type /Filespec /F (paper.pdf) /EF << /F @File >> >>',
    File: streamOf('/Collection <<'),
  };
  const catalog = '/Names << /EmbeddedFiles << /Names [(a) @Spec] >> >>';

  test('a portfolio is refused, with their names', async () => {
    await expect(
      textOf(show('Cover', 40, 60), { catalog: `${catalog} /Collection << >>`, more }),
    ).rejects.toThrow(/in\.pdf: the PDF is a portfolio.*"paper\.pdf".*pdfdetach/);
  });

  test('a PDF that only has attachments is read', async () => {
    expect(await textOf(show('Text', 40, 60), { catalog, more })).toEqual(['Text']);
  });
});

describe('digits off the line stay apart from those on it', () => {
  /** Each piece is its text, how far it is raised, its size, and how far back it starts. */
  const set = (...pieces) => {
    let x = 40;
    return pieces.map(([text, rise = 0, size = rise ? 7 : 10, back = 0]) => {
      const start = x - back;
      x = Math.max(x, start + 0.6 * size * text.length);
      return show(text, start, 60 - rise, { size });
    });
  };

  test.each([
    ['2 x 10⁶ spores', [['2 x 10'], ['6', 4], [' spores']]],
    ['at 10⁻³ M', [['at 10'], ['-3', 4], [' M']]],
    ['at 10⁶ in all', [['at 10'], ['6', 2, 9], [' in all']]],
    ['in 1990¹²,¹⁴ too', [['in 1990'], ['12,14', 4], [' too']]],
    ['is 101₂ in binary', [['is 101'], ['2', -2], [' in binary']]],
    ['¹1990 was wet', [['1', 4], ['1990 was wet']]],
    ['the SO₄²⁻ ion', [['the SO'], ['4', -2], ['2-', 4], [' ion']]],
    ['the X²₁ test', [['the X'], ['2', 4], ['1', -2.5, 7, 4.2], [' test']]],
    ['about 1/2 of it', [['about '], ['1', 4], ['2', -3, 7, 4.2], [' of it']]],
    ['about 2/2 of it', [['about '], ['2', 4], ['2', -3, 7, 4.2], [' of it']]],
    ['about 3 1/16 inch', [['about 3'], ['16', -3], ['1', 4, 7, 6.3], [' inch']]],
    ['about 3 1/2 inch', [['about 3'], ['1', 3], ['/'], ['2', 0, 7], [' inch']]],
    ['about 10⁶/2 each', [['about 10'], ['6', 4], ['/2 each']]],
    ['5 m2-7 m2 in all', [['5 m'], ['2', 4], ['-7 m'], ['2', 4], [' in all']]],
  ])('%s', async (line, pieces) => {
    expect(await textOf(set(...pieces))).toEqual([line]);
  });
});
