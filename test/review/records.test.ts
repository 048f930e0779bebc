import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startReview } from '../../scripts/start-review.js';
import { markOf, toRuns } from '../../src/formats/drafts/marks.js';
import { rowsOf } from '../../src/formats/drafts/spans.js';
import { extract, loadModel } from '../../src/index.js';
import { folderWith } from '../formats/helpers.js';

test('an export has the records of extract --checked, which heeds drafts too', async () => {
  const folder = folderWith({ 'in/a.pdf': readFileSync('data/article.pdf'), 'in/b.txt': 'Thanks to all.\n' });
  const [inputs, checked] = [join(folder, 'in'), join(folder, 'out')];
  const [review, model] = await Promise.all([
    startReview([inputs, '--output', checked, '--model', 'species']),
    loadModel('species'),
  ]);
  onTestFinished(() => review.stop('SIGKILL'));
  const messages = [];
  const extracted = () =>
    extract(model, inputs, { checked, threads: 1, onProgress: ({ message }) => messages.push(message) });
  const exported = async (read = {}) => {
    messages.push(...(await review.send('POST', 'export', { format: 'jsonl', read })).remarks);
    const lines = await (await fetch(`${review.address}export`)).text();
    return lines
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  };
  const brief = (records) => records.map(({ id, startPage, fields }) => [id, startPage, fields]);

  const [{ labels: names }, { lines, digest }, { labels, parts }] = await Promise.all(
    ['overview', 'documents/0', 'documents/0/guesses'].map(review.get),
  );
  const [first, second] = await exported();
  const sureOf = (records) => records.map(({ confidence }) => confidence.toFixed(6));
  expect(sureOf([first, second])).toEqual(sureOf(await extract(model, inputs, { threads: 1 })));
  const [rows, [{ startLine, endLine }]] = [rowsOf(lines), first.passages];
  const removal = (origin) =>
    toRuns(
      rows.map((index) =>
        index + 1 >= startLine && index < endLine
          ? markOf({ label: names.indexOf('Remarks') }, origin)
          : undefined,
      ),
    );
  // A guess that was read wins over the model's.
  expect(brief(await exported({ [`0 ${digest}`]: removal('accepted') }))).toEqual(brief([second]));

  await review.send('PUT', 'documents/0', { revision: 0, marks: removal('person'), isChecked: false });
  writeFileSync(join(checked, '.review/c.ann.json'), '{"version":3}');
  expect(brief(await extracted())).toEqual(brief([second]));

  // One line is left without a label, which extract has the model fill in.
  const accepted = labels.map((label, row) =>
    rows[row] === endLine - 1 ? undefined : markOf({ label, parts: parts[row] }, 'accepted'),
  );
  await review.send('PUT', 'documents/0', { revision: 1, marks: toRuns(accepted), isChecked: true });
  const records = await exported();
  await review.stop('SIGKILL');
  expect(records).toEqual(await extracted());
  expect(brief(records)).toEqual(brief([first, second]));
  for (const message of [
    /gave no record.*"b.txt"/,
    /--model has labelled.*"a.pdf"/,
    /c.ann.json: this draft is damaged/,
  ])
    expect(messages).toContainEqual(expect.stringMatching(message));
});
