import { describe, expect, it } from 'vitest';
import { rowsOf } from '../../../src/columns/rows.js';
import { createContext } from '../../../src/core/context.js';
import { readData } from '../../../src/formats/read.js';
import { read } from '../helpers.js';
import { REVIEWS } from './samples.js';
import { jsonl, readRows } from './support.js';

describe('Prodigy', () => {
  const answered = (...rows) =>
    jsonl(rows.map(([label, answer], i) => ({ text: `t${i}`, label, answer, _task_hash: i })));

  it('leaves out rejected and ignored rows, with a note', async () => {
    const notes = [];
    const path = answered(['A', 'reject'], ['B', 'accept'], ['A', 'ignore']);
    const { frame } = await readData(
      path,
      { purpose: 'learning' },
      createContext({ report: (event) => notes.push(event) }),
    );
    expect([...rowsOf(frame)]).toEqual([{ text: 't1', label: 'B' }]);
    expect(notes).toMatchObject([{ type: 'note', message: expect.stringContaining('leaving out 2 rows') }]);
  });

  it('takes the answer as the class where all rows have one label', async () => {
    const rows = await readRows(answered(['A', 'reject'], ['A', 'accept'], ['A', 'ignore']));
    expect(rows.map(({ label }) => label)).toEqual(['reject', 'accept']);
  });

  it('names an answer that it does not know', () =>
    expect(read(answered(['A', 'accept'], ['B', 'Reject.']))).rejects.toThrow(
      'a.jsonl:2: the answer is "Reject."',
    ));

  it('reads choices', async () => {
    const rows = REVIEWS.map(({ text, label }) => ({
      text,
      options: [{ id: label }],
      accept: [label],
      answer: 'accept',
    }));
    expect(await readRows(jsonl(rows))).toEqual(REVIEWS);
  });

  it('leaves every row of a table that is to be labelled', async () => {
    expect(
      await readRows(answered(['A', 'reject'], ['B', 'ignore']), { purpose: 'labelling rows' }),
    ).toHaveLength(2);
  });

  it('leaves out a span whose own answer is not accept', async () => {
    const spans = ['accept', 'reject', 'ignore'].map((answer, i) => ({
      start: 2 * i,
      end: 2 * i + 1,
      label: 'X',
      answer,
    }));
    const { documents } = await read(jsonl([{ text: 'a\nb\nc', spans, answer: 'accept' }]));
    expect(documents[0].labels).toEqual(['X', null, null]);
  });
});
