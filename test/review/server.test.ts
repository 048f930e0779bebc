import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startReview } from '../../scripts/start-review.js';
import { loadModel } from '../../src/index.js';
import { folderWith, jsonLines } from '../formats/helpers.js';
import { CLI, linetag, start } from '../support/cli.js';
import { markedDocuments } from '../support/documents.js';
import { reviewIn } from './support.js';

/** Unlike fetch, this sends any header and any path. */
async function send({ port }, path, { body, ...options } = {}) {
  const sent = request({ host: '127.0.0.1', port, path, agent: false, ...options });
  const [response] = await once(sent.on('error', () => {}).end(body), 'response');
  return response.resume();
}

test('the server answers only its own page, on this machine, with its own files', async () => {
  const folder = folderWith({ 'in/a.txt': 'One\nTwo\n', 'in/.secret': 'hidden' });
  const review = await reviewIn(folder, '--labels', 'A,B');
  const url = new URL(review.address);
  const root = url.pathname;
  expect(review.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{48}\/$/);
  const work = JSON.stringify({ revision: 0, marks: [[2, 'person', 0, -1]], isChecked: true });
  const put = (headers, body = work) => [`${root}documents/0`, { method: 'PUT', headers, body }];
  const tooLong = ' '.repeat(17 * 2 ** 20) + work;

  const cases = {
    'the page': [200, root],
    'by the name localhost': [200, root, { headers: { host: `localhost:${url.port}` } }],
    'without the last slash': [302, root.slice(0, -1)],
    'no token': [403, '/status'],
    'another token': [403, `/${'0'.repeat(48)}/status`],
    'another host': [403, `${root}status`, { headers: { host: `example.test:${url.port}` } }],
    'another origin': [403, ...put({ origin: 'http://example.test' })],
    'another port as origin': [403, ...put({ origin: 'http://127.0.0.1:1' })],
    'a hidden origin': [403, ...put({ origin: 'null' })],
    'a file of the package': [404, `${root}../cli.js`],
    'a file of the input': [404, `${root}in/.secret`],
    'no such document': [404, `${root}documents/1`],
    'a page of a text': [404, `${root}documents/0/pages/1.png`],
    'no JSON': [400, ...put({}, '{')],
    'a run of no length': [400, ...put({}, work.replace('[2', '[-2'))],
    'a part beyond its line': [422, ...put({}, work.replace('-1]', '-1,[{"label":0,"to":4}]]'))],
    'more rows than there are': [422, ...put({}, work.replace('[2', '[2000000000'))],
    'a stated size that is too large': [413, ...put({ 'content-length': tooLong.length }, '')],
    'too much, of no stated size': [
      413,
      ...put({ 'transfer-encoding': 'chunked', connection: 'keep-alive' }, tooLong),
    ],
  };
  for (const [name, [status, path, options]] of Object.entries(cases)) {
    const { statusCode, headers } = await send(url, path, options);
    expect(statusCode, name).toBe(status);
    expect(headers['content-security-policy'], name).toMatch(
      /^default-src 'none'; script-src 'self'; style-src 'self';/,
    );
    expect(headers, name).toMatchObject({
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-resource-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
    });
  }
  expect(await review.get('documents/0')).toMatchObject({ marks: [[2]], isChecked: false });
  expect((await send(url, ...put({ origin: url.origin }))).statusCode).toBe(200);
  // On Linux this address is the machine's too, and a server that listened on all of them would answer.
  if (process.platform === 'linux')
    await expect(once(connect(url.port, '127.0.0.2'), 'connect')).rejects.toThrow(/ECONNREFUSED/);

  const again = await linetag(['review', 'in', '--output', 'other', '--port', url.port], { cwd: folder });
  expect([again.code, again.stderr]).toEqual([1, expect.stringMatching(/port \d+ is in use/)]);
  expect(await review.stop('SIGINT')).toBe(130);
});

test('an input may be a pipe, and the output may lie in an input folder', async () => {
  const cwd = folderWith({
    'in/a.txt': 'One\n',
    'in/out/b.txt.ann': '[@Two#A*]\n',
    'in/out/notes.md': 'To do\n',
  });
  execFileSync('mkfifo', ['pipe'], { cwd });
  void writeFile(join(cwd, 'pipe'), 'Three\n');
  const review = await startReview(['in', 'pipe', '--output', 'in/out'], { cwd });
  onTestFinished(() => review.stop('SIGKILL'));
  const listed = async () =>
    (await review.get('overview')).documents.map(({ name, state }) => `${name} ${state}`);
  await expect.poll(listed, { timeout: 30_000 }).toEqual(['b.txt checked', 'in/a.txt new', 'pipe new']);
});

test.each([
  [['in'], 2, /no output is named/],
  [['in', '--output', 'out', '--port', '10080'], 1, /browsers refuse to open port 10080/],
  [['in', '--output', 'in'], 2, /in: this input is in the output folder/],
  [['in/a.csv', '--output', 'out'], 1, /this is a table[^]*none of the inputs holds a document/],
])('review %j is refused', async (args, code, message) => {
  const result = await linetag(['review', ...args], { cwd: folderWith({ 'in/a.csv': 'size,label\n1,A\n' }) });
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) });
});

test('only one review holds a folder, by whichever name, and a killed one does not block the next', async () => {
  const cwd = folderWith({ 'in/a.txt': 'One\n' });
  symlinkSync(cwd, join(cwd, 'link'));
  const rivals = await Promise.allSettled(
    ['out', 'link/out/'].map((output) => startReview(['in', '--output', output], { cwd })),
  );
  await Promise.all(rivals.map(({ value }) => value?.stop('SIGKILL')));
  expect(rivals.flatMap(({ reason }) => reason?.message ?? [])).toEqual([
    expect.stringContaining('another review is using this folder'),
  ]);
  expect((await (await reviewIn(cwd)).get('overview')).documents).toHaveLength(1);
});

test.runIf(process.platform === 'linux')(
  'the browser is given a private file, and not the token',
  async () => {
    const cwd = folderWith({ 'in/a.txt': 'One\n' });
    writeFileSync(join(cwd, 'browser'), '#!/bin/sh\necho "$@" > opened\n', { mode: 0o700 });
    const env = { PATH: '/usr/bin:/bin', BROWSER: join(cwd, 'browser') };
    const { child, ended } = start(process.execPath, [CLI, 'review', 'in', '--output', 'out'], { cwd, env });
    onTestFinished(() => child.kill('SIGKILL'));
    const opened = () => readFileSync(join(cwd, 'opened'), 'utf8').trim();
    await expect.poll(opened, { timeout: 30_000 }).toMatch(/^\/.*open\.html$/);
    const redirect = readFileSync(opened(), 'utf8');
    expect([opened(), dirname(opened())].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o700]);
    child.kill('SIGINT');
    expect(redirect).toContain(`content="0; url=${(await ended).stdout.trim()}"`);
    expect(existsSync(dirname(opened()))).toBe(false);
  },
);

test("the inputs keep labels that the model lacks, and the saved model keeps the given one's calibration", async () => {
  const annotated = '[@Mycena alba Orr, sp. nov.#Nomenclature*]\n[@Named for its colour.#Etymology*]\n';
  const cwd = folderWith({ 'in/a.txt.ann': annotated });
  const review = await reviewIn(cwd, '--model', 'taxonomy');
  await review.send('POST', 'annotated/check');
  expect(readFileSync(join(cwd, 'out/a.txt.ann'), 'utf8')).toBe(annotated);
  await review.send('POST', 'model');
  const [given, saved] = await Promise.all([
    loadModel('taxonomy'),
    loadModel(join(cwd, 'out/model.linetag')),
  ]);
  expect(saved.labels).toEqual([...given.labels, 'Etymology']);
  expect(given.classifier.state.temperature).toBeGreaterThan(1);
  expect(saved.classifier.state.temperature).toBe(given.classifier.state.temperature);
});

test('a model that is saved with none to start from is calibrated, and knows its records and entries', async () => {
  const [{ lines, labels }] = markedDocuments(1, 1);
  const passages = labels.map((label, at) => ({ label, startLine: at + 1, endLine: at + 1 }));
  const cwd = folderWith({ 'in/a.jsonl': jsonLines([{ lines, passages }]) });
  const review = await reviewIn(cwd, '--start-label', 'marker', '--entry-labels', 'plain');
  await review.send('PUT', `labels/${(await review.get('overview')).labels.indexOf('marker')}`, {
    name: 'Note',
  });
  await review.send('POST', 'model');
  const { classifier, state } = await loadModel(join(cwd, 'out/model.linetag'));
  expect(classifier.state.temperature).toBeGreaterThan(0);
  expect(state.records).toEqual({ startLabel: 'Note', furnitureLabels: [], entryLabels: ['plain'] });
  const { parts } = await review.get('documents/0/guesses');
  expect(
    parts[labels.findLastIndex((label, at) => label === 'plain' && labels[at - 1] === label)],
  ).toMatchObject([{ starts: true }]);
});
