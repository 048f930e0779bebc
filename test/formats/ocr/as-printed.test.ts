import { describe, expect, test } from 'vitest';
import { makeScan, SCAN_FORMATS } from '../../support/scans.js';
import { readPages } from '../helpers.js';

const read = (text) => readPages({ bytes: Buffer.from(text), name: 'scan.xml' });
const linesOf = async (text) => (await read(text)).pages.flat();
const fixture = async (name) => (await readPages(`test/fixtures/markup/${name}`)).pages.flat();

describe('the samples', () => {
  test.each([
    [
      'drop-capital.page.xml',
      [
        'Barrels lose water through their staves',
        'in every month of the year, and the loss',
        'is greatest in a dry cellar.',
      ],
    ],
    ['loose-hyphen.alto.xml', ['The clerk weighed all of the barrels', 'before the end of winter.']],
    ['chinese.hocr', ['山谷里的木桶每个月都会失去水分']],
    ['hocr-no-end-tags.hocr', ['the cap is brown']],
  ])('%s', async (name, lines) => {
    expect(await fixture(name)).toEqual(lines);
  });

  test('blocks that name the next are read in that order', async () => {
    expect((await fixture('alto-idnext-sidebar.xml')).join('\n').match(/^[A-Z]+/gm)).toEqual([
      'FIRST',
      'SECOND',
      'THIRD',
    ]);
  });

  test('a column over a wide footnote has its own margin', async () => {
    const lines = await fixture('alto-columns-ordered.xml');
    expect([lines.length, lines.filter((line) => line.startsWith(' '))]).toEqual([44, []]);
  });

  test('a table has a line for each row', async () => {
    expect((await fixture('page-table.xml')).slice(3)).toEqual([
      '',
      'Name   Length   Width',
      'prima   12   34',
      'secunda   5   6',
      'tertia   7   8',
    ]);
  });
});

describe.each(SCAN_FORMATS)('%s', (format) => {
  const page = (...blocks) => linesOf(makeScan(format, [blocks]));

  test.each([
    ['B', 'arrels lose water', 'Barrels lose water'],
    ['A', 'fter the frost', 'After the frost'],
    ['A', 'long frost', 'A long frost'],
    ['A', 'Roman cask', 'A Roman cask'],
  ])('the drop capital %s opens "%s"', async (capital, rest, line) => {
    const body = { lines: [rest, 'in a long month,'], x: 170 };
    const lines = await page(body, { lines: [capital], scale: 3 }, { lines: ['and every year.'], y: 196 });
    expect(lines.filter(Boolean)).toEqual([line, 'in a long month,', 'and every year.']);
  });

  test('a tall letter beside the middle of a sentence is no drop capital', async () => {
    const body = { lines: ['Barrels lose', 'water in a', 'long month'], x: 170 };
    expect(await page(body, { lines: ['I'], y: 148, scale: 3 })).not.toContainEqual(
      expect.stringContaining('Iwater'),
    );
  });

  test('a capital of the usual size stays a word', async () => {
    expect(await page({ lines: ['B cells are rare', 'in every month'] })).toEqual([
      'B cells are rare',
      'in every month',
    ]);
  });

  test.each([
    ['a hyphen that touches its word', ['bar -', 'rels'], 2, ['barrels']],
    ['a hyphen within a line', ['8 - 10'], 2, ['8-10']],
    ['a sign that is only ever a hyphen', ['the bar ¬', 'rels'], 20, ['the barrels']],
    ['a loose hyphen in a known word', ['barrels and bar -', 'rels'], 20, ['barrels and barrels']],
    ['a dash', ['all the casks -', 'even these'], 20, ['all the casks -', 'even these']],
    [
      'hyphens between digits',
      ['from 8\u00ad', '10 by 5¬', '6 mm'],
      20,
      ['from 8\u00ad', '10 by 5-', '6 mm'],
    ],
    ['Chinese', ['山谷 里 ， 的 12 34 个'], 2, ['山谷里，的12 34个']],
    ['Japanese', ['乾い た セラ ー 。'], 8, ['乾いたセラー。']],
    ['Chinese in cells', ['山谷 里    木桶'], 20, ['山谷里   木桶']],
    ['Thai', ['ถัง ไม้ น้ำ'], 2, ['ถังไม้น้ำ']],
    ['Korean', ['大韓 民國 나무 통'], 8, ['大韓 民國 나무 통']],
  ])('%s', async (_, lines, space, expected) => {
    expect(await page({ lines, space })).toEqual(expected);
  });

  test('blocks that stand as the cells of a table are read in rows', async () => {
    const rows = [
      ['Name', 'Length'],
      ['prima', '12'],
      ['tertia', '7'],
    ];
    const cells = rows.flatMap((row, y) =>
      row.map((text, x) => ({ lines: [text], x: 100 + 400 * x, y: 100 + 60 * y })),
    );
    expect(await page(...cells)).toEqual(rows.map((row) => row.join('   ')));
  });
});

describe('hOCR', () => {
  const page = (content) => `<html><body><div class="ocr_page">${content}</div></body></html>`;
  const word = (text) => `<span class="ocrx_word">${text}</span>`;

  test.each([
    [`${word('10<sup>6</sup>')} ${word('H<sub>2</sub>O')}`, ['10⁶ H2O']],
    [`${word('10')}<sup>${word('6')}</sup>`, ['10⁶']],
    ['<span class="ocr_line">10<sup>-6</sup> or 1<br>2</span>', ['10⁻⁶ or 1 2']],
    ['<span class="ocr_dropcap"><img alt="B"></span><span class="ocr_line">arrels</span>', ['Barrels']],
    ['<span class="ocr_line"><span class="ocr_dropcap">B</span>arrels</span>', ['Barrels']],
    ['<span class="ocr_line"><span class="ocr_dropcap">D</span>Er Wein</span>', ['DEr Wein']],
    ['<table><tr><td>1<td>2<tr><td>hya-<br>line<td>4</table>', ['1   2', 'hyaline   4']],
  ])('%s', async (content, lines) => {
    expect(await linesOf(page(content))).toEqual(lines);
  });

  test('a page may be the body, and never closed', async () => {
    expect(await linesOf('<html><body class="ocr_page"><p>one<p>two')).toEqual(['one', '', 'two']);
  });

  test.each(['<div class="ocr_page"><p>one', '<div class="ocr_page">one</div><div cla'])(
    'HTML that ends in %s is cut short',
    async (end) => {
      await expect(read(`<html><body>${end}`)).rejects.toThrow(/cut short/);
    },
  );
});

describe('ALTO', () => {
  const alto = (blocks) =>
    `<alto><Styles><TextStyle ID="up" FONTSTYLE="bold superscript"/></Styles><Layout><Page><PrintSpace>${blocks}</PrintSpace></Page></Layout></alto>`;
  const string = (text, more = '') => `<String CONTENT="${text}" ${more}/>`;
  const at = (x, y = 0) => `HPOS="${x}" VPOS="${y}" WIDTH="20" HEIGHT="20"`;
  const block = (more, ...lines) =>
    `<TextBlock ${more}>${lines.map((line) => `<TextLine>${line}</TextLine>`).join('')}</TextBlock>`;

  test.each([
    ['STYLE="superscript"', '10⁶ m'],
    ['STYLEREFS="font up"', '10⁶ m'],
    ['', '10 6 m'],
  ])('digits that touch others, with the style [%s]', async (style, line) => {
    const strings = `${string('10', at(0))}${string('6', `${at(20)} ${style}`)}<SP/>${string('m', at(50))}`;
    expect(await linesOf(alto(block('', strings)))).toEqual([line]);
  });

  test.each(['810', '8-10', '8\u00ad10'])(
    'a range that is spelled out as %j keeps its hyphen',
    async (whole) => {
      const part = (text, number) => string(text, `SUBS_TYPE="HypPart${number}" SUBS_CONTENT="${whole}"`);
      const lines = [`${part('8', 1)}<HYP CONTENT="\u00ad"/>`, part('10,', 2) + string('wide')];
      expect(await linesOf(alto(block('', ...lines)))).toEqual(['8-10,', 'wide']);
    },
  );

  const named = (id, next) => block(`ID="${id}" ${next ? `IDNEXT="${next}"` : ''}`, string(id));
  test.each([
    ['a chain whose head comes late', named('x') + named('b') + named('a', 'b') + named('y'), 'x a b y'],
    ['a ring', named('a', 'c') + named('b', 'a') + named('c', 'b'), 'a c b'],
    [
      'a composed block',
      `<ComposedBlock ID="g">${named('b')}${named('c')}</ComposedBlock>${named('a', 'g')}`,
      'a b c',
    ],
  ])('%s', async (_, blocks, order) => {
    expect((await linesOf(alto(blocks))).filter(Boolean).join(' ')).toBe(order);
  });

  test('a table that is given as columns is read in rows', async () => {
    const column = (x, ...texts) => block('', ...texts.map((text, row) => string(text, at(x, 30 * row))));
    const table = `<ComposedBlock TYPE="table">${column(0, 'a', 'b')}${column(200, '1', '2')}</ComposedBlock>`;
    expect(await linesOf(alto(table))).toEqual(['a   1', 'b   2']);
  });
});

describe('PAGE', () => {
  const page = (content) => `<PcGts><Page>${content}</Page></PcGts>`;
  const says = (text) => `<TextEquiv><Unicode>${text}</Unicode></TextEquiv>`;
  const raised = (name, text) => `<${name}>${says(text)}<TextStyle superscript="true"/></${name}>`;

  test.each([
    `<TextLine custom="readingOrder {index:0;} textStyle {offset:2; length:1;superscript:true;}">${says('106')}</TextLine>`,
    `<TextLine><Word>${says('10')}</Word>${raised('Word', '6')}${says('106')}</TextLine>`,
    `<TextLine><Word><Glyph>${says('10')}</Glyph>${raised('Glyph', '6')}${says('106')}</Word>${says('106')}</TextLine>`,
  ])('an exponent in %s', async (line) => {
    expect(await linesOf(page(`<TextRegion>${line}</TextRegion>`))).toEqual(['10⁶']);
  });

  test("Transkribus's cells are read by their rows and columns", async () => {
    const cell = (row, col, text) => `<TableCell row="${row}" col="${col}">${says(text)}</TableCell>`;
    const cells =
      cell(1, 1, '8-\n10') + cell(0, 1, 'Size') + cell(0, 0, 'Name') + cell(1, 0, 'Mycena\nprima');
    expect(await linesOf(page(`<TableRegion>${cells}</TableRegion>`))).toEqual([
      'Name   Size',
      'Mycena prima   8-10',
    ]);
  });

  test('a region that is called a drop capital needs no place', async () => {
    const regions = `<TextRegion type="drop-capital">${says('B')}</TextRegion><TextRegion>${says('arrels')}</TextRegion>`;
    expect(await linesOf(page(regions))).toEqual(['Barrels']);
  });
});
