import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lineLabels, runsAsPassages } from '../../src/core/passages.js';
import { transferFrom } from '../../src/formats/annotations/transfer.js';
import { annotate, extract, fit, writeDocuments } from '../../src/index.js';
import { linetag, scratchProject } from '../support/cli.js';
import { passagesIn, recordsOf } from '../support/records.js';

const cwd = scratchProject();
const span = (label, startLine, startColumn, endLine, endColumn) => ({
  label,
  startLine,
  startColumn,
  endLine,
  endColumn,
});

function write(path, text) {
  mkdirSync(dirname(join(cwd, path)), { recursive: true });
  writeFileSync(join(cwd, path), text);
  return join(cwd, path);
}

async function withEvents(model, data, options) {
  const events = [];
  const records = await extract(model, data, {
    threads: 1,
    ...options,
    onProgress: (event) => events.push(event),
  });
  return { records, warnings: events.filter(({ type }) => type === 'warning').map(({ message }) => message) };
}

describe('annotations', () => {
  test('win over the model, which fills in the rest', () => {
    const rows = ['N|Aus bus', 'D|Red.', 'N|Not a name.', 'D|Small.', 'N|Aus cus', 'R|Blue.'];
    const passages = [span('D', 3, 0, 3, 11), span('N', 5, 0, 5, 7), span('Own', 6, 0, 6, 5)];
    const records = recordsOf(rows, { passages, sure: 0.8 });
    expect(records.map(({ fields, checked }) => [Object.keys(fields), checked])).toEqual([
      [['N', 'D'], false],
      [['N', 'Own'], true],
    ]);
    expect(records.map(({ confidence }) => confidence === 1)).toEqual([false, true]);
  });

  test('keep their ends inside a line', () => {
    const rows = ['N|Aus bus', 'R|Red. Seen at dusk; rare', 'R|in the hills.'];
    expect(passagesIn(recordsOf(rows, { passages: [span('R', 2, 5, 2, 17)] }))).toEqual([
      'N|Aus bus\n\nRed.',
      'R|Seen at dusk',
      'R|; rare in the hills.',
    ]);
  });

  test('need no model, and what has no label is told of', async () => {
    const path = write(
      'alone.ann',
      '[@Aus bus#N*]\n[@Red [@12#x*]\nand small.#D*]\nStray words\n[@Aus cus#N*]\n[@Aus dus#N*]\n',
    );
    const rule = { startLabel: 'N', furnitureLabels: ['x'] };
    const { records, warnings } = await withEvents(null, path, rule);
    expect(records.map(({ fields }) => fields)).toEqual([
      { N: 'Aus bus', D: 'Red and small.' },
      { N: expect.stringMatching(/^Aus cus\s+Aus dus$/) },
    ]);
    expect(warnings).toEqual([expect.stringContaining('without a label, on 1 line')]);
    expect(await extract(null, path, { ...rule, entryLabels: ['N'] })).toHaveLength(3);
    await expect(extract(null, { text: 'Plain' })).rejects.toMatchObject({ code: 'NOT_ENOUGH_LABELS' });
  });

  test('are ignored with fresh, and are unchecked where a model made them', async () => {
    const [document] = await annotate('species', 'data/article.txt');
    const path = write('misc.ann', `[@${document.lines.join('\n')}#Misc*]`);
    const usual = await extract('species', 'data/article.txt');
    expect(await extract('species', path)).toEqual([]);
    expect(passagesIn(await extract('species', path, { fresh: true }))).toEqual(passagesIn(usual));
    expect(
      (await extract(null, document, { startLabel: 'Nomenclature' })).map(({ checked }) => checked),
    ).toEqual(usual.map(() => false));
  });

  test("may be missing from rows of lines, though the model's had a column for them", async () => {
    const rows = Array.from({ length: 20 }, (_, at) => ({
      document: 'a',
      text: at % 2 ? 'yes' : 'no',
      tag: at % 2 ? 'A' : 'B',
    }));
    const { model } = await fit(rows, { modelType: 'logistic', labelColumn: 'tag', testSize: 0 });
    expect((await extract(model, rows))[0].checked).toBe(true);
    expect(
      (
        await extract(
          model,
          rows.map(({ document, text }) => ({ document, text })),
        )
      )[0].checked,
    ).toBe(false);
  });
});

describe('a checked folder', () => {
  test('removes a false record from a PDF, keeps pages and ids, and is found though words differ', async () => {
    const [document] = await annotate('species', 'data/article.pdf');
    // As annotate does, this leaves each line the model's label.
    const before = await extract('species', 'data/article.pdf', { wholeLines: true });
    const first = document.passages.find(({ label }) => label === 'Nomenclature');
    const passages = document.passages.map((each) => (each === first ? { ...each, label: 'Misc' } : each));
    const path = join(cwd, 'checked', 'renamed.ann');
    await writeDocuments([{ ...document, passages }], path);
    write(
      'checked/renamed.ann',
      readFileSync(path, 'utf8').replaceAll(' with ', ' wlth ').replaceAll(' and ', ' a nd\n'),
    );
    write('checked/stray.ann', '[@Something else entirely#Misc*]');

    const { records, warnings } = await withEvents('species', 'data/article.pdf', {
      checked: join(cwd, 'checked'),
    });
    const shapeOf = ({ id, startPage, endPage, fields }) => ({ id, startPage, endPage, fields });
    expect(before.length).toBeGreaterThan(1);
    expect(records.map(shapeOf)).toEqual(before.slice(1).map(shapeOf));
    expect(records.every(({ checked }) => checked)).toBe(true);
    expect(warnings).toEqual([expect.stringMatching(/stray\.ann: .* no input has their text/)]);
  });

  test('gives no document the corrections of one that is like it, and is no input itself', async () => {
    const text = (last) =>
      `${Array.from({ length: 30 }, (_, at) => `Clause ${at} of the usual form.`).join('\n')}\nSigned by ${last}`;
    write('forms/a.txt', text('Orr'));
    write('forms/b.txt', text('Lee'));
    write('forms/done/a.txt.ann', `[@${text('Orr')}#Form*]`);
    const { stdout, stderr } = await linetag(
      [
        'extract',
        'forms',
        '--checked',
        'forms/done',
        '--output-format',
        'csv',
        '--columns',
        'document,checked',
      ],
      { cwd },
    );
    expect(stdout).toBe('document,checked\nforms/a.txt,true\n');
    expect(stderr).toContain('forms/b.txt: this has no annotations');
  });

  test("prefers an input's own draft to the checked file of its copy", async () => {
    for (const name of ['a', 'c']) write(`copies/${name}.txt`, 'Aus bus\n');
    write('copies/done/a.txt.ann', '[@Aus bus#N*]\n');
    const draft = {
      version: 2,
      sourceDigest: '',
      labels: ['R'],
      marks: [[1, 'person', 0, 0]],
      lines: ['Aus bus'],
    };
    write('copies/done/.review/c.txt.ann.json', JSON.stringify(draft));
    const records = await extract(null, join(cwd, 'copies'), { checked: join(cwd, 'copies/done') });
    expect(passagesIn(records)).toEqual(['N|Aus bus', 'R|Aus bus']);
  });

  test('that is missing is refused', async () => {
    await expect(extract(null, { text: 'a' }, { checked: join(cwd, 'none') })).rejects.toMatchObject({
      code: 'NOT_FOUND',
    });
  });
});

describe('annotations that are carried over', () => {
  const labelsAfter = (lines, labels, other) => {
    const { passages } = transferFrom({ name: 'a', lines, passages: runsAsPassages(lines, labels) })({
      lines: other,
    });
    return lineLabels({ lines: other, passages });
  };

  test('follow a block that has moved and a heading that has changed, but reach no new line', () => {
    const lines = [
      'one two three four',
      'Etymolgy',
      'five six seven',
      'Fig. 1. A cap',
      'eight nine ten',
      'the very last',
    ];
    const other = [
      lines[0],
      'Etymology',
      lines[2],
      lines[4],
      lines[3],
      'A line that was lost before',
      lines[5],
    ];
    expect(labelsAfter(lines, [...'ABCDEF'], other)).toEqual([...'ABCED', null, 'F']);
  });

  test('stay with their lines when a word of some is changed, dropped or split', () => {
    const edit = fc.constantFrom(
      (word) => word,
      (word) => word,
      () => 'changed',
      () => '',
      (word) => `${word[0]} ${word.slice(1)}`,
    );
    const line = fc.tuple(fc.constantFrom('A', 'B', 'C'), edit, fc.nat(6));
    const property = fc.property(fc.array(line, { minLength: 1, maxLength: 20 }), (rows) => {
      const wordsOf = (row) => Array.from({ length: 7 }, (_, at) => `w${row}x${at}`);
      const other = rows.map(([, change, at], row) =>
        wordsOf(row)
          .with(at, change(wordsOf(row)[at]))
          .join(' '),
      );
      const labels = rows.map(([label]) => label);
      expect(
        labelsAfter(
          rows.map((_, row) => wordsOf(row).join(' ')),
          labels,
          other,
        ),
      ).toEqual(labels);
    });
    fc.assert(property, { seed: 1 });
  });
});
