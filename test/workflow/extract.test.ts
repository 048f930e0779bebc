import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { labelledSection } from '../../src/formats/predictions.js';
import { RecordCutter } from '../../src/formats/records/record-cutter.js';
import { FORMATS } from '../../src/formats/registry.js';
import { extract, fit, predict, readTable } from '../../src/index.js';
import { CLI, linetag, scratchProject, start } from '../support/cli.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';
import { hasRedis, startRedis } from '../support/redis.js';

const LABELS = ['N', 'D', 'R', 'x'];

/** Each row is a label, a bar and the line. An empty row is a blank line. */
function sectionOf(rows, { firstLine = 1, continues = false, sure = 1, pages } = {}) {
  const decisions = Int32Array.from(rows.filter(Boolean), (row) => LABELS.indexOf(row[0]));
  const probabilities = Float64Array.from(
    [...decisions].flatMap((label) => LABELS.map((_, at) => (at === label ? sure : 0))),
  );
  const document = { name: 'a.txt', lines: rows.map((row) => row.slice(2)), firstLine, pages };
  return labelledSection(
    { document, continues },
    { input: 'a.txt', labels: LABELS, decisions, probabilities },
  );
}

const RULE = { startLabel: 'N', furnitureLabels: ['x'] };
const recordsOf = (rows, options, rule = RULE) => new RecordCutter(rule).recordsOf(sectionOf(rows, options));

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
    expect(recordsOf(rows, { pages: [1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 4] })).toEqual([
      {
        document: 'a.txt',
        startPage: 1,
        endPage: 2,
        startLine: 2,
        endLine: 8,
        confidence: 1,
        fields: { N: 'Aus bus sp. nov.', D: 'Red.\n\nSmall.', R: 'Rare.' },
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

  test('are as sure as their least sure line', () => {
    const section = sectionOf(['N|Aus bus', 'D|Red.', 'D|Small.', 'N|Aus cus'], { sure: 0.9 });
    section.probabilities[LABELS.length + 1] = 0.6;
    expect(new RecordCutter(RULE).recordsOf(section).map(({ confidence }) => confidence)).toEqual([0.6, 0.9]);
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
        ...cutter.recordsOf(sectionOf(rows.slice(0, cut), { continues: true })),
        ...cutter.recordsOf(sectionOf(rows.slice(cut), { firstLine: cut + 1 })),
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

describe("users' text stays text in", () => {
  const fields = { document: '=SUM(A1), "so"', N: '<b>*Aus*</b> #1\n\n1. [one](two)\n\n- three' };
  const record = { document: 'a|b.txt', startLine: 1, endLine: 2, confidence: 0.25, fields };
  async function written(format) {
    const chunks = [];
    for await (const chunk of FORMATS[format].recordWriter.write([record], {
      labels: ['document', 'N'],
      startLabel: 'N',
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
    expect((await run('records.xlsx')).stderr).toContain('Spreadsheets open .csv');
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
