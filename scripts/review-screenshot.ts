// Makes docs/review.png from the sample data. After `npm run bundle`: npx tsx scripts/review-screenshot.ts
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchChromium } from './browser.js';
import { readAnnotated } from './models/annotated.js';
import { checkNext, writeDocuments } from './replay-annotations.js';
import { startReview } from './start-review.js';

const CHECKED_COUNT = 5;

const folder = mkdtempSync(join(tmpdir(), 'linetag-review-'));
const sample = (await readAnnotated('data/annotated')).slice(0, 9);
copyFileSync('data/article.pdf', join(writeDocuments(join(folder, 'in'), sample, false), 'article.pdf'));
const review = await startReview(
  ['in', '--output', 'out', '--labels', 'Nomenclature,Description,Misc', '--start-label', 'Nomenclature'],
  {
    cwd: folder,
  },
);
const browser = await launchChromium();
try {
  for (let count = 0; count < CHECKED_COUNT; count++) {
    await checkNext(review, sample);
    await review.send('POST', 'model');
  }
  const page = await browser.newPage({ viewport: { width: 1360, height: 780 } });
  await page.goto(`${review.address}#name=article.pdf`);
  await page.getByAltText('Page 1').waitFor();
  await page.keyboard.press('/');
  await page.keyboard.type('glaucella Tarnwhistle');
  for (const key of ['Escape', 'Escape', 'Shift+ArrowDown', '1', 'ArrowRight'])
    await page.keyboard.press(key);
  await page.mouse.move(600, 400);
  await page.mouse.wheel(0, 130);
  await page.waitForTimeout(1000);
  await page.screenshot({ path: 'docs/review.png' });
} finally {
  await browser.close();
  await review.stop();
  rmSync(folder, { recursive: true });
}
