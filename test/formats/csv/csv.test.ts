import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../../src/core/context.js';
import { LinetagError } from '../../../src/core/errors.js';
import { LIMITS } from '../../../src/core/limits.js';
import { findColumn } from '../../../src/columns/names.js';
import { readerOptions } from '../../../src/formats/read-options.js';
import { read, readTable } from '../tables/helpers.js';

const CLEAN = 'size,city,label\n1.5,Zürich,1\n,l’Aquila,0\n-2000.25,,0\n3,Oslo,1\n';
const ROWS = [
  { size: 1.5, city: 'Zürich', label: 1 },
  { size: null, city: 'l’Aquila', label: 0 },
  { size: -2000.25, city: null, label: 0 },
  { size: 3, city: 'Oslo', label: 1 },
];
const CONTINENTAL = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const withMissing = (marker) => CLEAN.replace('\n,', `\n${marker},`).replace(',,', `,${marker},`);
const quoteAll = (text, delimiter) =>
  text.replace(/^.+$/gm, (line) => `"${line.replaceAll(delimiter, '","')}"`);

describe('files as people save them', () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16 with a mark': iconv.encode(CLEAN, 'utf-16be', { addBOM: true }),
      'UTF-16 without a mark': iconv.encode(CLEAN, 'utf-16le'),
      'Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'no last line break': CLEAN.trimEnd(),
      'semicolons and decimal commas': CONTINENTAL,
      'points between thousands': CONTINENTAL.replace('2000', '2.000'),
      'commas between thousands': CLEAN.replace('-2000.25', '"-2,000.25"'),
      'quoted decimal commas': quoteAll(CONTINENTAL, ';'),
      "Excel's sep line": `sep=;\r\n${CONTINENTAL}`,
      tabs: CLEAN.replaceAll(',', '\t'),
      bars: CLEAN.replaceAll(',', '|'),
      'spaces after separators': CLEAN.replaceAll(',', ', '),
      'quotes around everything': quoteAll(CLEAN, ','),
      'empty rows': `\n${CLEAN.replaceAll('0\n', '0\n\n,,\n  \n')}`,
      'empty trailing columns': CLEAN.replaceAll('\n', ',,\n'),
      'a title': `Sizes\n\n${CLEAN}`,
      'a title with a comma': `Sizes, by city\n${CLEAN}`,
      'a title padded by a spreadsheet': `Sizes;;\n;;\n${CONTINENTAL}`,
      comments: `# made up, all of it, for a test, today\n${CLEAN}`,
      NA: withMissing('NA'),
      '?': withMissing('?'),
      'labels 1 and 1.0': CLEAN.replace(',1\n', ',1.0\n'),
      'a typeset minus': CLEAN.replace('-', '−'),
    }),
  )('%s', async (_, content) => {
    expect((await read(content)).rows).toEqual(ROWS);
    expect((await read(content, { labelColumn: 'label' }, 'data.tsv')).rows).toEqual(ROWS);
  });

  test('a header in another letter case', async () => {
    const { frame } = await read('Size, LABEL \n1,a\n');
    expect(['label', 'Size', 'other'].map((name) => findColumn(frame, name))).toEqual([
      'LABEL',
      'Size',
      undefined,
    ]);
  });

  test('quoted line breaks, with rows found on their physical lines', async () => {
    const { frame, values } = await read('Title\r\ntext,n\r\n"one\r\n""two""",1\r\n\r\nthree,2\r\n');
    expect(values('text')).toEqual(['one\n"two"', 'three']);
    expect([0, 1].map(frame.locate)).toEqual([
      { file: 'data.csv', line: 3 },
      { file: 'data.csv', line: 6 },
    ]);
  });

  test('quotation marks in tab-separated text that was never quoted', async () => {
    const { values } = await read('text\tn\n"Stop," he said\t1\n"open\t2\n5" disk\t3\n', {}, 'data.tsv');
    expect(values('text')).toEqual(['"Stop," he said', '"open', '5" disk']);
  });

  test('a decimal comma that first shows far down', async () => {
    expect((await read(`a;b\n${'1;2\n'.repeat(300)}1,5;2\n`)).values('a').at(-1)).toBe(1.5);
  });

  test('the options override the guesses', async () => {
    expect((await read('a;b,c\n1;2,3\n', { delimiter: ',' })).rows).toEqual([{ 'a;b': '1;2', c: 3 }]);
    expect((await read('a\tb\n1\t2\n', { delimiter: 'tab' })).rows).toEqual([{ a: 1, b: 2 }]);
    expect((await read(iconv.encode('a\nщи\n', 'koi8-r'), { encoding: 'koi8-r' })).rows).toEqual([
      { a: 'щи' },
    ]);
    expect((await read('1,,x,\n', { header: false })).rows).toEqual([{ c1: 1, c2: null, c3: 'x' }]);
    expect(['\\t', ':', '"', '7', ';;'].map(readerOptions.delimiter.accepts)).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
  });

  test('a header with no rows', async () => {
    const { frame } = await read('a,b\n');
    expect([frame.rowCount, frame.names]).toEqual([0, ['a', 'b']]);
  });
});

describe('column types', () => {
  const column = async (cells, options) =>
    read(`x,n\n${cells.map((cell) => `${cell},1\n`).join('')}`, options);

  test.each([
    [['007', '12']],
    [['1234567890123456789', '1']],
    [['+4930123456', '1']],
    [['None', 'Mild', 'Severe']],
    [['EU', 'NA', 'AS']],
    [['1.50', 'a', 'b', '1e3']],
    [['a line of text', '  an indented line', 'NA', 'None', '?']],
  ])('%j stays as it is written', async (cells) => {
    expect((await column(cells)).values('x')).toEqual(cells);
  });

  test('more words are missing values among numbers', async () => {
    const { values } = await column(['1', 'None', '-', '#N/A', '+2', '-inf']);
    expect(values('x')).toEqual([1, NaN, NaN, NaN, 2, -Infinity]);
  });

  test('textColumns are text whatever they look like', async () => {
    expect((await column(['10115', '1.0', ''], { textColumns: ['X'] })).values('x')).toEqual([
      '10115',
      '1.0',
      null,
    ]);
  });

  test('the text column keeps its indents and its NA, however short its lines', async () => {
    const cells = ['  Pileus', 'NA', '  Pileus', '    Stipe', '?'];
    expect((await column(cells, { textColumn: 'X' })).values('x')).toEqual(cells);
  });

  test('a space after each delimiter is no part of the text, and an indent is', async () => {
    const rows = [
      ['n', 'text'],
      [1, 'plain'],
      [2, '"  quoted, indented"'],
      [3, '  indented'],
      [4, '1990'],
    ];
    for (const delimiter of [',', ', ']) {
      const { values } = await read(rows.map((row) => row.join(delimiter)).join('\n'), {
        textColumn: 'text',
      });
      expect(values('text')).toEqual(['plain', '  quoted, indented', '  indented', '1990']);
    }
    expect((await read('n,text\n1, a\n2, b\n', { textColumn: 'text' })).values('text')).toEqual([' a', ' b']);
  });

  test('booleans are one category in any case, and keep their spelling on the way out', async () => {
    const { values, rows } = await column(['True', 'FALSE']);
    expect([values('x'), rows[1].x]).toEqual([['true', 'false'], 'FALSE']);
  });

  test('spaces after separators are no part of free text', async () => {
    const { values } = await read('n, x\n1, a line of text\n2, "one more, in quotes"\n');
    expect(values('x')).toEqual(['a line of text', 'one more, in quotes']);
  });

  test('NA is a label when quoted, and otherwise missing with a warning', async () => {
    const quoted = await column(['"NA"', 'None', 'spam'], { labelColumn: 'x' });
    expect([quoted.values('x'), quoted.messages]).toEqual([['NA', 'None', 'spam'], []]);
    const bare = await column(['spam', 'NA', 'None'], { labelColumn: 'x' });
    expect(bare.values('x')).toEqual(['spam', null, 'None']);
    expect(bare.messages).toEqual([
      expect.stringMatching(/^data.csv:3: "NA" in column "x" is read as a missing label/),
    ]);
  });

  test('a rare word among numeric labels is a label', async () => {
    expect((await column(['0', '1', '0', 'other'], { labelColumn: 'x' })).values('x').at(-1)).toBe('other');
  });

  test('names that objects treat specially', async () => {
    const { rows } = await read('__proto__,constructor\n1,2\n');
    expect(Object.entries(rows[0])).toEqual([
      ['__proto__', 1],
      ['constructor', 2],
    ]);
  });
});

describe('what is ambiguous', () => {
  test.each([
    ['a,b,c\n1,2,3\n4,5\n6,7,8\n', 'data.csv:3: the row has 2 cells, but line 1 has 3'],
    ['a,b\n"x\ny",2\n4,5,6\n', 'data.csv:4: the row has 3 cells, but line 1 has 2'],
    ['a,b,\n1,2,\n4,5,6,7\n', 'data.csv:3: the row has 4 cells'],
    ['a,b,c\n1,2,3,4\n5,6,7,8\n', 'data.csv:2: the row has 4 cells'],
    ['a,b\n1,2\n3,four\n5,6\n', 'data.csv:3: column "b" holds numbers, but here it has "four"'],
    ['a;b\n1,5;2\n2,5;2\n3.5;2\n', 'data.csv:4: column "a" holds numbers, but here it has "3.5"'],
    ['5.1,3.5,rose\n4.9,3,iris\n', 'data.csv:1: the file seems to have no header: "5.1" is a number'],
    [
      'ham\tHi there\nspam\tWin\nham\tBye\n',
      'data.csv:1: the file seems to have no header: "ham" is also a value',
    ],
    ['a,b,a\nx,1,2\na,b,a\ny,2,3\n', 'data.csv:3: the header is repeated'],
    ['a,b\nx,1\na,b\ny,2\nz,3\n', 'data.csv:3: the header is repeated'],
    ['a,b\n1,2\n"3,4\n5,6\n', 'data.csv:3: a quoted cell is not closed'],
    ['a,b\n12,x\n"1,234",y\n', 'data.csv:3: "1,234" in column "a" may be 1234 or 1.234'],
    [' \n\n', 'data.csv: the file is empty'],
  ])('%j is refused', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test.each([
    ['a\n0\n1\n2\n3+\n4+\n', 'data.csv:5: column "a" is read as text because of "3+"'],
    ['a\n5 kg\n7 g\n', 'data.csv:2: column "a" is read as text because of "5 kg"'],
    ['a;b\n1.234;x\n', 'data.csv:2: "1.234" is read as the decimal number 1.234'],
    ['a,b\nx,1\ny,2\nTotal,3\n', 'data.csv:4: the last row seems to hold totals'],
    ['Title\na,b\n1,2\n', 'data.csv:2: this is the header; what stands above it is skipped'],
  ])('%j is read with a message', async (content, message) => {
    expect((await read(content)).messages).toEqual([expect.stringContaining(message)]);
  });

  test('numbers can be names', async () => {
    expect((await read('0,1,2\n5,6,7\n')).frame.names).toEqual(['0', '1', '2']);
    expect((await read('400,410,kind\n5,6,a\n', { labelColumn: 'kind' })).frame.rowCount).toBe(1);
  });
});

describe('any input', () => {
  test('is read or refused by name', async () => {
    const unit = fc.constantFrom(...',,;\t""\n\n\r .-e012aé#', 'NA');
    const property = fc.asyncProperty(
      fc.string({ unit, maxLength: 40, size: 'max' }),
      fc.boolean(),
      async (text, header) => {
        const result = await read(text, { header }).catch((error) => error);
        if (result instanceof Error)
          return void expect(result).toMatchObject({ name: 'LinetagError', file: 'data.csv' });
        for (const { values } of result.frame.columns.values())
          expect(values).toHaveLength(result.frame.rowCount);
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 1000 });
  });

  test('has limits', async () => {
    await expect(read(`a,b\n${'x'.repeat(LIMITS.lineLength + 1)},1\n`)).rejects.toThrow(
      /data.csv:2: cell 1 is longer/,
    );
    await expect(read(`a${','.repeat(1_000_000)}\n`, { delimiter: ',' })).rejects.toThrow(LinetagError);
  });

  test('can be aborted', async () => {
    const context = createContext({ signal: AbortSignal.abort(new Error('stopped')) });
    const bytes = Buffer.from(`a,b\n${'1,2\n'.repeat(30_000)}`);
    await expect(readTable(bytes, 'data.csv', {}, context)).rejects.toThrow('stopped');
  });
});
