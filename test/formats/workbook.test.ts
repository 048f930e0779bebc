import { readFileSync } from 'node:fs';
import { crc32, deflateRawSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { zipEntries } from '../../src/formats/workbook/unzip.js';
import { fixture, read, readAwkward } from './tables/helpers.js';

const saved = (name) => readFileSync(new URL(`../fixtures/workbooks/${name}`, import.meta.url));
const readSaved = (name, options = {}) => read(saved(name), options, name);

/** A zip archive of `[name, bytes, the size that it claims]`. */
function zip(parts) {
  const [files, directory] = [[], []];
  for (const [name, bytes, size = bytes.length] of parts) {
    const [packed, header, record] = [deflateRawSync(bytes), Buffer.alloc(30), Buffer.alloc(46)];
    header.write('PK\x03\x04');
    header.writeUInt16LE(name.length, 26);
    record.write('PK\x01\x02');
    const offset = Buffer.concat(files).length;
    for (const [at, value] of [
      [10, 8],
      [16, crc32(bytes)],
      [20, packed.length],
      [24, size],
      [28, name.length],
      [42, offset],
    ])
      record.writeUInt32LE(value, at);
    files.push(header, Buffer.from(name), packed);
    directory.push(record, Buffer.from(name));
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt32LE(Buffer.concat(files).length, 16);
  return Buffer.concat([...files, ...directory, end]);
}

/** Reads a saved workbook after `edit` has changed one part's text. */
function readEdited(name, part, edit, claimedSize?) {
  const parts = zipEntries(saved(name)).map((entry) =>
    entry.name === part
      ? [part, Buffer.from(edit(String(entry.unpack()))), claimedSize]
      : [entry.name, entry.unpack()],
  );
  return read(zip(parts), {}, name);
}

const FINDS = 'xl/worksheets/sheet2.xml';
const SPECIMENS = [
  ['Amanita', '2024-03-11', '06:00:00', '12:00:00', 0.3, '007'],
  ['Amanita', '1999-12-31 23:59:59', '12:00:00', '24:00:00', 12, 'two\n"lines"'],
  ['Mycéna 菌', '2024-02-29', '18:00:00', '2401:30:00', 12, 'a, b'],
];
const cellsOf = ({ rows }) => rows.map((row) => Object.values(row).slice(0, 6));

describe('a workbook that SheetJS would misread', () => {
  const column = async (reading, name) => (await reading).values(name);
  const replacing = (name, part, old, text) =>
    readEdited(name, part, (xml) => (expect(xml).toMatch(old), xml.replace(old, () => text)));

  test('keeps characters beyond 16 bits', async () => {
    expect(await column(readSaved('openpyxl-emoji.xlsx'), 'text')).toEqual([
      'what a fine day 😀',
      'the name 𠮷田 and café',
      'a bold 𝐀 and a 👍',
    ]);
    const text = '&#x1F344; &#55357;&#56832; &amp;#128512;';
    expect((await column(replacing('durations.ods', 'content.xml', 'lap', text), 'id'))[1]).toBe(
      '🍄 😀 &#128512;',
    );
  });

  test.each(['<si/>', '<si />', '<si><t/><phoneticPr fontId="1"/></si>', '<si xml:space="preserve"/>'])(
    'counts the shared string %s',
    async (empty) => {
      const part = 'xl/sharedStrings.xml';
      expect(await column(replacing('empty-si.xlsx', part, '<si/>', empty), 'text')).toEqual([
        'red',
        'green',
      ]);
      const first = replacing('empty-si.xlsx', part, '<si><t>red</t></si>', empty);
      expect(await column(first, 'text')).toEqual([null, 'green']);
    },
  );

  test.each(['', '<f>A1&amp;A2</f>'])('unescapes a string once, after the formula %j', async (formula) => {
    const cell = `t="str">${formula}<v>caf&#233; &#128512; &amp;lt; é</v>`;
    const reading = replacing('empty-si.xlsx', 'xl/worksheets/sheet1.xml', 't="s"><v>0</v>', cell);
    expect(await column(reading, 'text')).toEqual(['café 😀 &lt; é', 'green']);
  });

  test('has numbers under formats with letters', async () => {
    expect((await readSaved('openpyxl-formats.xlsx')).rows).toEqual([
      { a: 12.5, b: 3.5, c: 45000, d: '-02:00:00' },
    ]);
  });

  test.each([
    ...['GENERAL', 'Standard', 'Général', '0.0 mm', '0 days', '0.00e+00', '# m/s', 'General g'].map(
      (format) => [format, 3.5],
    ),
    ...['d-m', 'YYYY-MM-DDThh:mm', 'yyyy-mm-dd 00:00', '[$-411]ge.m.d', 'm&quot;月&quot;d;@', 'd/m;0'].map(
      (format) => [format, '1900-01-03 12:00:00'],
    ),
    ...['[h]', 'mm:ss.0', 'ss.00', 'h:00', 'h AM/PM'].map((format) => [format, '84:00:00']),
  ])('under the format %s has %j', async (format, value) => {
    const reading = replacing('openpyxl-formats.xlsx', 'xl/styles.xml', 'general', format);
    expect(await column(reading, 'b')).toEqual([value]);
  });

  test.each([
    ['PT36H30M00S', '36:30:00'],
    ['P1D', '24:00:00'],
    ['-P0Y0M70DT0.125S', '-1680:00:00.125'],
  ])('keeps the sign and the fractions of durations, and of %s', async (duration, text) => {
    const reading = replacing('durations.ods', 'content.xml', 'PT36H30M00S', duration);
    expect(await column(reading, 'time')).toEqual(['-02:00:00', '00:00:09.580', text]);
  });

  test('keeps spaces and line breaks however their tags are closed', async () => {
    const text = 'a<text:s />b<text:line-break></text:line-break>c';
    expect((await column(replacing('durations.ods', 'content.xml', 'lap', text), 'id'))[1]).toBe('a b\nc');
  });
});

test.each([
  ['download', 'word/document.xml', 'a Word document (docx)', 'pandoc -f docx'],
  ['a.docx', 'customXml/item1.xml', 'a Word document (docx)', 'pandoc -f docx'],
  ['a.zip', 'META-INF/container.xml', 'an EPUB book', 'pandoc -f epub'],
  ['a.odt', 'content.xml', 'an OpenDocument text (odt)', 'pandoc -f odt'],
  ['a', 'ppt/presentation.xml', 'a PowerPoint presentation (pptx)', 'soffice'],
  ['a.zip', 'a.epub/META-INF/container.xml', 'a zip archive', 'Unpack it'],
  ['a.zip', 'notes.txt', 'a zip archive', 'Unpack it'],
])('the archive %s with %s is refused as %s', async (name, part, kind, remedy) => {
  const { message } = await read(zip([[part, Buffer.from('<a/>')]]), {}, name).catch((error) => error);
  expect(message).toContain(`${name}: this is ${kind}`);
  expect(message).toContain(remedy);
});

describe('workbooks', () => {
  test.each(['specimens.xlsx', 'specimens-1904.xlsx', 'specimens.xls', 'specimens.ods'])(
    'give the first visible worksheet of %s, with its merged cells, dates and durations',
    async (name) => {
      expect(cellsOf(await readSaved(name))).toEqual(SPECIMENS);
      expect(cellsOf(await read(saved(name), {}, 'download'))).toEqual(SPECIMENS);
      expect((await readSaved(name, { sheet: 'old' })).rows).toEqual([{ draft: 'withdrawn' }]);
    },
  );

  test.each([
    ['cells that have no address', 'specimens.xlsx', FINDS, (xml) => xml.replace(/<c r="[A-G][35]"/g, '<c')],
    [
      'a setting that is spelled as a word',
      'specimens-1904.xlsx',
      'xl/workbook.xml',
      (xml) => xml.replace('date1904="1"', 'date1904="true"'),
    ],
    [
      'values that are not repeated as text',
      'specimens.ods',
      'content.xml',
      (xml) =>
        xml.replace(/(-type="(?:float|date|time)")><text:p>[^<]*<\/text:p><\/table:table-cell>/g, '$1/>'),
    ],
  ])('may have %s', async (_, name, part, edit) => {
    const changing = (xml) => (expect(edit(xml)).not.toBe(xml), edit(xml));
    expect(cellsOf(await readEdited(name, part, changing))).toEqual(SPECIMENS);
  });

  test.each([
    ['formulas-unsaved.xlsx', 'there is no saved value for 2 formulas, from B2 on'],
    ['formulas-zero.xlsx', 'the saved value is 0 for all 2 formulas, from B2 on'],
  ])('warn of the formulas in %s', async (name, message) => {
    expect((await readSaved(name)).messages).toEqual([expect.stringContaining(`${name}:2: ${message}`)]);
  });

  test('name a cell that lies far from the table', async () => {
    const stray = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>';
    await expect(
      readEdited('specimens.xlsx', FINDS, (xml) => xml.replace('</sheetData>', stray)),
    ).rejects.toThrow('specimens.xlsx:1048576: the cell XFD1048576 lies far from the table');
  });

  test('are limited by their unpacked size, and cannot understate it', async () => {
    await expect(readEdited('specimens.xlsx', FINDS, String, 750e6)).rejects.toThrow(
      'specimens.xlsx: the workbook unpacks to more than the limit',
    );
    await expect(readEdited('specimens.xlsx', FINDS, String, 100)).rejects.toThrow(
      'cannot be read as a workbook',
    );
  });

  test('have no table in a chart', async () => {
    await expect(readSaved('specimens-1904.xlsx', { sheet: 'Chart' })).rejects.toThrow(
      'the sheet "Chart" is a chart',
    );
  });

  test('have a title, dates and text that looks like numbers', async () => {
    const { rows, frame } = await readAwkward('orders.xlsx', { labelColumn: 'label' });
    expect(rows.map(Object.values)).toEqual([
      ['2024-02-29', '2024-03-01 10:20:31', '02134', 5.125, 'TRUE', 'two\n"lines"', '1.1'],
      ['1999-12-31', '08:15:00', '10001', 0.3, 'FALSE', 'C:\\', '1.10'],
      [null, null, null, null, null, null, '1.1'],
    ]);
    expect(frame.locate(1)).toEqual({ file: 'orders.xlsx', line: 5 });
  });

  test.each([2, '2', '2024', 2024])('have a sheet %j', async (sheet) => {
    expect((await readAwkward('orders.xlsx', { sheet })).rows).toEqual([{ amount: 5.125, x: 1 }]);
  });

  test('are refused by name', async () => {
    await expect(readAwkward('orders.xlsx', { sheet: 'Sales' })).rejects.toThrow(
      'orders.xlsx: there is no sheet "Sales". Give --sheet one of "Orders", "2024"',
    );
    for (const content of ['a,b\n1,2\n', fixture('awkward/orders.xlsx').subarray(0, 3000)])
      await expect(read(content, {}, 'a.xlsx')).rejects.toThrow(
        'a.xlsx: the file cannot be read as a workbook',
      );
  });
});
