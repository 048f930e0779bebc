import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import { tableFromJSON, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { isBlank } from '../../src/core/document.js';
import { INPUT_FORMAT_NAMES } from '../../src/formats/registry.js';
import { extract, fit, predict } from '../../src/index.js';
import { readForReview } from '../../src/review/documents/read-documents.js';
import { makePdf, show } from '../support/pdf.js';
import { makeScan, SCAN_FORMATS } from '../support/scans.js';
import { folderWith, jsonLines, read } from './helpers.js';

const RAISED = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const RAISED_RUN = new RegExp(`([${RAISED}]+)`, 'g');
const digitGroups = (text) => text.match(new RegExp(`\\d+|[${RAISED}]+`, 'g')) ?? [];

const word = fc.constantFrom('Pileus', 'Stipe', 'spores', 'broad', 'and');
const number = fc.nat(999).map(String);
const dash = fc.constantFrom('-', '–', '\u00ad');
const measure = fc.oneof(
  fc.tuple(number, fc.oneof(dash, fc.constantFrom('/', '.', ',', ' ', ' x ')), number),
  fc.tuple(fc.constant('('), number, dash, fc.constant(')'), number),
  fc.tuple(number, fc.constantFrom(...RAISED)),
);
const joined = (parts) => parts.map((each) => each.flat().join(''));
/** Lines of measurements. They may have the look of labels before tabs or bars, and may break inside a range. */
const documents = fc.constantFrom(' ', '\t', '\u0020\u0020| ').chain((gap) => {
  const start = word.map((first) => (gap.includes('|') ? first.padEnd(8) : first) + gap);
  const end = fc.oneof(
    fc.constant(' mm.'),
    word.map((last) => ` ${last}`),
    dash,
  );
  const parts = fc.oneof(fc.tuple(start, measure, end), fc.tuple(measure, end));
  return fc.array(fc.oneof(fc.tuple(start, measure, end), parts), { minLength: 2, maxLength: 6 }).map(joined);
});

const textOf = (lines) => `${lines.join('\n')}\n`;
const rowsOf = (lines) => lines.map((text) => ({ document: 'a', text, label: 'Body' }));
const delimited = (lines, by) =>
  textOf([`document${by}text${by}label`, ...lines.map((line) => `a${by}"${line}"${by}Body`)]);
const spanOf = (lines) => ({ start: 0, end: lines.join('\n').length });
const spaced = (line) => line.replace('\t', ' ');

function workbookOf(lines) {
  const book = utils.book_new();
  utils.book_append_sheet(book, utils.json_to_sheet(rowsOf(lines)));
  return write(book, { type: 'buffer' });
}

function pdfOf(lines) {
  const draw = lines.map((line, row) => {
    let x = 40;
    return spaced(line)
      .split(RAISED_RUN)
      .map((piece, at) => {
        const [size, rise] = at % 2 === 1 ? [7, 4] : [10, 0];
        const shown = show(piece.normalize('NFKC'), x, 300 + 14 * row - rise, { size });
        x += 0.6 * size * piece.length;
        return shown;
      });
  });
  return makePdf([{ draw }]);
}

const withSup = (line) => line.replace(RAISED_RUN, (digits) => `<sup>${digits.normalize('NFKC')}</sup>`);

/** For each format, ways to save some lines in it. The first file is the one to read. */
const UNLABELLED = {
  text: [
    (lines) => ({ 'a.txt': textOf(lines) }),
    (lines) => ({ 'a.md.gz': gzipSync(lines.join('\r\n')) }),
    (lines) => ({ a: Buffer.from(`\ufeff${textOf(lines)}`, 'utf16le') }),
  ],
  pdf: [(lines) => ({ 'a.pdf': pdfOf(lines) })],
  ...Object.fromEntries(
    SCAN_FORMATS.map((format) => [format, [(lines) => ({ 'a.xml': makeScan(format, [[{ lines }]]) })]]),
  ),
};
const LABELLED = {
  yedda: [(lines) => ({ 'a.ann': `[@${lines.join('\n')}#Body*]\n` })],
  ttx: [(lines) => ({ 'a.ttx': textOf(lines.map((line) => `Body | ${line}`)) })],
  'label-tab': [(lines) => ({ 'a.txt': textOf(['###1', ...lines.map((line) => `Body\t${spaced(line)}`)]) })],
  brat: [(lines) => ({ 'a.txt': textOf(lines), 'a.ann': `T1\tBody 0 ${lines[0].length}\t${lines[0]}\n` })],
  jsonl: [
    (lines) => ({ 'a.jsonl': jsonLines(rowsOf(lines)) }),
    (lines) => ({ 'a.json': jsonLines([{ lines, labels: lines.map(() => 'Body') }]) }),
  ],
  csv: [(lines) => ({ 'a.csv': delimited(lines, ',') })],
  tsv: [(lines) => ({ 'a.tsv': delimited(lines, '\t') })],
  xlsx: [(lines) => ({ 'a.xlsx': workbookOf(lines) })],
  arrow: [(lines) => ({ 'a.arrow': tableToIPC(tableFromJSON(rowsOf(lines)), 'file') })],
  doccano: [
    (lines) => ({
      'a.jsonl': jsonLines([{ id: 1, text: lines.join('\n'), label: [[0, spanOf(lines).end, 'Body']] }]),
    }),
  ],
  prodigy: [
    (lines) => ({
      'a.jsonl': jsonLines([
        { text: lines.join('\n'), spans: [{ ...spanOf(lines), label: 'Body' }], answer: 'accept' },
      ]),
    }),
  ],
  'label-studio': [
    (lines) => {
      const value = { ...spanOf(lines), labels: ['Body'] };
      const result = [{ from_name: 'label', to_name: 'text', type: 'labels', value }];
      return {
        'a.json': JSON.stringify([{ id: 1, data: { text: lines.join('\n') }, annotations: [{ result }] }]),
      };
    },
  ],
  jats: [
    (lines) => ({ 'a.nxml': `<article><body><p>${lines.map(withSup).join('</p><p>')}</p></body></article>` }),
  ],
  grobid: [
    (lines) => ({
      'a.training.segmentation.tei.xml': `<tei><text><body>${lines.join('<lb/>\n')}<lb/></body></text></tei>`,
    }),
  ],
};

let model;
beforeAll(async () => {
  // It calls all that it does not know Body, so a record's one field is the whole text.
  const lines = Array.from({ length: 200 }, (_, at) => (at === 0 ? '!' : `line ${at}`));
  const labels = lines.map((line) => (line === '!' ? 'Mark' : 'Body'));
  const options = {
    modelType: 'decision_tree',
    minInstancesPerNode: 50,
    weightStrategy: 'none',
    decision: 'argmax',
  };
  ({ model } = await fit({ lines, labels }, { ...options, testSize: 0 }));
});

test('every format of documents is among those tried', () => {
  // Nothing here writes Parquet, whose rows take the same road as Arrow's. The other two hold only tables.
  const untried = INPUT_FORMAT_NAMES.filter((name) => !(name in UNLABELLED || name in LABELLED));
  expect(untried.sort()).toEqual(['fasttext', 'libsvm', 'parquet']);
});

test.each(Object.entries({ ...UNLABELLED, ...LABELLED }))(
  'from %s, digits come out in the groups that went in, and every command reads the same lines',
  async (format, ways) => {
    const visibleIn = (all) => all.flatMap(({ lines }) => lines).filter((line) => !isBlank(line));
    const property = fc.asyncProperty(documents, fc.constantFrom(...ways), async (lines, saved) => {
      const files = saved(lines);
      const name = `${folderWith(files)}/${Object.keys(files)[0]}`;
      const predicted = (await predict(model, name, { threads: 1 })).map(({ text }) => text);
      const [{ fields }] = await extract(model, name, { threads: 1 });
      const expected = digitGroups(textOf(lines));
      expect([textOf(predicted), fields.Body].map(digitGroups)).toEqual([expected, expected]);
      const reviewed = await readForReview(
        { kind: 'file', name },
        { purpose: 'completing', known: { labels: model.labels } },
      );
      expect(visibleIn(reviewed.documents.map(({ text }) => text))).toEqual(predicted);
      if (format in LABELLED) expect(visibleIn((await read(name)).documents)).toEqual(predicted);
    });
    await fc.assert(property, { seed: 1, numRuns: format === 'xlsx' ? 3 : 30 });
  },
);
