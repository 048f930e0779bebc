import { describe, expect, test } from 'vitest';
import { RecordCutter } from '../../src/formats/records/record-cutter.js';
import { readDocuments } from '../../src/workflow/documents.js';
import { column, makePdf, show } from '../support/pdf.js';
import { labelledDocument } from './helpers.js';

const font = (name) => `<< /Type /Font /Subtype /Type1 /BaseFont /${name} >>`;
const more = { Bold: font('Courier-Bold'), Italic: font('Courier-Oblique') };
const inFont = (name, size = 10) => ({ state: `/${name} ${size} Tf` });
const pdfOf = (...pages) => ({
  bytes: makePdf(
    pages.map((draw) => ({ draw })),
    { more },
  ),
  name: 'a.pdf',
});

describe('a line keeps its type', () => {
  const expected = [
    { text: 'Type species.', face: 'bold' },
    { text: 'Aus', face: 'italic' },
  ];
  const words = [['Type', 'bold'], ['species.', 'bold'], ['Aus', 'italic'], ['Orr']];
  const each = (write) => words.map(([text, face], at) => write(text, face, 100 * at)).join(' ');
  const tags = { bold: 'strong', italic: 'em', undefined: 'span' };

  test('and its box, in a PDF', async () => {
    const draw = [
      show('Type species.', 40, 60, inFont('Bold')),
      show('Aus', 124, 60, inFont('Italic')),
      show('Orr', 148, 60),
    ];
    const [{ lines, prints }] = await readDocuments(pdfOf(draw));
    expect(lines).toEqual(['Type species. Aus Orr']);
    expect(prints).toMatchObject([
      { emphases: expected, box: { left: 40, right: expect.closeTo(166, 0), size: 10 } },
    ]);
  });

  test.each([
    [
      'hOCR',
      `<html><body><div class="ocr_page"><span class="ocr_line">${each((text, face, x) => `<span class="ocrx_word" title="bbox ${x} 0 ${x + 80} 40"><${tags[face]}>${text}</${tags[face]}></span>`)}</span></div></body></html>`,
    ],
    [
      'ALTO',
      `<alto><Layout><Page><PrintSpace><TextBlock><TextLine>${each((text, face = '', x) => `<String CONTENT="${text}" STYLE="${face.replace('italic', 'italics')}" HPOS="${x}" VPOS="0" WIDTH="80" HEIGHT="40"/>`)}</TextLine></TextBlock></PrintSpace></Page></Layout></alto>`,
    ],
    [
      'PAGE',
      `<PcGts><Page><TextRegion><TextLine>${each((text, face = 'serif', x) => `<Word><Coords points="${x},0 ${x + 80},40"/><TextEquiv><Unicode>${text}</Unicode></TextEquiv><TextStyle ${face}="true"/></Word>`)}</TextLine></TextRegion></Page></PcGts>`,
    ],
    ['JATS', '<article><body><p><bold>Type species.</bold> <italic>Aus</italic> Orr</p></body></article>'],
  ])('in %s', async (_, xml) => {
    const [{ lines, prints }] = await readDocuments({ bytes: Buffer.from(xml), name: 'a.xml' });
    expect([lines, prints[0].emphases]).toEqual([['Type species. Aus Orr'], expected]);
  });
});

describe("a PDF's paragraphs", () => {
  const FULL = 'The barrels were weighed at dawn and again at dusk by Orr';
  const paragraphsOf = async (...pages) => {
    const [document] = await readDocuments(pdfOf(...pages));
    const [{ fields }] = new RecordCutter({ furnitureLabels: [] }).recordsOf(
      { document, continues: false },
      labelledDocument(document, () => 'A'),
    );
    return fields.A.split('\n\n').map((paragraph) => paragraph.split(' ', 2).join(' '));
  };

  test('go on after a line that lost the rest of a broken word', async () => {
    const lines = [
      `${FULL.slice(0, -6)}in ex-`,
      'perimentationally-speaking work, as was told by Lee et al.',
      '2012, and kept.',
    ];
    expect(await paragraphsOf(column(lines, 40, 60))).toEqual(['The barrels']);
  });

  test('end at a line that was nothing but the rest of a word', async () => {
    const lines = [`${FULL.slice(0, -6)}a wri-`, 'ter.', `Next ${FULL.slice(4, -1)}`];
    expect(await paragraphsOf(column(lines, 40, 60))).toEqual(['The barrels', 'Next barrels']);
  });

  test('go on in the next column, unless that starts with an indent', async () => {
    const half = [
      'The barrels were weighed at dawn',
      'and again at dusk by Orr and Lee',
      'who kept them all in one cellar.',
    ];
    const page = (indent) => [
      column([...half, ...half.slice(1)], 40, 60),
      show('Then all were sold at a fair', 300 + indent, 60),
      column([...half.slice(1), ...half.slice(1)], 300, 72),
    ];
    expect(await paragraphsOf(page(0))).toEqual(['The barrels']);
    expect(await paragraphsOf(page(20))).toEqual(['The barrels', 'Then all']);
  });

  test('start at a heading in bold, even after a full line', async () => {
    const page = (type) => [
      column([FULL, `${FULL.toLowerCase().slice(0, -1)}.`], 40, 60),
      show('Notes. It', 40, 84, type),
      show('is rare.', 100, 84),
    ];
    expect(await paragraphsOf(page({}))).toEqual(['The barrels']);
    expect(await paragraphsOf(page(inFont('Bold')))).toEqual(['The barrels', 'Notes. It']);
  });

  test("are a table's rows", async () => {
    const row = (cells, y) => cells.map((cell, at) => show(cell, 40 + 100 * at, y));
    expect(await paragraphsOf([row(['Cap', '10', '12'], 60), row(['Gill', '20', '22'], 72)])).toEqual([
      'Cap 10',
      'Gill 20',
    ]);
  });
});
