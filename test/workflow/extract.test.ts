import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { RecordCutter } from '../../src/formats/records/record-cutter.js';
import { FORMATS } from '../../src/formats/registry.js';
import { extract, fit, predict, readTable } from '../../src/index.js';
import { CLI, linetag, scratchProject, start } from '../support/cli.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';
import { guessed, LABELS, passagesIn, recordsOf, RULE } from '../support/records.js';
import { hasRedis, startRedis } from '../support/redis.js';

describe('records', () => {
  test('start at each passage of the start label, which furniture does not cut in two', () => {
    const rows = [
      'R|Preface.',
      'N|Aus bus',
      'x|12',
      'N|sp. nov.',
      'D|Red.',
      '',
      'R|Rare.',
      'D|Small.',
      'x|13',
      'N|Aus cus',
      'x|14',
    ];
    expect(recordsOf(rows, { pages: [1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 4] })).toMatchObject([
      {
        document: 'a.txt',
        startPage: 1,
        endPage: 2,
        startLine: 2,
        endLine: 8,
        fields: { N: 'Aus bus sp. nov.', D: 'Red.\n\nSmall.', R: 'Rare.' },
        checked: false,
        passages: [
          {
            label: 'N',
            text: 'Aus bus sp. nov.',
            startPage: 1,
            endPage: 2,
            startLine: 2,
            endLine: 4,
            confidence: 1,
          },
          { label: 'D', text: 'Red.', startLine: 5, endLine: 5 },
          { label: 'R', text: 'Rare.', startLine: 7, endLine: 7 },
          { label: 'D', text: 'Small.', startLine: 8, endLine: 8 },
        ],
      },
      {
        document: 'a.txt',
        startPage: 3,
        endPage: 3,
        startLine: 10,
        endLine: 10,
        confidence: 1,
        fields: { N: 'Aus cus' },
      },
    ]);
  });

  test('are whole documents without a start label', () => {
    const [{ fields }, ...others] = recordsOf(['R|One.', 'N|Two.', 'x|3'], {}, { furnitureLabels: [] });
    expect([fields, others]).toEqual([{ R: 'One.', N: 'Two.', x: '3' }, []]);
  });

  test('keep a soft hyphen that was printed beside a number, and drop one that only broke a word', () => {
    const rows = [
      'N|Spo\u00adres (7\u00ad)8\u00ad10(\u00ad12) x 5\u00ad',
      'N|6, 2-\u00ad3 or 4 \u00ad 5, el\u00ad',
      'N|liptic',
    ];
    expect(recordsOf(rows)[0].fields.N).toBe('Spores (7-)8-10(-12) x 5-6, 2-3 or 4 - 5, elliptic');
  });

  test('are refused past their limit', () => {
    expect(() => recordsOf(Array(21).fill(`N|${'a'.repeat(999_999)}`))).toThrow(
      'a.txt:1: the record that starts here has more than 20,000,000 characters',
    );
  });

  test('are less sure for a doubtful start, doubtful lines or furniture, a label that returns, and a missing capture', () => {
    const sureOf = (rows, captures) => recordsOf(rows, {}, { ...RULE, captures })[0].confidence;
    const [start, line, furniture, returning] = [
      ['NR|Aus bus', 'D|Red.', 'x|12', 'R|Rare.'],
      ['N|Aus bus', 'DR|Red.', 'x|12', 'R|Rare.'],
      ['N|Aus bus', 'D|Red.', 'xD|12', 'R|Rare.'],
      ['N|Aus bus', 'D|Red.', 'R|Rare.', 'D|Small.'],
    ].map((rows) => sureOf(rows));
    expect(start).toBeLessThan(line);
    expect(Math.max(line, furniture, returning)).toBeLessThan(0.95);
    const withLast = (row) => sureOf(['N|Aus bus', 'D|Red.', 'D|Small.', row]);
    expect(withLast('DN|Aus cus')).toBeLessThan(withLast('DR|Aus cus'));
    const year = { label: 'N', pattern: '(?<year>\\d+)' };
    expect(sureOf(['N|Aus bus', 'D|Red.', 'x|12', 'R|Rare.'], [year])).toBe(1);
    expect(sureOf(['N|Aus bus'], [{ ...year, expected: true }])).toBeLessThan(0.5);
  });

  test('keep line breaks, indents and blank lines if asked, but not those around furniture', () => {
    const rows = ['N|f()', 'D|  if (a) {', 'D|    b-', '', 'D|  c }', '', 'x|\f2', '', 'D|  end'];
    const [{ fields }] = recordsOf(rows, {}, { ...RULE, keepLineBreaks: true });
    expect(fields.D).toBe('  if (a) {\n    b-\n\n  c }\n  end');
  });

  test('have ids that differ for equal lines, and stay when an earlier one is gone or lines are added below', () => {
    const idsOf = (rows, name) =>
      recordsOf([`R|${'Preface. '.repeat(200)}`, ...rows], { name }).map(({ id }) => id);
    const ids = idsOf(['N|Fixed', 'D|a', 'N|Fixed', 'D|b'], 'old/log.txt');
    expect(new Set([...ids, ...idsOf(['N|Fixed'], 'other.txt')]).size).toBe(3);
    expect(idsOf(['R|Fixed', 'D|a', 'D|more', 'N|Fixed', 'R|b'], 'new/log.txt.ann')).toEqual([ids[1]]);
    expect(recordsOf(['N|Fixed'], { name: 'else/log.txt' })[0].id).not.toBe(ids[0]);
  });

  test('lose and invent no letter, however a document is cut into sections', () => {
    const row = fc.oneof(
      fc.constant(''),
      fc
        .tuple(fc.constantFrom(...LABELS), fc.stringMatching(/^ {0,2}[abC][abC .–-]{0,12}$/))
        .map((pair) => pair.join('|')),
    );
    const letters = (text) => text.replace(/[^abC]/g, '');
    const property = fc.property(fc.array(row, { maxLength: 30 }), fc.nat(30), (rest, cut) => {
      const rows = ['N|a', ...rest];
      const cutter = new RecordCutter(RULE);
      const records = [
        ...cutter.recordsOf(...guessed(rows.slice(0, cut), { continues: true })),
        ...cutter.recordsOf(...guessed(rows.slice(cut), { firstLine: cut + 1 })),
      ];
      expect(records.map(({ startLine }) => startLine)).toEqual(
        recordsOf(rows).map(({ startLine }) => startLine),
      );
      for (const label of ['N', 'D', 'R']) {
        const own = rows.filter((each) => each[0] === label).join('');
        expect(letters(records.map(({ fields }) => fields[label] ?? '').join(''))).toBe(letters(own));
      }
    });
    fc.assert(property, { seed: 1 });
  });
});

const FULL = 'The cap is brown and covered with small scales';

test.each([
  ['a wrapped sentence', [FULL, 'that wash off.'], `${FULL} that wash off.`],
  ['a sentence that ends with a full line', [`${FULL}.`, 'It is dry.'], `${FULL}. It is dry.`],
  ['a short last line', [FULL, 'that wash off.', `${FULL}.`], `${FULL} that wash off.\n\n${FULL}.`],
  ['a blank line', [`${FULL}.`, '', 'It is dry.'], `${FULL}.\n\nIt is dry.`],
  ['a new column', [FULL, '', 'and hairs.'], `${FULL} and hairs.`],
  ['an indent', [`  ${FULL}`, `or ${FULL}.`, '  It is dry.'], `${FULL} or ${FULL}.\n\nIt is dry.`],
  ['a hanging indent', [FULL, `  Of ${FULL}`, 'Next entry'], `${FULL} Of ${FULL}\n\nNext entry`],
  ['a page break', [`${FULL}.`, '', 'x|\f12', '', 'It is dry.'], `${FULL}. It is dry.`],
  [
    'a caption in the middle of a word',
    [`${FULL} ap-`, 'x|Fig. 1. Cap.', 'pressed to it.'],
    `${FULL} appressed to it.`,
  ],
  ['a footnote in the middle of a sentence', [FULL, 'R|1 When young.', 'as in Aus.'], `${FULL} as in Aus.`],
  [
    'a compound',
    [`${FULL}, thin-`, 'walled or not thin-walled.'],
    `${FULL}, thin-walled or not thin-walled.`,
  ],
  ['a hanging hyphen', [`${FULL}, thin-`, 'or thick-walled.'], `${FULL}, thin- or thick-walled.`],
  ['a hyphen after a number', [`${FULL}, 4-`, 'spored.'], `${FULL}, 4-spored.`],
  ['a range', [`${FULL} 3–`, '5 mm long.'], `${FULL} 3–5 mm long.`],
  [
    'a paragraph on each line',
    [`${FULL.repeat(5)}.`, `${FULL.repeat(5)}.`],
    `${FULL.repeat(5)}.\n\n${FULL.repeat(5)}.`,
  ],
  ['a script without spaces', ['菌盖褐色被小鳞', '片所覆盖。'], '菌盖褐色被小鳞片所覆盖。'],
])('text is unwrapped at %s', (_, lines, expected) => {
  const rows = lines.map((line) => (line === '' || line[1] === '|' ? line : `D|${line}`));
  expect(recordsOf(rows, {}, { furnitureLabels: ['x'] })[0].fields.D).toBe(expected);
});

describe('a change of label within a paragraph', () => {
  const cut = (rows, options, rule) =>
    passagesIn(recordsOf(rows, options, { furnitureLabels: ['x'], ...rule }));
  const HEADED = [
    'D|It differs in having much longer hairs,',
    'DR|and in its smaller fruits. Type: Upper',
    'R|Volta. Found on a hill by the old road.',
  ];

  test('moves to the run-in heading, even across a running head', () => {
    const expected = [
      'D|It differs in having much longer hairs, and in its smaller fruits.',
      'R|Type: Upper Volta. Found on a hill by the old road.',
    ];
    expect(cut(HEADED)).toEqual(expected);
    expect(cut(HEADED.toSpliced(2, 0, 'x|12'))).toEqual(expected);
  });

  test('moves to where a sentence starts, and not to an initial', () => {
    expect(cut(['N|Aus bus A. Orr, nova species. With', 'D|affinity to A. cus, but twice as tall.'])).toEqual(
      ['N|Aus bus A. Orr, nova species.', 'D|With affinity to A. cus, but twice as tall.'],
    );
  });

  test("moves up to a record's first line, if that opens the paragraph and runs on", () => {
    const after = (first) =>
      cut(
        ['N|Aus aus Orr', '', 'D|Tall.', '', first, 'N|Tarnwhistle & Oskeld, nova species'],
        {},
        { startLabel: 'N' },
      ).at(-1);
    expect(after('RN|Aus ferruginipes E. Morrowvane,')).toMatch(
      /^N\|Aus ferruginipes E. Morrowvane, Tarnwhistle/,
    );
    expect(after('RN|Familia Pholcidae C. Koch, 1850')).toMatch(/^N\|Tarnwhistle/);
    expect(after('R|Aus ferruginipes E. Morrowvane,')).toMatch(/^N\|Tarnwhistle/);
  });

  test('follows a bold heading some lines away', () => {
    const rows = [
      HEADED[0],
      'RD|in leaves that are twice as long as wide',
      'RD|and in its smaller fruits. Type: Upper',
      HEADED[2],
    ];
    const prints = [undefined, undefined, { emphases: [{ text: 'Type:', face: 'bold' }] }];
    expect(cut(rows, { prints })[1]).toMatch(/^R\|Type: Upper Volta/);
  });

  test.each([
    ['with wholeLines', HEADED, { wholeLines: true }],
    ['between entries', HEADED, { entryLabels: ['R'] }],
    ['in code', ['DR|x = load(a); // Opens the file. Note: it', 'RD|must exist = true; close(x); return x;']],
    ['in a table', ['DR|Hill    12 in all. Note: dry', 'RD|vale    14 in all. Wet ones']],
    ['in rows with commas', ['DR|Hill,twelve in all. Note: dry and', 'RD|vale,fourteen in all. Wet ones']],
    ['after a short line', [`D|${FULL}`, 'DR|off. Note: dry', `R|${FULL}`]],
    [
      'around a footnote',
      [
        `D|${FULL}`,
        'D|that wash off. They grow again after a dry and',
        'R|as was seen by Orr, in the wet year of 1901.',
        'D|hot summer.',
      ],
    ],
  ])('stays at the end of the line %s', (_, rows, rule) => {
    expect(cut(rows, {}, rule).find((passage) => passage[0] === 'R')).toBe(
      `R|${rows
        .find((row) => row[0] === 'R')
        .split('|')[1]
        .replace(/ +/g, ' ')}`,
    );
  });

  test('loses no word and keeps their order', () => {
    const word = fc.constantFrom('and', 'hairs', 'leaves,', 'fruits.', 'Type:', 'Upper', 'A.', '(dry');
    const row = fc.tuple(
      fc.constantFrom('N', 'D', 'DR', 'RD', 'RN', 'R'),
      fc.array(word, { minLength: 5, maxLength: 6 }),
    );
    const property = fc.property(fc.array(row, { minLength: 1, maxLength: 60, size: 'max' }), (rows) => {
      const texts = cut(rows.map(([tag, words]) => `${tag}|${words.join(' ')}`)).map((each) => each.slice(2));
      expect(texts.join(' ').split(/\s+/)).toEqual(rows.flatMap(([, words]) => words));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("users' text stays text in", () => {
  const fields = { document: '=SUM(A1), "so"', N: '<b>*Aus*</b> #1\n\n1. [one](two)\n\n- three' };
  const record = { document: 'a|b.txt', startLine: 1, endLine: 2, confidence: 0.25, fields };
  async function written(format) {
    const chunks = [];
    for await (const chunk of FORMATS[format].recordWriter.write([record], {
      labels: ['document', 'N'],
      startLabel: 'N',
      captures: [],
    }))
      chunks.push(chunk);
    expect(chunks.join('')).toMatch(FORMATS[format].recordWriter.signature);
    return chunks.join('');
  }

  test('JSON Lines', async () => expect(JSON.parse(await written('jsonl'))).toEqual(record));

  test('CSV', async () => {
    const table = await readTable(Buffer.from(await written('csv')), { format: 'csv' });
    expect(table.get(0).toJSON()).toMatchObject({
      document: 'a|b.txt',
      N: fields.N,
      'document (label)': `'${fields.document}`,
    });
  });

  test('Markdown', async () => {
    expect(await written('markdown')).toContain(
      '\n\\<b\\>\\*Aus\\*\\</b\\> \\#1\n\n1\\. \\[one\\](two)\n\n\\- three\n',
    );
  });

  test('HTML, which lists doubtful records', async () => {
    expect(await written('html')).toContain(
      '<a href="#record-1"><bdi>&#60;b&#62;*Aus*&#60;/b&#62; #1</bdi></a>',
    );
  });
});

describe('with a model', () => {
  const cwd = scratchProject();
  const documents = markedDocuments(20, 1);
  const saved = join(cwd, 'marked.linetag');
  const rule = { startLabel: 'marker', furnitureLabels: ['after'] };
  let model;
  beforeAll(async () => {
    ({ model } = await fit(documents, { ...TINY_RNN, ...rule, testSize: 0, save: saved }));
    writeFileSync(join(cwd, 'a.txt'), documents[0].lines.join('\n'));
    writeFileSync(join(cwd, 'b.txt'), documents[1].lines.join('\n'));
    writeFileSync(join(cwd, 'bad.pdf'), '%PDF-1.4 and no more');
  });
  const input = { lines: documents[0].lines };

  test('that remembers its rule, records start where predict finds the start label', async () => {
    const lines = (await predict(model, input)).filter(({ label }) => label !== 'after');
    const starts = lines.filter(({ label }, at) => label === 'marker' && lines[at - 1]?.label !== label);
    const records = await extract(saved, input);
    expect(starts.length).toBeGreaterThan(1);
    expect(records.map(({ startLine }) => startLine)).toEqual(starts.map(({ line }) => line));
    expect(records.some(({ fields }) => 'after' in fields)).toBe(false);
    expect((await extract(saved, input, { startLabel: 'after' }))[0].fields).toHaveProperty('after');
  });

  test('fine-tuning keeps the rule, as far as its labels are kept', async () => {
    const { model: tuned } = await fit(documents, {
      initFrom: saved,
      labels: ['marker'],
      epochs: 1,
      testSize: 0,
    });
    expect(tuned.card.options.startLabel).toBe('marker');
    expect(tuned.card.options.furnitureLabels).toBeUndefined();
  });

  test('a label that it lacks is refused, in training too, and so is a model of rows', async () => {
    await expect(extract(model, input, { startLabel: 'markr' })).rejects.toThrow(/"markr".*"marker"/);
    await expect(fit(documents, { furnitureLabels: ['head'] })).rejects.toThrow(
      /furnitureLabels names "head"/,
    );
    await expect(fit(documents, { ...rule, startLabel: 'after' })).rejects.toThrow(/cannot both/);
    await expect(extract('test/fixtures/models/format-2/table-logistic.linetag', input)).rejects.toThrow(
      /rows of a table/,
    );
  });

  test('a document without a record is warned of', async () => {
    const events = [];
    expect(
      await extract(model, { text: 'old wet moss' }, { onProgress: (event) => events.push(event) }),
    ).toEqual([]);
    expect(events).toContainEqual(
      expect.objectContaining({ type: 'warning', message: expect.stringContaining('no record') }),
    );
  });

  test('the command goes on after an unreadable file, and writes a file for each other one', async () => {
    const args = ['extract', 'a.txt', 'bad.pdf', 'b.txt', '--model', saved, '--output', 'out/'];
    expect(await linetag(args, { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('bad.pdf'),
    });
    expect(readdirSync(join(cwd, 'out'))).toEqual(['a.txt.jsonl', 'b.txt.jsonl']);
    const written = readFileSync(join(cwd, 'out/a.txt.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(written.map(({ fields }) => fields)).toEqual(
      (await extract(model, input)).map(({ fields }) => fields),
    );
  });

  test("the command replaces nobody's file, and writes no format under another's name", async () => {
    const run = (output) => linetag(['extract', 'a.txt', '--model', saved, '--output', output], { cwd });
    writeFileSync(join(cwd, 'notes.md'), 'My notes');
    expect((await run('notes.md')).stderr).toContain('--overwrite');
    expect((await run('records.ods')).stderr).toContain('.csv, .xlsx');
  });

  test.skipIf(!hasRedis)('a queue gives the same records', async () => {
    const redis = await startRedis();
    const worker = start(process.execPath, [CLI, 'worker', '--queue', redis.url]);
    try {
      expect(await extract(model, input, { queue: redis.url })).toEqual(await extract(model, input));
    } finally {
      worker.child.kill();
      await worker.ended;
      await redis.stop();
    }
  });
});
