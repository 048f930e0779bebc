import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { frequencies } from '../../src/core/arrays.js';
import { lineLabels } from '../../src/core/passages.js';
import { SECTION_LINES } from '../../src/formats/text/sections.js';
import { markedText } from '../../src/formats/yedda/yedda.js';
import { readDocuments } from '../../src/workflow/documents.js';
import { writeDocuments } from '../../src/workflow/write.js';
import { folderWith, read, readOne } from './helpers.js';

const FILES = { yedda: 'a.ann', brat: 'pairs/', 'label-studio': 'a.json', doccano: 'a.jsonl' };

/** Words and line breaks, in spans that nest. */
const { content } = fc.letrec((tie) => ({
  content: fc.array(
    fc.oneof({ maxDepth: 2 }, fc.constantFrom('cap', 'é𝒳', '[@', '#x*]', '5 µm'), tie('span')),
    { minLength: 1, maxLength: 4 },
  ),
  span: fc.record({ label: fc.constantFrom('A', 'two words'), inside: tie('content') }),
}));

/** The document, and for each character the label of the innermost span around it. */
function typeset(items, gaps) {
  const [lines, passages, owners] = [[''], [], [[]]];
  let count = 0;
  const visit = (own, label) =>
    own.forEach((item, at) => {
      for (const character of at > 0 ? gaps[count++ % gaps.length] : '')
        if (character === '\n') owners[lines.push('') - 1] = [];
        else lines[lines.length - 1] += character;
      if (typeof item === 'string') {
        lines[lines.length - 1] += item;
        owners.at(-1).push(...[...item.replace(' ', '')].map(() => label));
        return;
      }
      const passage = { label: item.label, startLine: lines.length, startColumn: lines.at(-1).length };
      passages.push(passage);
      visit(item.inside, item.label);
      Object.assign(passage, { endLine: lines.length, endColumn: lines.at(-1).length });
    });
  visit(items, undefined);
  return { document: { name: 'a.txt', lines, passages }, owners };
}

const documents = fc
  .tuple(content, fc.array(fc.constantFrom(' ', '\n', '\n\n  '), { minLength: 1 }))
  .map((pair) => typeset(...pair))
  .filter(({ document }) => document.passages.length > 0);

test.each(Object.keys(FILES))('passages come back from %s as they were', async (format) => {
  const folder = folderWith({});
  let count = 0;
  const property = fc.asyncProperty(documents, async ({ document }) => {
    const path = join(folder, String(count++), FILES[format]);
    await writeDocuments([document], path, { format });
    const [{ lines, passages }] = await readDocuments(path);
    expect({ lines, passages }).toEqual({ lines: document.lines, passages: document.passages });
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a line has the label that is innermost on most of its characters', () => {
  const property = fc.property(documents, ({ document, owners }) => {
    const commonest = (labels) =>
      [...frequencies(labels.filter(Boolean))].sort((a, b) => b[1] - a[1])[0]?.[0] ?? null;
    expect(lineLabels(document)).toEqual(owners.map(commonest));
  });
  fc.assert(property, { seed: 1 });
});

describe('a file with neighbouring passages, and one that starts within a line', () => {
  const text = '[@Orr 1990#Reference*]\n[@Lee 2001,\nLeeds.#Reference*] [@Index#Heading*]\nleft out\n';
  const written = async (name) => {
    const path = join(folderWith({}), name);
    await writeDocuments(await readDocuments({ text }), path);
    return readFileSync(path, 'utf8');
  };

  test('is written as it was read', async () => expect(await written('a.ann')).toBe(text));

  test('has a segment for each', async () => {
    const segments = (await written('a.segments.jsonl'))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(segments).toMatchObject([
      { text: 'Orr 1990', startLine: 1, endLine: 1, confidence: 1 },
      { text: 'Lee 2001,\nLeeds.', startLine: 2, endLine: 3 },
      { text: 'Index', label: 'Heading', startLine: 3, endLine: 3 },
    ]);
  });

  test('has a block for each on a page', async () => {
    const blocks = (await written('a.html')).split('<div class="run ').slice(1);
    expect(blocks.map((block) => Array.from(block.matchAll(/<bdi>(.*?)</g), ([, shown]) => shown))).toEqual([
      ['Reference', 'Orr 1990'],
      ['Reference', 'Lee 2001,', 'Leeds.'],
      ['Heading', 'Index'],
      ['', 'left out'],
    ]);
  });

  test('keeps them as a page of a book', async () => {
    const [{ lines, passages }] = await readDocuments(folderWith({ '1.ann': text, '2.ann': text }), {
      joinPages: true,
    });
    expect(lines[5]).toBe('\fOrr 1990');
    expect(passages.slice(3).map(Object.values)).toEqual([
      ['Reference', 6, 0, 6, 9],
      ['Reference', 7, 0, 8, 6],
      ['Heading', 8, 7, 8, 12],
    ]);
  });
});

test('a passage that is longer than a section stays one', async () => {
  const text = `[@${'a\n'.repeat(SECTION_LINES + 9)}z#A*]\n`;
  const [{ passages }] = await readDocuments({ text });
  expect(passages).toEqual([
    { label: 'A', startLine: 1, startColumn: 0, endLine: SECTION_LINES + 10, endColumn: 1 },
  ]);
});

test('of two passages that cross, YEDDA ends the first where the second starts', () => {
  const passages = [
    ['A', 0, 7],
    ['B', 4, 13],
  ].map(([label, startColumn, endColumn]) => ({ label, startLine: 1, startColumn, endLine: 1, endColumn }));
  expect([...markedText({ lines: ['one two three'], passages })]).toEqual(['[@one #A*][@two three#B*]\n']);
});

test("a program's passages may be whole lines, and must lie within the document", async () => {
  const document = (endLine) => ({
    name: 'mine',
    lines: ['a', 'b'],
    passages: [{ label: 'A', startLine: 2, endLine }],
  });
  expect((await readOne(document(2))).labels).toEqual([null, 'A']);
  for (const endLine of [1, 3])
    await expect(read(document(endLine))).rejects.toThrow(
      /^mine: .* is no passage of the document's 2 lines/,
    );
});
