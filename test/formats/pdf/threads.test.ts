import { truncateSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { createContext } from '../../../src/core/context.js';
import { loadModel, predict } from '../../../src/index.js';
import { LocalExecutor } from '../../../src/workflow/execution/local-executor.js';
import { makePdf } from '../../support/pdf.js';
import { fileWith } from '../helpers.js';

const threads = vi.hoisted(() => ({ started: [] }));

vi.mock('../../../src/compute/threads/start-worker.js', async (original) => {
  const real = await original();
  const startWorker = (name, ...rest) => {
    const worker = real.startWorker(name, ...rest);
    threads.started.push(name);
    const post = worker.postMessage.bind(worker);
    worker.postMessage = (task) =>
      task.shards?.[0]?.name === 'fatal.pdf' ? void worker.terminate() : post(task);
    return worker;
  };
  return { ...real, startWorker };
});

const model = await loadModel('taxonomy');
const bytes = makePdf([['One line']]);

beforeEach(() => void (threads.started.length = 0));

test('a thread that dies fails its own file, by name, and the rest go on', async () => {
  const executor = new LocalExecutor(model, [], createContext({ threads: 2 }));
  const submit = (name) =>
    executor.submit({ shards: [{ name, shard: { format: 'pdf', bytes } }], reading: {} }, 1e6);
  // Without a join, this thread does no work.
  const [[[fatal]], ...others] = await Promise.all(['fatal.pdf', 'b.pdf', 'c.pdf'].map(submit));
  await executor.close();
  expect(fatal.error).toMatchObject({
    file: 'fatal.pdf',
    problem: expect.stringContaining('cannot be read'),
  });
  expect(others.flat(2).map(({ section }) => section.document)).toMatchObject([
    { name: 'b.pdf', lines: ['One line'] },
    { name: 'c.pdf', lines: ['One line'] },
  ]);
});

test('many calls at once start no thread when one is allowed', async () => {
  const calls = Array.from({ length: 16 }, (_, at) =>
    predict(model, { bytes: makePdf([[`First ${at}`], [`Second ${at}`]]), name: 'a' }, { threads: 1 }),
  );
  const texts = (await Promise.all(calls)).map((lines) => lines.map(({ text }) => text.trim()));
  expect(texts).toEqual(calls.map((_, at) => [`First ${at}`, `Second ${at}`]));
  expect(threads.started).toEqual([]);
});

test('a long PDF is shared by pages, and is still one document', async () => {
  const pages = Array.from({ length: 100 }, (_, at) => [`Page ${at} has thin-`, 'walled spores.']);
  const book = { bytes: makePdf([...pages, ['They are thick-walled.']]), name: 'book.pdf' };
  const submit = vi.spyOn(LocalExecutor.prototype, 'submit');
  const shared = await predict(model, book, { threads: 2 });
  expect(submit.mock.calls.filter(([{ shards }]) => shards[0].shard.range).length).toBeGreaterThan(2);
  expect(threads.started).toContain('predict');
  // Only the last page shows that the hyphen belongs to the word.
  expect(shared[0]).toMatchObject({ page: 1, text: 'Page 0 has thin-walled' });
  expect(shared).toEqual(await predict(model, book, { threads: 1 }));
});

test('a PDF that is too large is refused by its size', async () => {
  const file = fileWith('huge.pdf', bytes);
  // More than a buffer holds, and none of it on the disk.
  truncateSync(file, 2 ** 34);
  await expect(predict('taxonomy', file)).rejects.toThrow('huge.pdf: the PDF is larger than the limit');
});
