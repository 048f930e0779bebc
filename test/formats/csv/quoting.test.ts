import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rowsOf } from '../../../src/columns/rows.js';
import { createContext } from '../../../src/core/context.js';
import { Scanner } from '../../../src/formats/csv/scanner.js';
import { toUtf8 } from '../../../src/formats/text/decode.js';
import { fileWith, read as readInputs } from '../helpers.js';
import { framesIn, read } from '../tables/helpers.js';

describe('quotation marks', () => {
  test.each([
    ['in the first column', '"\tO\nGrey\tS\n"\tO\n', 'a', ['"', 'Grey', '"']],
    ['in the last column', '1\t"Go\n2\thome"\n', 'b', ['"Go', 'home"']],
    ['in neighbouring cells', '"\t"\nx\ty\n', 'b', ['"', 'y']],
    ['around a cell of two lines', '1\t"Go\nhome"\n2\tx\n', 'b', ['Go\nhome', 'x']],
    ['around a cell with a tab', '1\t"Go\thome"\n2\tx\n', 'b', ['Go\thome', 'x']],
  ])('%s of tab-separated text', async (_, rows, name, values) => {
    expect((await read(`a\tb\n${rows}`, { labelColumn: 'b' }, 'data.tsv')).values(name)).toEqual(values);
  });

  test.each([
    ['",O\nGrey,S\n",O\n', 'data.csv:2: a quoted cell runs on to line 4'],
    [`"${'line\n'.repeat(12)}",O\n`, 'data.csv:2: a quoted cell runs on to line 14'],
  ])('that may swallow rows get a warning', async (rows, message) => {
    expect((await read(`a,b\n${rows}x,y\n`)).messages).toEqual([expect.stringContaining(message)]);
  });

  test('may be escaped as Spark or as spreadsheets do it', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab", ') }).map((inner) => `x${inner}`);
    const property = fc.asyncProperty(
      fc.array(text, { minLength: 1 }),
      fc.boolean(),
      async (texts, isSpark) => {
        const rows = texts.map((each) => `"${each.replaceAll('"', isSpark ? '\\"' : '""')}",1\n`);
        expect((await read(`text,n\n${rows.join('')}`, { textColumn: 'text' })).values('text')).toEqual(
          texts,
        );
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 100 });
    expect((await read('dir,n\n"C:\\",1\n"D:\\a\\",2\n')).values('dir')).toEqual(['C:\\', 'D:\\a\\']);
  });

  test('give the same records wherever a file is cut between lines', () => {
    const records = (bytes, dialect, cut) => {
      const found = [];
      const gather = (scanner) => {
        while (scanner.next())
          found.push([
            scanner.line,
            Array.from({ length: scanner.cellCount }, (_, cell) => scanner.text(cell)),
          ]);
        return scanner;
      };
      try {
        const first = gather(new Scanner(bytes.subarray(0, cut), 'f', dialect, { offset: 0, line: 1 }, true));
        const { offset, line } = first.position;
        gather(new Scanner(bytes.subarray(offset), 'f', dialect, { offset: 0, line }));
      } catch (error) {
        found.push(error.message);
      }
      return found;
    };
    const text = fc.string({ unit: fc.constantFrom(...'a1""\t,\n'), maxLength: 20, size: 'max' });
    const property = fc.property(text, text, fc.constantFrom(',', '\t'), (head, tail, delimiter) => {
      const [bytes, dialect] = [Buffer.from(`${head}\n${tail}`), { delimiter, decimalMark: '.', width: 2 }];
      expect(records(bytes, dialect, head.length + 1)).toEqual(records(bytes, dialect, 0));
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

test('a file may come in chunks that end anywhere', async () => {
  const text = (i) => `é ${i}\r\n"${'x'.repeat(2000)}`;
  const rows = Array.from({ length: 2600 }, (_, i) => `${i},"${text(i).replace('"', '""')}"\r\n`);
  const bytes = Buffer.from(`\ufeffn,text\r\n${rows.join('')}`);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += 4099) yield bytes.subarray(at, at + 4099);
  }
  const content = { utf8: () => toUtf8(chunks(), 'a.csv', undefined, createContext()) };
  const expected = { trained: [{ name: 'n', format: { type: 'number' } }], inBatches: true };
  const { value: frame } = await framesIn(bytes, 'a.csv', expected, createContext(), content).next();
  const isRight = (row, i) => row.n === i && row.text === text(i).replace('\r', '');
  expect([...rowsOf(frame)].filter(isRight)).toHaveLength(2600);
  expect(frame.locate(2599).line).toBe(5200);
});

test('keeps quotation marks that open and close in different rows of a TSV file', async () => {
  const page = (name) => [
    `${name}\t"The river is high,\tspeech`,
    `${name}\tso we wait."\tspeech`,
    `${name}\tNobody answered.\tbody`,
  ];
  const { documents } = await readInputs(
    fileWith('a.tsv', ['document\ttext\tlabel', ...page('a'), ...page('b')].join('\n')),
  );
  expect(documents.map(({ labels }) => labels)).toEqual(Array(2).fill(['speech', 'speech', 'body']));
});
