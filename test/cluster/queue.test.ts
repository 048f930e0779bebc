import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, type TestContext } from 'vitest';
import { jobsInFlight } from '../../src/cluster/jobs.js';
import { buildVersion } from '../../src/core/package-files.js';
import { Link } from '../../src/cluster/link.js';
import { Parcels } from '../../src/cluster/parcels.js';
import { withQueue } from '../../src/cluster/with-queue.js';
import { createContext } from '../../src/core/context.js';
import { compare, fit, loadModel, predict, type ProgressEvent, startWorker, tune } from '../../src/index.js';
import { freePort, hasRedis } from '../support/redis.js';
import { startSite, temporaryFolder, textOf, trainModel, until } from './support.js';

const home = temporaryFolder();
const texts = (count: number, first = 0) =>
  Array.from({ length: count }, (_, i) => ({ text: textOf(first + i) }));
const rows = Array.from({ length: 300 }, (_, i) => {
  const [x, y] = [Math.sin(i), Math.cos(7 * i)];
  return { x, y, label: x + y * y > 0.9 ? 'rare' : 'usual' };
});
let model: string;

beforeAll(async () => void (model = await trainModel(home)));
afterAll(() => rmSync(home, { recursive: true }));

function listening() {
  const messages: string[] = [];
  const onProgress = (event: ProgressEvent) => 'message' in event && messages.push(event.message);
  return { onProgress, said: () => messages.join('\n') };
}

/** A worker in this process. `stop` gives the number of jobs that it did. */
async function workerAt(queue: string, { onTestFinished }: TestContext, threads = 1) {
  const { onProgress, said } = listening();
  const worker = await startWorker({ queue, threads, onProgress });
  onTestFinished(() => worker.close());
  return { said, stop: () => worker.close().then(() => Number(/Stopped after (\d+)/.exec(said())![1])) };
}

describe.skipIf(!hasRedis).concurrent('a queue', () => {
  test('gives the predictions of a local run to submitters that overlap, and cleans up', async (context) => {
    const site = await startSite(context);
    const queue = `${site.redis.url}/3#a:b*`;
    const worker = await workerAt(queue, context, 2);
    const { model: rnn } = await fit('data/annotated', { epochs: 1, testSize: 0, threads: 1 });
    const odd = { lines: ['half a pair \ud800', '"\\\u0000', '', '$'] };
    const corpora = [
      [...texts(8), odd],
      [...texts(8), odd],
      [...texts(2, 20), ...texts(2, 20)],
    ];
    const remote = await Promise.all(corpora.map((corpus) => predict(rnn, corpus, { queue })));
    for (const [i, corpus] of corpora.entries())
      expect(remote[i]).toEqual(await predict(rnn, corpus, { threads: 1 }));
    expect(worker.said().match(/Fetched model/g)).toHaveLength(1);
    await worker.stop();
    expect(await site.client.dbsize()).toBe(0);
    await site.client.select(3);
    expect(await site.leftovers()).toEqual([]);
  });

  test('writes what a local run writes of a PDF, a long text and files that are odd or bad', async (context) => {
    const site = await startSite(context);
    await workerAt(site.redis.url, context);
    const files = {
      'a.pdf': readFileSync('data/article.pdf'),
      'b.txt': Buffer.from('Caf\xe9 [@x#y*]\r\nno end', 'latin1'),
      'c.txt': `${`Número [@1\n${' '.repeat(40)}\n${`${' '.repeat(20)}\n`.repeat(99)}`.repeat(600)}The end.`,
      'd.pdf': '%PDF-1.4 and no more',
      'e.csv': 'x,y\n1,2\n',
      'f.txt': '',
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(site.folder, name), content);
    const args = ['predict', ...Object.keys(files), '--model', model];
    const [local, queued] = [
      site.start([...args, '--threads', '1']),
      site.start([...args, '--queue', site.redis.url]),
    ];
    expect([await local.code, await queued.code]).toEqual([1, 1]);
    expect(queued.stdout === local.stdout).toBe(true);
    expect(queued.stderr).toBe(local.stderr);
    expect(local.stderr).toMatch(
      /b\.txt:1: .*Windows-1252[^]*d\.pdf: [^]*e\.csv: .*a table[^]*f\.txt: .*empty/,
    );
    const lines = await predict(model, 'data/article.pdf', { queue: site.redis.url });
    expect(lines.at(-1)!.page).toBeGreaterThan(1);
    expect(lines).toEqual(await predict(model, 'data/article.pdf'));
  });

  test('labels the rows of a table in batches, as a local run does', async (context) => {
    const site = await startSite(context);
    const worker = await workerAt(site.redis.url, context);
    const { model: ofRows } = await fit(rows, { threads: 1 });
    const many = Array.from({ length: 9000 }, (_, i) => ({
      x: i % 50 ? Math.sin(i) : null,
      y: i / 9000,
      on: new Date(i),
    }));
    const [good, bad] = [join(site.folder, 'good.csv'), join(site.folder, 'bad.csv')];
    writeFileSync(good, 'y;x;prediction\n0,5;0,25;007\n;1;\n');
    writeFileSync(bad, 'x,z\n1,2\n');
    const run = async (where: object) => {
      const { onProgress, said } = listening();
      const failures: string[] = [];
      const onFailure = ({ message }: Error) => failures.push(message);
      const labelled = await predict(ofRows, [many, bad, good], { ...where, onProgress, onFailure });
      return { labelled, failures, said: said() };
    };
    const local = await run({});
    expect([local.labelled.length, local.failures]).toEqual([9002, [expect.stringMatching(/bad\.csv.*"y"/)]]);
    const queued = await run({ queue: site.redis.url });
    expect([queued.labelled, queued.failures]).toEqual([local.labelled, local.failures]);
    expect(await worker.stop()).toBeGreaterThanOrEqual(3);
  });

  test('gives the forest, the search and the comparison of a local run, and keeps its password', async (context) => {
    const user = ['--user', 'ann', 'on', '>s3cr3t', '~linetag:queue:*', '+@all', '-@dangerous'];
    const site = await startSite(context, user);
    const queue = site.redis.url.replace('//', '//ann:s3cr3t@');
    const worker = await workerAt(queue, context);
    const { onProgress, said } = listening();
    const [here, there] = [join(site.folder, 'here'), join(site.folder, 'there')];
    const both = async <Result>(run: (where: object) => Promise<Result>) => {
      const results = [await run({ save: here }), await run({ save: there, queue, onProgress })];
      expect(readFileSync(there).equals(readFileSync(here))).toBe(true);
      const timeless = (key: string, value: unknown) =>
        /^model$|seconds|perSecond/i.test(key) ? undefined : value;
      expect(JSON.stringify(results[1], timeless)).toBe(JSON.stringify(results[0], timeless));
    };
    await both((where) => fit(rows, { modelType: 'random_forest', nEstimators: 9, ...where }));
    await both((where) =>
      tune(rows, { modelType: 'decision_tree', grid: { maxDepth: [1, 4] }, folds: 2, ...where }),
    );
    await both((where) => compare(rows, { modelTypes: ['logistic', 'decision_tree'], ...where }));
    expect(await worker.stop()).toBeGreaterThanOrEqual(9 + 4 + 2);
    expect(worker.said()).toContain('redis://ann:***@');
    expect(worker.said() + said()).not.toContain('s3cr3t');
    expect(await site.leftovers()).toEqual([]);
  });

  test('keeps the trees of a run that is stopped for the next one', async (context) => {
    const site = await startSite(context);
    const options = { modelType: 'random_forest', nEstimators: 30, decision: 'argmax' } as const;
    const worker = await site.worker();
    const controller = new AbortController();
    const onProgress = (event: ProgressEvent) =>
      event.type === 'step' && event.done === 20 && controller.abort();
    const queue = site.redis.url;
    await expect(fit(rows, { ...options, queue, onProgress, signal: controller.signal })).rejects.toThrow(
      /abort/,
    );
    const resumed = await fit(rows, { ...options, queue });
    expect(resumed.model.toSaved()).toEqual((await fit(rows, options)).model.toSaved());
    worker.signal('SIGTERM');
    await worker.code;
    // The trees that were in flight at that moment may be grown again.
    expect(worker.finishedJobs().length).toBeGreaterThanOrEqual(30);
    expect(worker.finishedJobs().length).toBeLessThanOrEqual(30 + jobsInFlight(1));
    expect(await site.leftovers()).toEqual([]);
  });

  test('holds only as many jobs as its workers have use for', async (context) => {
    const site = await startSite(context);
    const controller = new AbortController();
    const { onProgress, said } = listening();
    const options = { queue: site.redis.url, signal: controller.signal, onProgress };
    const runs = Promise.allSettled([
      predict(model, texts(30), options),
      fit(rows, { modelType: 'random_forest', ...options }),
    ]);
    await until(() => said().match(/no worker is listening/g)?.length === 2);
    expect(await site.waiting()).toBe(4 + 4);
    // The roster entry of a worker with five threads that never takes a job. Predicting reads on after an answer.
    const version = buildVersion();
    await site.client.zadd('linetag:queue:default:workers', 'inf', JSON.stringify({ version, threads: 5 }));
    await until(async () => (await site.waiting()) === 4 + 12);
    controller.abort();
    expect(await runs).toMatchObject([
      { reason: { name: 'AbortError' } },
      { reason: { name: 'AbortError' } },
    ]);
    expect(await site.leftovers()).toEqual([]);
  });

  test('lets go of answers as they are delivered', async (context) => {
    const site = await startSite(context);
    await workerAt(site.redis.url, context);
    const pool = await withQueue(createContext(), { queue: site.redis.url }).openRemotePool!(
      'predict',
      (await loadModel(model)).toSaved(),
    );
    await Promise.all(
      Array.from({ length: 40 }, (_, i) =>
        pool.run({ shards: [{ name: 'text', shard: { file: Buffer.from(`Line ${i}`) } }], reading: {} }),
      ),
    );
    // Only the model is left, though the pool is still open.
    await until(async () => (await site.leftovers()).length === 1);
    await expect(pool.run(7, 'a number')).rejects.toThrow(/the job for a number failed on the workers/);
    await pool.close();
  });

  test('says that Redis is full, and takes out what it put in', async (context) => {
    const site = await startSite(context);
    const { onProgress, said } = listening();
    const run = predict(model, texts(2), { queue: site.redis.url, onProgress }).catch(onProgress);
    await until(async () => (await site.waiting()) === 2);
    await site.client.config('SET', 'maxmemory', '1');
    await run;
    expect(said()).toMatch(/Redis is out of memory/);
    expect(await site.leftovers()).toEqual([]);
  });

  test('carries what is larger than a piece, and notices a missing piece', async (context) => {
    const site = await startSite(context, ['--proto-max-bulk-len', '5mb']);
    const link = await Link.open(site.redis.url, createContext());
    context.onTestFinished(() => link.end());
    const [mine, theirs] = [new Parcels(link), new Parcels(link)];
    const bytes = Buffer.alloc(9 * 2 ** 20, 'abcdefg');
    await mine.claim(['id']);
    await mine.put('id', 'content', bytes);
    expect(await theirs.claim(['id'])).toEqual(['content']);
    expect(await mine.release(['id'])).toEqual([false]);
    expect((await theirs.get('id', 'content'))?.equals(bytes)).toBe(true);
    await site.client.hdel('linetag:queue:default:parcel:id', 'content:2');
    expect([await theirs.claim(['id']), await theirs.get('id', 'content')]).toEqual([['nothing'], undefined]);
    expect(await theirs.release(['id'])).toEqual([true]);
  });

  test('says so when its workers run another build, even of the same version', async (context) => {
    const site = await startSite(context);
    cpSync('dist', join(site.folder, 'dist'), { recursive: true, filter: (path) => !path.endsWith('types') });
    symlinkSync(resolve('node_modules'), join(site.folder, 'node_modules'));
    cpSync('package.json', join(site.folder, 'package.json'));
    writeFileSync(join(site.folder, 'dist/build.json'), JSON.stringify({ sourceHash: 'other' }));
    const old = await site.worker([], site.redis.url, join(site.folder, 'dist/cli.js'));
    await expect(predict(model, texts(1), { queue: site.redis.url, queueTimeout: 1 })).rejects.toThrow(
      /run linetag "[\d.]+\+other" and take no jobs from this version/,
    );
    expect(old.stderr).not.toContain('Started');
  });

  test('warns of eviction and gives up without a worker, and the library prints nothing', async (context) => {
    const site = await startSite(context, ['--maxmemory-policy', 'allkeys-lru']);
    const script = join(site.folder, 'script.mjs');
    writeFileSync(
      script,
      `import { predict, startWorker } from ${JSON.stringify(resolve('dist/index.js'))};
       const [model, queue] = process.argv.slice(2), said = [];
       const onProgress = ({ message }) => said.push(message);
       const worker = await startWorker({ queue: queue + '#another' });
       await predict(model, { text: 'A line' }, { queue, queueTimeout: 1, onProgress }).catch(onProgress);
       await worker.close();
       process.stdout.write(JSON.stringify(said));`,
    );
    const run = site.start([model, site.redis.url], script);
    expect([await run.code, run.stderr]).toEqual([0, '']);
    expect(JSON.parse(run.stdout)).toEqual([
      expect.stringMatching(/may evict keys.*allkeys-lru/),
      expect.stringMatching(/no worker is listening at redis:.* after 1 second/),
    ]);
  });
});

describe('the queue option', () => {
  test('is refused where it would not be used, before any connection', async () => {
    const queue = `redis://127.0.0.1:${await freePort()}`;
    await expect(fit(rows, { modelType: 'logistic', queue })).rejects.toThrow(/logistic does not use queue/);
    await expect(fit(rows, { queue })).rejects.toThrow(/does not use queue/);
    await expect(predict(model, texts(1), { queueTimeout: 5 })).rejects.toThrow(/does not use queueTimeout/);
  });

  test('never shows its password', async () => {
    const url = `redis://:s3cr3t@127.0.0.1:${await freePort()}`;
    for (const [queue, problem] of [
      [url, /cannot reach Redis/],
      [`${url}/x`, /malformed/],
      [new URL(url), /not text/],
    ] as [string, RegExp][]) {
      const error = await predict(model, texts(1), { queue }).catch((thrown) => thrown);
      expect(error.message).toMatch(problem);
      expect(error.stack).not.toContain('s3cr3t');
    }
    const { status, stderr } = spawnSync(process.execPath, ['dist/cli.js', 'worker', url], {
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([2, 'error: worker takes no inputs. Put --queue before the URL.\n']);
  });
});
