import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { describe, expect, test } from 'vitest';
import { mean } from '../../src/core/arrays.js';
import { createContext } from '../../src/core/context.js';
import { SECTION_LINES } from '../../src/formats/text/sections.js';
import { explain, fit, loadModel, predict } from '../../src/index.js';
import { frameOfDocuments, visibleRows } from '../../src/pipeline/documents.js';
import { candidatesOf } from '../../src/workflow/explanation/candidates.js';
import { linetag } from '../support/cli.js';

const ALONE = { threads: 1 };
const context = createContext(ALONE);
const LINES = readFileSync('data/article.txt', 'utf8').split('\n');
const WORD = /\p{L}+|[^\s\d]/gu;
const fixture = (name) => `test/fixtures/models/${name}.linetag`;
const logOdds = ({ probabilities }, label) => Math.log(probabilities[label] / (1 - probabilities[label]));

async function expectAsPredicted(model, data, line, options = {}) {
  const { reasons, runnerUp, ...said } = await explain(model, data, { ...ALONE, ...options, line });
  const predicted = (await predict(model, data, ALONE)).find(
    (each) => each.line === line && each.document === (options.document ?? each.document),
  );
  expect(said).toEqual({ ...predicted, startsEntry: undefined });
  expect(runnerUp).not.toBe(said.label);
  const sizes = reasons.map(({ weight }) => Math.abs(weight));
  expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  return reasons;
}

/** All that may be a reason for a line, and the columns that its row has. */
async function candidatesAt(model, lines, line) {
  const [[featurizer], document] = [model.preparation, { name: 'text', lines }];
  const frame = frameOfDocuments([document]);
  const features = (await featurizer.transformFrame(frame, context)).column('features').matrix;
  const rows = visibleRows(frame, 'text');
  const row = rows.indexOf(line - 1);
  const candidates = await candidatesOf({ document, features, rows, row }, featurizer, false, context);
  return {
    candidates,
    columns: features.columns.subarray(features.rowStarts[row], features.rowStarts[row + 1]),
  };
}

describe('the label and probabilities are those of predict', () => {
  test.each(globSync('test/fixtures/models/format-{1/[dglmrs]*,4/{rnn-entries,logistic}}.linetag').sort())(
    '%s',
    async (path) => {
      const [model, lines] = [await loadModel(path), LINES.slice(22, 30)];
      await expectAsPredicted(model, { lines }, 5);
      const { candidates, columns } = await candidatesAt(model, lines, 5);
      const named = candidates.flatMap(({ removal }) => [...removal.amounts.keys()]);
      expect(new Set(named)).toEqual(new Set(columns));
    },
  );

  test('in a PDF, in annotations, and among several documents', async () => {
    const model = await loadModel(fixture('format-4/rnn'));
    await expectAsPredicted(model, 'data/article.pdf', 60);
    await expectAsPredicted(model, 'data/annotated/moss-1962.txt.ann', 1);
    const rows = LINES.slice(24, 34).map((text, at) => ({ document: 'ab'[at % 2], text }));
    await expectAsPredicted(model, rows, 3, { document: 'b' });
  });

  test('where an rnn scores only a part, even after an interruption that is longer than that', async () => {
    const table = Array.from(
      { length: 1500 },
      (_, at) => `MK${100000 + at}   ${at % 9}.5   +   –   ${at % 70}`,
    );
    const lines = [...new Array(8600).fill('a'), ...LINES.slice(24, 30), ...table, 'It is white.'];
    const model = await loadModel('species');
    const predicted = await predict(model, { lines }, ALONE);
    const { probabilities } = await explain(model, { lines }, { ...ALONE, line: lines.length });
    for (const label of model.labels)
      expect(probabilities[label]).toBeCloseTo(predicted.at(-1).probabilities[label], 12);
  });

  test('in a later section of a long document', async () => {
    const lines = [...LINES.slice(0, 9), ...new Array(SECTION_LINES).fill(''), ...LINES.slice(24, 30)];
    const reasons = await expectAsPredicted(fixture('format-4/logistic'), { lines }, lines.length - 1, {
      top: 99,
    });
    expect(reasons).toContainEqual(expect.objectContaining({ kind: 'line', line: lines.length }));
    expect(reasons.map(({ feature }) => feature).join()).not.toContain('document');
  });
});

test.each(['taxonomy', fixture('format-4/logistic'), fixture('format-4/gradient_boosted')])(
  'with %s, editing out the top word costs the label more than editing out others',
  async (location) => {
    const [model, lines] = [await loadModel(location), LINES.slice(22, 40)];
    const falls = { top: [], others: [] };
    for (const line of [3, 5, 9, 10, 14]) {
      const explained = await explain(model, { lines }, { ...ALONE, line, top: 99 });
      const { label, reasons, text } = explained;
      const wordIn = ({ feature }) =>
        /^(?:the word|the sign|starts with|ends with) "(\D+)"$/u.exec(feature)?.[1];
      const top = reasons
        .filter(({ weight }) => weight > 0)
        .map(wordIn)
        .find(Boolean);
      if (top === undefined) continue;
      // Another word of the same shape leaves the line's layout as it was.
      const words = [...new Set(text.match(WORD))];
      const edited = words.map((word) => {
        const other = word
          .replace(/\p{Lu}/gu, 'Q')
          .replace(/\p{Ll}/gu, 'q')
          .replace(/\P{L}/u, '¶');
        return {
          lines: lines.with(
            line - 1,
            text.replace(WORD, (each) => (each === word ? other : each)),
          ),
        };
      });
      (await predict(model, edited, ALONE))
        .filter((each) => each.line === line)
        .forEach((each, at) =>
          falls[words[at] === top ? 'top' : 'others'].push(logOdds(explained, label) - logOdds(each, label)),
        );
    }
    expect(falls.top.length).toBeGreaterThan(1);
    expect(Math.min(...falls.top)).toBeGreaterThan(0);
    expect(mean(falls.top)).toBeGreaterThan(2 * mean(falls.others.map(Math.abs)));
  },
);

test("an rnn's weights are those that its whole document gives", async () => {
  const [model, lines] = [await loadModel(fixture('format-4/rnn')), [...LINES, ...LINES]];
  const line = LINES.length + 27;
  const explained = await explain(model, { lines }, { ...ALONE, line });
  const { line: other, weight } = explained.reasons.find(({ kind }) => kind === 'line');
  const frame = frameOfDocuments([{ name: 'text', lines }]);
  const prepared = await model.preparation[0].transformFrame(frame, context);
  const [rows, { rowStarts, values }] = [visibleRows(frame, 'text'), prepared.column('features').matrix];
  values.fill(0, ...rowStarts.subarray(rows.indexOf(other - 1)).slice(0, 2));
  const { probabilities } = await model.classifier.score(prepared, context);
  const left =
    probabilities[rows.indexOf(line - 1) * model.labels.length + model.labels.indexOf(explained.label)];
  expect(weight).toBeCloseTo(logOdds(explained, explained.label) - Math.log(left / (1 - left)), 2);
});

test('features are named in words that are true of the line', async () => {
  const lines = LINES.slice(26, 34).toSpliced(3, 0, '', `${' '.repeat(4)}Fig. 12 Spores of (Pers.)`);
  const { candidates } = await candidatesAt(await loadModel('taxonomy'), lines, 5);
  expect(candidates.map(({ reason }) => reason.feature)).toEqual(
    expect.arrayContaining([
      'starts with "Fig"',
      'the word "Spores"',
      'a number of 2 digits, "12"',
      'ends with a word shaped like "(Pers.)"',
      'indented by 4 to 5',
      'indented more than the line after',
      '20 to 29 characters long',
      '4 to 9% of its characters are digits',
      'a blank line before it',
      'no blank line after it',
      'in a paragraph of 6 to 7 lines',
      '3 lines after the first of the document',
    ]),
  );
});

test('hints and further columns are reasons', async () => {
  const rows = Array.from({ length: 60 }, (_, at) => ({
    document: `d${Math.floor(at / 10)}`,
    text: at % 7 === 3 ? 'INT. some words' : 'some words',
    size: at % 4 === 1 ? 14 : 9 + (at % 3),
    label: at % 7 === 3 ? 'scene' : at % 4 === 1 ? 'title' : 'body',
  }));
  const hints = [{ name: 'scene', pattern: '^(INT|EXT)\\.', label: 'scene' }];
  const options = { ...ALONE, modelType: 'logistic', hints, featureColumns: ['size'], testSize: 0 };
  const { model } = await fit(rows, options);
  const given = rows.slice(0, 10).with(6, { ...rows[6], text: 'EXT. some words' });
  const [[ofHint], [ofColumn]] = [
    await expectAsPredicted(model, given, 7),
    await expectAsPredicted(model, given, 6),
  ];
  expect(ofHint).toMatchObject({ feature: 'the hint "scene"', kind: 'hint' });
  expect(ofColumn).toMatchObject({ feature: 'the column "size" is over 12.5', kind: 'column' });
  expect(Math.min(ofHint.weight, ofColumn.weight)).toBeGreaterThan(1);
});

const TWO = ['a', 'b'].map((document) => ({ document, text: 'x' }));

test.each([
  [{ text: 'a\n\nb' }, { line: 2 }, /:2: this line is blank.*such as 1 or 3/],
  [{ text: 'a\nb\n' }, { line: 3 }, /no line 3, as the document has 2 lines/],
  [{ text: 'a' }, {}, /no line is named/],
  ['data/annotated', { line: 1 }, /takes one input.*Name one of them/],
  [TWO, { line: 1 }, /holds 2 documents.*--document: "a", "b"/],
  [TWO, { line: 1, document: 'c' }, /no document is called "c"/],
  ['data/tables/seeds.csv', { line: 1 }, /this is a table/],
  ['data/tables/seeds.csv', { line: 1 }, /labels the rows of a table.*inspect/, 'table-logistic'],
])('%j with %j is refused', async (data, options, message, name = 'logistic') => {
  await expect(explain(fixture(`format-4/${name}`), data, options)).rejects.toThrow(message);
});

test('the command prints one JSON object, or words without control characters', async () => {
  const [model, input] = [fixture('format-4/logistic'), `${LINES[26]}\x1b[2J\n\x1b[31m${LINES[27]}\n`];
  const run = (...flags) => linetag(['explain', '--line', '1', '--model', model, ...flags], { input });
  const [{ stdout: json }, { stdout: words }] = await Promise.all([run('--json'), run()]);
  const explained = await explain(model, { text: input }, { line: 1 });
  expect(JSON.parse(json)).toEqual({ ...explained, document: expect.any(String) });
  expect(words).toContain(`For ${explained.label}\n`);
  expect(words).toContain('\\u001b[2J');
  expect(words).not.toContain('\x1b');
});

test('an rnn tells its sizes and what its CRF has learned', async () => {
  const { classifier } = await loadModel(fixture('format-4/rnn-interrupted'));
  expect(classifier.toDebugString()).toMatch(
    /6 numbers[^]*6 lines at once, through 2 BiLSTM layers of 5 units[^]*interrupt.*"head"[^]*After body: head[^]*linetag explain/,
  );
});
