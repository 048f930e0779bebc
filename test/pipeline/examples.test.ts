import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { loadModel } from '../../src/index.js';
import { ON_ONE_CORE } from '../support/cli.js';
import { hasRedis, startRedis } from '../support/redis.js';
import { scratchFiles } from './support.js';

const file = scratchFiles();

async function run(name, ...args) {
  const env = { ...ON_ONE_CORE, REDIS_URL: '' };
  return (await promisify(execFile)(process.execPath, [`scripts/examples/${name}`, ...args], { env })).stdout;
}

/** The numbers that follow a word. */
function after(word, output) {
  return Array.from(output.matchAll(new RegExp(`${word}:? ([\\d.]+)`, 'g')), (match) => Number(match[1]));
}

const checks = {
  async 'numeric-csv.js'(name) {
    expect((await run(name, file('seeds.csv'))).match(/: [01] \(p = /g)).toHaveLength(5);
    expect(readFileSync(file('seeds.csv'), 'utf8')).toMatch(
      /^length,width,mass,prediction\r?\n([\d.,]+,[01]\r?\n){5}$/,
    );
  },
  async 'decision-tree.js'(name) {
    expect(await run(name)).toMatch(/If \(cap <= [^]*pine: Bolete\ndunes: Waxcap\n$/);
  },
  async 'text.js'(name) {
    expect(await run(name)).toMatch(/^delivery: .*parcel\nbilling: .*invoice/);
  },
  async 'train-test-split.js'(name) {
    const output = await run(name);
    expect(output).toContain('113 rows to train on, 37 to test on');
    expect(after('accuracy', output)[0]).toBeGreaterThan(0.8);
    expect(after('weightedRecall', output)).toEqual(after('accuracy', output));
  },
  async 'grid-search.js'(name) {
    const output = await run(name);
    const areas = after('ROC', output);
    expect(areas).toHaveLength(6);
    expect(areas[0]).toBeLessThan(areas[4]);
    expect(output).toContain(`${Math.max(...areas).toFixed(3)} (best)`);
  },
  async 'libsvm.js'(name) {
    const output = await run(name);
    // Only the first eight features bear on the label.
    expect(output).toMatch(/^40 features, the strongest being( feature [0-7],?){3}\n/);
    expect(after('ROC', output)[0]).toBeGreaterThan(0.9);
  },
  async 'rare-positives.js'(name) {
    const [unweighted, weighted] = after('recall', await run(name));
    expect(weighted).toBeGreaterThan(unweighted + 0.2);
  },
  async 'compare-models.js'(name) {
    const redis = hasRedis ? await startRedis() : undefined;
    try {
      const output = await run(name, ...(redis ? [redis.url] : []));
      expect(after('F1', output)).toHaveLength(8);
      expect(Math.max(...after('F1', output))).toBeGreaterThan(0.85);
      expect(output).toContain(redis ? 'loaded it and labelled' : 'start redis-server');
      if (redis) expect((await loadModel(`${redis.url}#linetag:example`)).labels).toContain('Nomenclature');
    } finally {
      await redis?.stop();
    }
  },
};

it.each(readdirSync('scripts/examples'))('runs %s', (name) => checks[name](name));
