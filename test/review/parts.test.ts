import { signal } from '@preact/signals';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NO_LABEL } from '../../src/core/examples.js';
import { draftText, parseDraft } from '../../src/formats/drafts/draft.js';
import { markOf, toRuns } from '../../src/formats/drafts/marks.js';
import { labellingsFrom, passagesOf, spansOf } from '../../src/formats/drafts/spans.js';
import { Capturer } from '../../src/formats/records/captures.js';
import { RecordCutter } from '../../src/formats/records/record-cutter.js';
import { markedText } from '../../src/formats/yedda/yedda.js';
import { readForReview } from '../../src/review/documents/read-documents.js';
import { indexedText } from '../../src/review/documents/text.js';
import { stepByWord } from '../../src/review/page/state/actions.js';
import { Editor } from '../../src/review/page/state/editor.js';
import { columnAt, offsetOf } from '../../src/review/page/state/row-text.js';
import { guessedLabellings } from '../../src/review/records/guessed-labellings.js';
import { recordsOf } from '../../src/review/records/records-of.js';

const [NAME, TEXT, ENTRY, HEAD] = [0, 1, 2, 3];
const TERMS = {
  names: ['Name', 'Text', 'Entry', 'Head'],
  roles: { entries: [ENTRY], furniture: [HEAD] },
  rule: { startLabel: 'Name', entryLabels: ['Entry'], furnitureLabels: ['Head'], wholeLines: true },
};

function editorOf(lines, spans = []) {
  const marks = toRuns(labellingsFrom(lines, spans).map((each) => each && markOf(each, 'file')));
  const content = { lines, marks, paragraphStarts: [0], digest: '', revision: 0, isChecked: false };
  return new Editor(0, content, async () => 1, signal(TERMS.roles));
}

async function readBack(marked) {
  const input = { kind: 'bytes', name: 'a.ann', bytes: Buffer.from(marked) };
  const [{ text, passages }] = (await readForReview(input, { format: 'yedda', purpose: 'completing' }))
    .documents;
  return editorOf(
    text.lines,
    spansOf(passages, (name) => TERMS.names.indexOf(name)),
  );
}

const written = (editor, lines = editor.texts) =>
  [...markedText({ lines, passages: passagesOf(lines, editor.sheet.value.labellings, [], TERMS) })].join('');

function give(editor, labellings) {
  const [labels, parts] = ['label', 'parts'].map((name) => labellings.map((each) => each[name]));
  editor.receive({ edition: 1, labels, parts, rivals: labels.map(() => NO_LABEL) });
  editor.guesses.take(() => true);
}

const LINES = ['one two', '  th[@ree ', '', 'four#x*] five', '\fsix', 'seven 8 nine', 'ten'];
const row = fc.nat(5);
const selections = fc.record(
  { anchor: row, cursor: row, columns: fc.tuple(fc.nat(13), fc.nat(13)) },
  { requiredKeys: ['anchor', 'cursor'] },
);
const edits = fc.array(
  fc.tuple(selections, fc.constantFrom(0, 1, 2, 3, 'confirm', 'clear', 'split', 'join')),
  {
    maxLength: 6,
  },
);
const guesses = fc.array(fc.tuple(fc.constantFrom(NAME, TEXT, ENTRY, ENTRY, HEAD), fc.boolean()), {
  minLength: 6,
  maxLength: 6,
});

function edited(guessed, steps) {
  const [editor, text] = [editorOf(LINES), indexedText({ lines: LINES })];
  const scores = {
    probabilities: new Float64Array(6 * 4).fill(0.25),
    decisions: Int32Array.from(guessed, ([label]) => label),
    entryStarts: Float64Array.from(guessed, ([label, starts]) => (label === ENTRY ? Number(starts) : NaN)),
  };
  give(editor, guessedLabellings(text, scores, TERMS));
  for (const [selection, what] of steps) {
    editor.select(selection);
    const { row, column } = editor.extent.value.start;
    if (what === 'split') {
      if (editor.partsAt(row).find(({ to }) => to > column).label === ENTRY) editor.split(ENTRY);
    } else if (what === 'clear' || what === 'join') editor[what]();
    else editor.setLabel(what === 'confirm' ? undefined : what);
  }
  return { editor, text, scores };
}

/** The label of each visible character, and where entries start. */
const shownIn = (editor) => ({
  labels: editor.texts.map((text, row) =>
    editor.partsAt(row).flatMap(({ from, to, label }) =>
      text
        .slice(from, to)
        .match(/\S/g)
        .map(() => label),
    ),
  ),
  entries: editor.entries.map(({ start }) => start),
});

test('what the page shows is what the checked file reads back as', async () => {
  const property = fc.asyncProperty(guesses, edits, async (guessed, steps) => {
    const { editor } = edited(guessed, steps);
    const shown = shownIn(editor);
    editor.check();
    expect(shownIn(await readBack(written(editor, LINES)))).toEqual(shown);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('the records that the page shows are those that its draft and the model give', () => {
  const brief = (records) =>
    records.map(({ id, passages }) => [id, passages.map(({ label, text }) => [label, text])]);
  const property = fc.property(guesses, edits, (guessed, steps) => {
    const { editor, text, scores } = edited(guessed, steps);
    const task = { kind: 'list', name: 'a', terms: TERMS, spans: [], scores, ...editor.shownWork };
    const saved = { sourceDigest: '', labels: TERMS.names, lines: LINES, spans: [], ...editor.work.value };
    const passages = passagesOf(LINES, parseDraft(Buffer.from(draftText(saved))).marks, [], TERMS);
    const extracted = new RecordCutter(TERMS.rule, new Capturer()).recordsOf(
      { document: { name: 'a', lines: LINES, passages }, continues: false },
      { ...scores, labels: TERMS.names },
    );
    expect(brief(extracted)).toEqual(brief(recordsOf(text, task).records));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([
  ['a line with several labels', '[@a #Name*][@b#Text*]', { anchor: 0, cursor: 0 }, TEXT, '[@a b#Text*]'],
  [
    'text within a span',
    '[@a b c#Name*]',
    { anchor: 0, cursor: 0, columns: [4, 1] },
    TEXT,
    '[@a [@b#Text*] c#Name*]',
  ],
  [
    'text within an entry',
    '[@a b c#Entry*]',
    { anchor: 0, cursor: 0, columns: [2, 3] },
    ENTRY,
    '[@a #Entry*][@b#Entry*][@ c#Entry*]',
  ],
  ['a nested line', '[@a\n[@b#Head*]\nc#Text*]', { anchor: 1, cursor: 1 }, NAME, '[@a\n[@b#Name*]\nc#Text*]'],
  ["an entry's middle", '[@a\nb\nc#Entry*]', { anchor: 1, cursor: 1 }, HEAD, '[@a\n[@b#Head*]\nc#Entry*]'],
  [
    "an entry's start",
    '[@a#Entry*]\n[@b\nc#Entry*]',
    { anchor: 1, cursor: 1 },
    HEAD,
    '[@a#Entry*]\n[@b#Head*]\n[@c#Entry*]',
  ],
  [
    'a line between entries',
    '[@a#Entry*]\nb\n[@c#Entry*]',
    { anchor: 1, cursor: 1 },
    ENTRY,
    '[@a#Entry*]\n[@b#Entry*]\n[@c#Entry*]',
  ],
  [
    'an entry and its end',
    '[@a#Entry*]\nb\n[@c#Entry*]',
    { anchor: 0, cursor: 1 },
    ENTRY,
    '[@a\nb#Entry*]\n[@c#Entry*]',
  ],
])('a label is given to %s', async (_, before, selection, label, after) => {
  const editor = await readBack(before);
  editor.select(selection);
  editor.setLabel(label);
  expect(written(editor)).toBe(`${after}\n`);
});

test('a guessed scrap of a passage follows it to its new label, and is let go with it', () => {
  const editor = editorOf(['it ends here. Aus', 'bus']);
  const parts = [
    { label: TEXT, to: 14 },
    { label: NAME, from: 14 },
  ];
  give(editor, [{ label: TEXT, parts }, { label: NAME }]);
  editor.select({ anchor: 1, cursor: 1 });
  editor.setLabel(TEXT);
  expect(written(editor)).toBe('[@it ends here. Aus\nbus#Text*]\n');
  editor.clear();
  expect(editor.work.value.marks).toEqual([undefined, undefined]);
});

test('words are selected across lines, and columns are found in text that is shown otherwise', () => {
  const editor = editorOf(['(a) b.', '新种']);
  const selected = () => Object.values(editor.extent.value).flatMap(({ row, column }) => [row, column]);
  const steps = [
    [1, false],
    [1, false],
    [1, true],
    [-1, true],
    [-1, false],
  ];
  expect(steps.map((step) => (stepByWord(editor, ...step), selected().join()))).toEqual([
    '0,0,0,3',
    '0,4,0,6',
    '0,4,1,1',
    '0,4,0,6',
    '0,0,0,3',
  ]);
  expect([offsetOf('\fa\u0001b', 3), columnAt('\fa\u0001b', 7)]).toEqual([7, 3]);
});
