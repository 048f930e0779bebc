import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { frequencies } from '../../../src/core/arrays.js';
import { fileWith, folderWith, read, readOne } from '../helpers.js';
import { BRAT, jsonl, LABELS, readRows, TEXT } from './support.js';

const saved = (name) => fileURLToPath(new URL(`../../fixtures/annotations/${name}`, import.meta.url));
const task = (text, ...values) => ({
  data: { text },
  annotations: [{ result: values.map((value) => ({ from_name: 'label', value })) }],
});
const span = (start, text, label) => ({ start, end: start + text.length, text, labels: [label] });

describe('spans that miss the text that they quote', () => {
  it('move to it', async () => {
    const { documents, warnings } = await read(saved('label-studio-shifted.json'));
    const counts = frequencies(documents.flatMap(({ labels }) => labels).filter(Boolean));
    expect(Object.fromEntries(counts)).toEqual({ Title: 6, Ingredients: 12, Method: 12 });
    expect(warnings).toEqual([]);
  });

  const spans = [span(15, 'Harbour notes', 'Heading'), span(40, TEXT.slice(14, -1), 'Body')];
  it.each([
    ['JSON-MIN', { text: TEXT, label: spans }],
    ['Prodigy', { text: TEXT, spans: spans.map(({ labels, ...rest }) => ({ ...rest, label: labels[0] })) }],
    [
      'doccano',
      {
        text: TEXT,
        entities: spans.map(({ start, end, text, labels: [label] }) => ({
          start_offset: start,
          end_offset: end,
          text,
          label,
        })),
      },
    ],
  ])('move in %s, even from past the end', async (_, row) => {
    expect((await readOne(jsonl([row]))).labels).toEqual(LABELS);
  });

  it('move in brat', async () => {
    const folder = folderWith({ 'a.txt': `New first line\n${TEXT}`, 'a.ann': BRAT });
    expect((await readOne(folder)).labels).toEqual([null, ...LABELS]);
  });

  it('follow a growing drift to the right one of many like lines', async () => {
    const labels = Array.from({ length: 7 }, (_, line) => `L${line}`);
    const values = labels.map((label, line) => span(5 * line, '2 eggs', label));
    expect((await readOne(jsonl([task('2 eggs\n'.repeat(7), ...values.reverse())]))).labels).toEqual(labels);
  });

  it('are left out if that text is gone and other spans have moved', async () => {
    const row = task(TEXT, span(3, 'Harbour notes', 'Heading'), span(14, 'Our keel', 'Body'));
    const { labels, warnings } = await readOne(jsonl([row]));
    expect(labels).toEqual(['Heading', null, null]);
    expect(warnings[0].message).toContain('the span of "Our keel" points at "The tide", and is left out');
  });

  it('do not move to a short word far away', async () => {
    const text = `Firth notes\n${'The tide was low.\n'.repeat(100)}Bergen\n`;
    const { labels } = await readOne(jsonl([task(text, span(1, 'Bergen', 'Place'))]));
    expect(labels.filter(Boolean)).toEqual([]);
  });
});

describe('an export that is not read', () => {
  const UIMA = /an export of INCEpTION.*"brat custom"/;
  const NO_TEXT = /Label Studio has no text.*import the texts as JSON tasks/;

  it.each([
    ['label-studio-uploaded.json', {}, NO_TEXT],
    ['label-studio-paragraphs.json', {}, /Label Studio's results of the kind "paragraphlabels".*on a Text/],
    ['argilla.json', {}, /an export of Argilla.*doccano's JSONL/],
    ['argilla.json', { labelColumn: 'responses' }, /an export of Argilla/],
    ['inception.xmi', {}, UIMA],
  ])('is named: %s with %j', (name, options, message) =>
    expect(read(saved(name), options)).rejects.toThrow(message),
  );

  it.each([
    ['a.json', '{\n "%TYPES": {}, "%FEATURE_STRUCTURES": [] }', UIMA],
    ['a.tsv', '#FORMAT=WebAnno TSV 3.3\n#T_SP=webanno.custom.Section|label\n', UIMA],
    ['a.csv', 'text,label.responses,label.responses.users\nlow tide,x,y\n', /Argilla/],
    ['a.json', task('/data/upload/3/ab-my notes.txt', { choices: ['a'] }), NO_TEXT],
    ['a.json', task('s3://shelf/notes.txt', { choices: ['a'] }), NO_TEXT],
    ['a.json', task('https://example.org/7', span(10, TEXT, 'a')), NO_TEXT],
    [
      'a.json',
      task('<p>a</p>', { start: '/p[1]', end: '/p[1]', startOffset: 0, labels: ['a'] }),
      /HyperText/,
    ],
    [
      'a.json',
      { id: 1, text: [], label: [{ paragraphlabels: ['a'] }], annotator: 1, annotation_id: 1 },
      /on a Text/,
    ],
  ])('is named: %s with %j', (name, content, message) => {
    const text = typeof content === 'string' ? content : JSON.stringify(content);
    return expect(read(fileWith(name, text))).rejects.toThrow(message);
  });

  it('is not one whose texts are addresses, or one that has been given plain labels', async () => {
    const text = 'https://example.org/login';
    expect(await readRows(jsonl([task(text, { choices: ['a'] })]))).toEqual([{ text, label: 'a' }]);
    const row = { text, status: 'completed', _server_id: 'x', label: 'a' };
    expect(await readRows(jsonl([row]))).toEqual([row]);
  });
});
