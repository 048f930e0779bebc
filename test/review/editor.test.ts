import { signal } from '@preact/signals';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NO_LABEL } from '../../src/core/examples.js';
import { fromRuns, toRuns } from '../../src/formats/drafts/marks.js';
import { stepBy } from '../../src/review/page/state/actions.js';
import { RequestError } from '../../src/review/page/state/api.js';
import { Editor } from '../../src/review/page/state/editor.js';
import { bindingFor, labelFor, labelKeys } from '../../src/review/page/state/keys.js';
import { Search } from '../../src/review/page/state/search.js';
import { selectionOf, stretchAt } from '../../src/review/page/state/selection.js';

const ROW_COUNT = 12;
const ROWS = new Array(ROW_COUNT).fill('text');

const contentWith = (marks = [[ROW_COUNT]], revision = 0) => ({
  lines: ROWS,
  paragraphStarts: [0],
  digest: '',
  revision,
  marks,
  isChecked: false,
});
const all = (label, edition = 1) => ({
  edition,
  labels: ROWS.map(() => label),
  rivals: ROWS.map(() => NO_LABEL),
});
const shown = (editor) =>
  ROWS.map((_, row) => (editor.labelAt(row) === NO_LABEL ? '-' : editor.labelAt(row))).join('');

/** An editor whose server keeps what it is sent, unless `server.answer` throws first. */
function open() {
  const server = { saved: [], answer: () => {} };
  const request = async (method, path, body) => {
    await server.answer();
    return server.saved.push(body);
  };
  return { editor: new Editor(0, contentWith(), request), server };
}

function label(editor, anchor, cursor, which) {
  editor.select({ anchor, cursor });
  editor.setLabel(which);
}

describe('guesses', () => {
  test('change only where nobody has been, until they are asked for', () => {
    const { editor } = open();
    editor.receive(all(0));
    editor.show({ start: 0, end: 4 });
    label(editor, 1, 1, 2);
    editor.select({ anchor: 8, cursor: 9 });

    editor.receive(all(1, 2));
    expect(shown(editor)).toBe('020011110011');
    expect(editor.counts.value.waiting).toBe(5);
    editor.guesses.take(() => true);
    expect(shown(editor)).toBe('121111111111');
  });

  test('change on the first screen too, and say so, while nobody has begun', () => {
    const { editor } = open();
    editor.show({ start: 0, end: 4 });
    expect([editor.receive(all(0)), editor.receive(all(1, 2))]).toEqual([0, 3]);
    expect(shown(editor)).toBe('011111111111');
  });

  test('fill the rows that had none, but not under the cursor', () => {
    const { editor } = open();
    editor.show({ start: 0, end: ROW_COUNT });
    editor.select({ anchor: 2, cursor: 2 });
    editor.receive(all(1));
    expect(shown(editor)).toBe('11-111111111');
    editor.select({ anchor: 3, cursor: 3 });
    expect(shown(editor)).toBe('111111111111');
  });

  test('are accepted as they are shown, and a correction is a row that ends up otherwise', () => {
    const { editor } = open();
    editor.receive(all(0));
    editor.show({ start: 0, end: ROW_COUNT });
    label(editor, 0, 3, 1);
    label(editor, 3, 4, 0);
    editor.receive(all(2, 2));
    editor.check();
    expect(toRuns(editor.work.value.marks)).toEqual([
      [3, 'person', 1, 0],
      [2, 'person', 0, 0],
      [7, 'accepted', 0, 0],
    ]);
    expect(editor.counts.value.corrected).toBe(3);
    editor.reopen();
    expect(toRuns(editor.work.value.marks).at(-1)).toEqual([7]);
  });

  test('that were accepted in an earlier run are shown again when the document is unchecked', () => {
    const editor = new Editor(
      0,
      { ...contentWith([[ROW_COUNT, 'accepted', 1, 1]]), isChecked: true },
      async () => 1,
    );
    editor.receive(all(2));
    editor.reopen();
    editor.select({ anchor: 5, cursor: 5 });
    expect([shown(editor), editor.counts.value.waiting]).toEqual(['111111111111', ROW_COUNT]);
  });
});

test('extending a selection never drops what it began with, and the opposite key takes each step back', () => {
  const row = fc.nat(ROW_COUNT - 1);
  const property = fc.property(
    fc.array(row),
    row,
    fc.boolean(),
    fc.constantFrom(1, -1),
    (firsts, at, isWhole, direction) => {
      const { editor } = open();
      const starts = (each) => firsts.includes(each);
      editor.select(isWhole ? selectionOf(stretchAt(at, starts, ROW_COUNT)) : { anchor: at, cursor: at });
      const [fixed, free, limit] = direction > 0 ? ['start', 'end', ROW_COUNT] : ['end', 'start', 0];
      const ranges = [];
      while (editor.range.value[free] !== limit) {
        ranges.push(editor.range.value);
        stepBy(editor, starts, direction, true);
        expect(editor.range.value[fixed]).toBe(ranges[0][fixed]);
        expect(direction * (editor.range.value[free] - ranges.at(-1)[free])).toBeGreaterThan(0);
      }
      for (const range of ranges.reverse()) {
        stepBy(editor, starts, -direction, true);
        expect(editor.range.value).toEqual(range);
      }
    },
  );
  fc.assert(property, { seed: 1 });
});

test.each([
  ['ﬁrst', 'The FIRST, the ﬁrst', ['FIRST', 'ﬁrst']],
  ['cafe', 'café or cafe\u0301s', ['café', 'cafe\u0301']],
  ['strasse', 'ﬀ Straße', ['Straße']],
  ['οδος', 'ΟΔΌΣ', ['ΟΔΌΣ']],
  ['"3-4 (mm)"', 'is “3–4  (mm)”', ['“3–4  (mm)”']],
  ['species', 'spe\u00adcies spe\u00ad\ncies', ['spe\u00adcies', 'spe\u00ad', 'cies']],
  ['thin-walled', 'thin- \n  walled', ['thin- ', '  walled']],
  ['新种', '一新\n种', ['新', '种']],
  ['therapist', 'the\nrapist', []],
  ['a.c', 'abc', []],
])('a search for %j in %j marks %j', (query, text, marked) => {
  const lines = text.split('\n');
  const search = new Search(new Editor(0, { ...contentWith([[lines.length]]), lines }), signal(query));
  const pieces = lines.flatMap((_, row) => search.piecesOf(row));
  expect(pieces.map(({ text }) => text).join('')).toBe(lines.join(''));
  expect(pieces.filter(({ match }) => match !== undefined).map(({ text }) => text)).toEqual(marked);
});

test('any edits can be undone and redone, and the server ends up with the last state', async () => {
  const row = fc.nat(ROW_COUNT - 1);
  const action = fc.oneof(
    fc
      .tuple(row, row, fc.option(fc.nat(2), { nil: undefined }))
      .map((given) => (editor) => label(editor, ...given)),
    fc.nat(2).map((guess) => (editor) => editor.receive(all(guess))),
    fc.constantFrom('clear', 'check', 'reopen').map((name) => (editor) => editor[name]()),
  );
  const property = fc.asyncProperty(fc.array(action, { maxLength: 15 }), async (actions) => {
    const { editor, server } = open();
    const states = [editor.work.value];
    for (const act of actions) {
      act(editor);
      if (editor.work.value !== states.at(-1)) states.push(editor.work.value);
    }
    for (const state of states.slice(0, -1).reverse())
      expect([editor.travel('past'), editor.work.value]).toEqual([true, state]);
    expect(editor.travel('past')).toBe(false);
    for (const state of states.slice(1))
      expect([editor.travel('future'), editor.work.value]).toEqual([true, state]);

    await editor.saver.save();
    const { marks, isChecked } = server.saved.at(-1);
    expect({ marks: fromRuns(marks), isChecked }).toEqual(states.at(-1));
    expect(server.saved.map(({ revision }) => revision)).toEqual([...server.saved.keys()]);
  });
  await fc.assert(property, { seed: 1 });
});

describe('saving', () => {
  test('shows as done only once the server has the latest edit, and a failure stays until it has', async () => {
    const { editor, server } = open();
    const states = [];
    editor.saver.state.subscribe(({ kind }) => states.push([kind, server.saved.length]));
    server.answer = () => Promise.reject(new RequestError(422, 'the disk is full'));
    label(editor, 0, 0, 1);
    expect(await editor.saver.save()).toBe(false);
    expect(editor.saver.state.value.reason).toBe('The disk is full');

    server.answer = () => {};
    label(editor, 1, 1, 1);
    label(editor, 2, 2, 1);
    expect(await editor.saver.save()).toBe(true);
    expect(states).toEqual([
      ['saved', 0],
      ['saving', 0],
      ['failed', 0],
      ['saved', 2],
    ]);
    expect(server.saved[1].marks).toEqual([[3, 'person', 1, NO_LABEL], [9]]);
  });

  test.each([
    [true, '0022--------'],
    [false, '-222--------'],
  ])(
    'stops at a conflict, and goes on from the other change (keeping edits: %s)',
    async (keepsEdits, expected) => {
      const { editor, server } = open();
      server.answer = () => Promise.reject(new RequestError(409, ''));
      label(editor, 0, 1, 0);
      await editor.saver.save();
      server.answer = () => {};
      expect([await editor.saver.save(), server.saved]).toEqual([false, []]);

      editor.rebase(contentWith([[1], [3, 'person', 2, NO_LABEL], [8]], 7), keepsEdits);
      await editor.saver.save();
      expect([shown(editor), server.saved[0].revision]).toEqual([expected, 7]);
    },
  );
});

describe('keys', () => {
  const NAMES = { firstNames: [...'0123456789', 'Notes', 'Names', 'Ключ'] };

  test('every label up to the 36th has one of its own', () => {
    expect(labelKeys(NAMES).join('')).toBe('1234567890nab');
    expect(new Set(labelKeys({ firstNames: new Array(36).fill('same') }).filter(Boolean)).size).toBe(36);
  });

  test.each([
    ['a German keyboard', { key: '/', code: 'Digit7', shiftKey: true }, 'Search'],
    ['AltGr', { key: '[', code: 'Digit8', ctrlKey: true, altKey: true }, 'The one above or below'],
    ['a Russian keyboard', { key: 'я', code: 'KeyZ', ctrlKey: true }, 'Undo'],
    ['a Mac', { key: 'z', code: 'KeyZ', metaKey: true, shiftKey: true }, 'Redo'],
    ["the browser's zoom", { key: '+', code: 'Equal', ctrlKey: true }, undefined],
  ])('work with %s', (_, press, does) => {
    expect(bindingFor(press)?.binding.does).toBe(does);
  });

  test('give a label with Shift or Caps Lock, but not with Ctrl', () => {
    const presses = [
      { key: '2', shiftKey: true },
      { key: 'N' },
      { key: '2', ctrlKey: true },
      { key: 'n', metaKey: true },
    ];
    expect(presses.map((press) => labelFor({ code: '', ...press }, NAMES))).toEqual([
      1,
      10,
      NO_LABEL,
      NO_LABEL,
    ]);
  });
});
