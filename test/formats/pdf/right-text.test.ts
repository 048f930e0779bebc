// PDFs whose text is easily changed without a sign. Each expected text is what the page shows.
import { describe, expect, test } from 'vitest';
import { isNonsense } from '../../../src/formats/pdf/garbled.js';
import { column, makePdf, SCAN, show } from '../../support/pdf.js';
import { readPages } from '../helpers.js';

async function linesIn(data) {
  const { pages, warnings } = await readPages(
    typeof data === 'string' ? `test/fixtures/pdf/${data}.pdf` : data,
  );
  expect(warnings).toEqual([]);
  return pages.flat();
}

const drawn = (...draw) => linesIn(makePdf([{ draw }]));
const SENTENCE = [
  'we walked the northern valleys in three wet',
  'autumns and gathered many small fungi, of',
  'which one matched no published account, so',
  'that we name it here after the wardens who',
  'showed us where it grows among the mosses',
];

test.each([
  ['soft-hyphen', 'This species belongs with Pseudomycena'],
  ['soft-hyphen', 'cells. Spores 8-10 um long.'],
  ['soft-hyphen-ranges', 'Spores 8-10 x 6-7 um, thin-walled, hyaline and somewhat'],
  ['actualtext', 'Spores 8-10 × 6-7 µm, hyaline.'],
  ['tracked-capitals', 'MATERIALS AND METHODS'],
  ['ocr-glued-words', 'Twigs terete, not lined or ridged, gathered in autumn'],
])('%s has the line "%s"', async (name, line) => {
  expect(await linesIn(name)).toContain(line);
});

test('a layer that is switched off is not read', async () => {
  expect(await linesIn('hiddenlayer')).toEqual([
    'Amanita inventa Doe, sp. nov.',
    'Pileus 30-50 mm wide, convex, pale brown, smooth.',
    'Lamellae free, crowded, white to cream.',
    'Spores 8-10 x 6-7 um, hyaline, inamyloid.',
    'Holotype: Nowhere, 3 May 2020, Doe 12.',
  ]);
});

test('OCR in a flattened font is one paragraph, with its words mended', async () => {
  const lines = await linesIn('ocr-flat-font');
  expect(lines).not.toContain('');
  expect(lines.slice(0, 2)).toEqual([
    'Pileus conical when young and soon becoming convex,',
    'pale grey with a darker centre and a thin margin,',
  ]);
});

test('a Symbol font has Greek letters, whatever its encoding says', async () => {
  const symbol =
    '<< /Type /Font /Subtype /TrueType /BaseFont /SymbolMT /Encoding /WinAnsiEncoding /FirstChar 109 /LastChar 109 /Widths [600] >>';
  const entries = `/Resources << /Font << /Courier 3 0 R /S ${symbol} >> >>`;
  const draw = [show('210', 40, 60), show('m', 64, 60).replace('/Courier', '/S'), show('m', 70, 60)];
  expect(await linesIn(makePdf([{ draw, entries }]))).toEqual(['210 μm']);
});

describe('columns', () => {
  const firstWords = (lines) => lines.filter(Boolean).map((line) => line.split(' ')[0]);

  test("on a scan they follow the gutter, not the order of OCR's zones", async () => {
    expect(firstWords(await linesIn('ocr-zones')).join(' ')).toBe(
      'Pileus convex, striate, distant, Stipe grey, Basidiospores smooth, clavate, 9-14 ' +
        'Cap rusty Gills Stem fugacious 3-4 Pleurocystidia trichoderm um tissues.',
    );
  });

  test('three lines under a wide caption are enough', async () => {
    expect(firstWords(await linesIn('short-columns')).slice(4, 10)).toEqual([
      'Pileus',
      'convex,',
      'striate,',
      'distant,',
      'Stipe',
      'grey,',
    ]);
  });

  test('a table on a scan is still read across', async () => {
    const rows = ['alba 7 Dec', 'nigra 5 Nov', 'rubra 8 Sep', 'fusca 9 Oct', 'lutea 4 May'].map((row) =>
      row.split(' '),
    );
    const cells = rows.map((row, y) =>
      row.map((cell, x) => show(cell, 40 + 120 * x, 60 + 12 * y, { state: '3 Tr' })),
    );
    expect(await drawn(SCAN, cells)).toEqual(rows.map((row) => row.join('   ')));
  });
});

describe('numbers in the margin', () => {
  const numbers = (values, x, step = 1) =>
    values.map((value, at) => show(String(value), x, 60 + 12 * step * at));

  test.each(['inline', 'column'])('those of lines are dropped, when drawn %s', async (name) => {
    expect(await linesIn(`line-numbers-${name}`)).toEqual(await linesIn('line-numbers-none'));
  });

  test.each([20, 400])('so are those of every fifth line, at x = %i', async (x) => {
    const lines = [...SENTENCE, ...SENTENCE, ...SENTENCE, ...SENTENCE];
    expect(await drawn(column(lines, 60, 60), numbers([5, 10, 15, 20], x, 5))).toEqual(lines);
  });

  test('a title page goes by the page that carries on its count', async () => {
    const title = ['A new Mycena', 'A. Orr', 'Abstract'];
    const pages = [
      { draw: [column(title, 60, 60), numbers([1, 2, 3], 20)] },
      { draw: [column(SENTENCE, 60, 60), numbers([4, 5, 6, 7, 8], 20)] },
    ];
    expect(await linesIn(makePdf(pages))).toEqual([...title, ...SENTENCE]);
  });

  test.each([
    [
      'a list',
      [
        'Dry the specimen overnight in a warm room.',
        'Cut thin sections with a new razor blade.',
        'Mount them in water or in dilute ammonia.',
        'Measure twenty spores from each of them.',
      ],
    ],
    ['a table', ['alba', 'nigra', 'rubra', 'fusca', 'lutea']],
  ])('those of %s stay', async (_, items) => {
    const lines = await drawn(
      items.map((item, at) => [show(String(at + 1), 20, 60 + 12 * at), show(item, 60, 60 + 12 * at)]),
    );
    expect(lines).toEqual(items.map((item, at) => `${at + 1}   ${item}`));
  });
});

describe('a font that is wrongly mapped', () => {
  const prose = `${SENTENCE.join(' ')} `.repeat(2);
  const shifted = (text, by) =>
    text.replace(/\S/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + by));

  test('is refused though its text is printable', async () => {
    await expect(linesIn('garbled-font')).rejects.toThrow(
      /garbled-font\.pdf: the fonts .* cannot be decoded.*OCR/,
    );
  });

  test('is warned of where other pages are sound', async () => {
    const page = [...SENTENCE, ...SENTENCE];
    const { warnings } = await readPages(makePdf([page, page.map((line) => shifted(line, -29))]));
    expect(warnings).toEqual([expect.stringMatching(/garbled.* on page 2\./)]);
  });

  test.each([
    ['shifted', shifted(prose, -29)],
    ['shifted by three', shifted(prose, 3)],
    [
      'in order of first use',
      prose.replace(/\S/g, (letter) => String.fromCharCode(33 + [...new Set(prose)].indexOf(letter))),
    ],
  ])('shows when its codes are %s', (_, text) => {
    expect(isNonsense(text)).toBe(true);
  });

  test.each([
    ['English', prose],
    [
      'Czech',
      'Klobouk je v mládí zvoncovitý, později vyklenutý, šedohnědý s tmavším středem a prosvítavě rýhovaný. '.repeat(
        6,
      ),
    ],
    ['Russian', 'Шляпка колокольчатая, позднее выпуклая, серая, с более тёмной серединой. '.repeat(8)],
    ['DNA', 'ACGTTGCAAGGCTTAACCGGTATCGATCGGATCCTAGCTAGGCTA '.repeat(12)],
    ['measurements', '(7.5–)8–10(–11) × 5–6 µm, Q = 1.4–1.8, n = 20; 12°30′N 45°10′E, 1,200 m. '.repeat(8)],
  ])('is not suspected of %s', (_, text) => {
    expect(isNonsense(text)).toBe(false);
  });
});
