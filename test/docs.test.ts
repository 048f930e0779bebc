import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { describe, expect, test } from 'vitest';
import { startReview } from '../scripts/start-review.js';
import { extract } from '../src/index.js';
import { CLI, NODE_FLAGS, ON_ONE_CORE, runModule, scratchProject, start } from './support/cli.js';
import { hasRedis, startRedis } from './support/redis.js';

const EXAMPLE_REDIS = 'redis://localhost:6379';

/** Each `js` block, and each `linetag` command of an `sh` block, in order. */
function examplesIn(page) {
  return [...page.matchAll(/^```(js|sh)\n([^]*?)^```/gm)].flatMap(([, language, code]) => {
    if (language === 'js') return [{ language, code }];
    const commands = code.replaceAll('\\\n', '').split('\n');
    return commands.filter((line) => line.startsWith('linetag ')).map((line) => ({ language, code: line }));
  });
}

const anchorsIn = (page) =>
  Array.from(page.matchAll(/^#+ (.+)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe.each(['models/README.md', 'README.md', 'CHANGELOG.md', ...globSync('docs/*.md').sort()])(
  '%s',
  (path) => {
    const page = readFileSync(path, 'utf8');
    const examples = examplesIn(page);
    const needsRedis = examples.some(({ code }) => code.includes(EXAMPLE_REDIS));
    const cwd = scratchProject();

    test.skipIf(examples.length === 0 || (needsRedis && !hasRedis))('its examples run', async () => {
      // Training takes most of the time, and a few of the sample's articles show as well that an example runs.
      if (path !== 'README.md')
        for (const file of globSync('data/annotated/*', { cwd }).sort().slice(0, -5)) rmSync(join(cwd, file));
      const redis = needsRedis ? await startRedis() : undefined;
      try {
        for (const example of examples) {
          const code = example.code.replaceAll(EXAMPLE_REDIS, redis?.url);
          if (code.startsWith('linetag review ')) {
            // It runs until it is stopped.
            const review = await startReview(code.split(' ').slice(2), { cwd });
            const { problems } = await review.get('overview').finally(() => review.stop());
            expect(problems, code).toEqual([]);
            continue;
          }
          const shell = `set -o pipefail; linetag() { "${process.execPath}" ${NODE_FLAGS.join(' ')} "${CLI}" "$@"; }; ${code}`;
          const result = await (example.language === 'js'
            ? runModule(code, { cwd, env: ON_ONE_CORE })
            : start('bash', ['-c', shell], { cwd, env: ON_ONE_CORE }).ended);
          expect(result.code, `${code}\n${result.stderr}`).toBe(0);
        }
      } finally {
        await redis?.stop();
      }
    });

    test('its links lead somewhere', () => {
      const isDead = ([, file, anchor]) => {
        const target = file ? join(dirname(path), file) : path;
        return !existsSync(target) || (anchor && !anchorsIn(readFileSync(target, 'utf8')).includes(anchor));
      };
      const links = [...page.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
      expect(links.filter(isDead).map(([link]) => link)).toEqual([]);
    });
  },
);

test("the README's record is the first of the sample PDF", async () => {
  const quote = readFileSync('README.md', 'utf8').match(/^>.*/gm).join('').replaceAll('>', '');
  const [, name, , ...parts] = quote.split('**').map((part) => part.trim());
  const shown = { Nomenclature: name };
  while (parts.length > 0) shown[parts.shift()] = parts.shift();

  const [{ fields }] = await extract('species', 'data/article.pdf');
  fields.Description = fields.Description.replace(/Lamellae .+ wide\./, '…');
  expect(fields).toEqual(shown);
});
