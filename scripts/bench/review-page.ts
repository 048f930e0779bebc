// How quickly the page of `linetag review` answers, in Chromium, on a long document among many.
import { writeFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { quantile } from '../../src/core/arrays.js';
import { isBlank } from '../../src/core/document.js';
import type { Status } from '../../src/review/protocol.js';
import { launchChromium } from '../browser.js';
import { readAnnotated } from '../models/annotated.js';
import { writeDocuments } from '../replay-annotations.js';
import { type RunningReview, startReview } from '../start-review.js';
import { type Bench, print } from './measure.js';

const ROW_COUNT = 20_000;
const KEYS = [
  'ArrowDown',
  '2',
  'ArrowRight',
  '3',
  'Space',
  'Enter',
  'PageDown',
  'Control+z',
  'Shift+ArrowDown',
  '1',
];
const PRESSES = 200;
/** A quick typist's pace. */
const PAUSE_MS = 80;

/** Runs in the page: from each key's arrival in the browser until the frame after it is drawn. */
const TIME_KEYS = `
  window.delays = [];
  addEventListener('keydown', ({ key, timeStamp }) => {
    if (key === 'Control' || key === 'Shift') return;
    requestAnimationFrame(() => scheduler.postTask(() => delays.push(performance.now() - timeStamp), { priority: 'user-blocking' }));
  }, true);`;

async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function timeKeys(page: Page): Promise<number[]> {
  await page.evaluate('delays = []');
  for (let press = 0; press < PRESSES; press++) {
    await page.keyboard.press(KEYS[press % KEYS.length]);
    await page.waitForTimeout(PAUSE_MS);
  }
  return page.evaluate('delays');
}

async function timeAll(page: Page, review: RunningReview): Promise<Record<string, number[]>> {
  const isShown = (): boolean =>
    document.querySelector('h1')?.textContent === 'long.txt' &&
    document.querySelector('.guess:not(.unlabelled)') !== null;
  const openings: number[] = [];
  for (let count = 0; count < 5; count++) {
    await page.goto('about:blank');
    openings.push(
      await timeOf(() =>
        page.goto(`${review.address}#name=long.txt`).then(() => page.waitForFunction(isShown)),
      ),
    );
  }
  await page.evaluate(TIME_KEYS);
  const keys = await timeKeys(page);
  const saves: number[] = await page.evaluate(
    `performance.getEntriesByType('resource').filter(({ name }) => /documents\\/\\d+$/.test(name)).slice(1).map(({ duration }) => duration)`,
  );
  return { opening: openings, key: keys, save: saves };
}

export async function reviewPage({ corpora, scratch }: Bench): Promise<void> {
  const lines = (await readAnnotated(`${corpora}/taxonomy/test`)).flatMap(({ lines }) => lines);
  const end = [...lines.keys()].filter((index) => !isBlank(lines[index]))[ROW_COUNT];
  const inputs = writeDocuments(`${scratch}/page`, await readAnnotated(`${corpora}/papers/train`), false);
  writeFileSync(`${inputs}/long.txt`, lines.slice(0, end).join('\n'));
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1500, height: 900 } });
  const rows = [];
  for (const hasAnnotations of [false, true]) {
    // These keep it training for a minute or more.
    if (hasAnnotations) writeDocuments(inputs, await readAnnotated(`${corpora}/taxonomy/train`), true);
    const review = await startReview([
      `${inputs}/long.txt`,
      inputs,
      '--output',
      `${scratch}/page-${hasAnnotations}`,
      '--model',
      'species',
    ]);
    try {
      const isTraining = async (): Promise<boolean> =>
        (await review.get<Status>('status')).model.progress !== undefined;
      if (hasAnnotations) while (!(await isTraining())) await page.waitForTimeout(200);
      const times = await timeAll(page, review);
      const state = (await isTraining()) ? 'training' : 'starting';
      for (const [what, each] of Object.entries(times)) {
        const [median, p95, most] = [0.5, 0.95, 1].map((share) => quantile(each, share, Number));
        rows.push({
          what,
          state,
          count: String(each.length),
          'median ms': median,
          '95% ms': p95,
          'most ms': most,
        });
      }
    } finally {
      await review.stop();
    }
  }
  await browser.close();
  print(rows);
}
