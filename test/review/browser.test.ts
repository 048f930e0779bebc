import { mkdirSync, readdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { findChromium, launchChromium } from '../../scripts/browser.js';
import { predict } from '../../src/index.js';
import { folderWith, read } from '../formats/helpers.js';
import { reviewIn } from './support.js';

const isSkipped = findChromium() === undefined && !process.env.CI;
if (isSkipped) process.stderr.write('Skipping the browser tests of review: there is no chromium on PATH.\n');

const HOSTILE = '<img src=x onerror=document.title=1>';
const WORDS = 'moss bark wood soil leaves stone rain shade'.split(' ');

/** Three sections, each a heading and a paragraph of two lines. */
function paper(number, mark = (text) => text) {
  const sections = [0, 1, 2].map((at) => {
    const [a, b] = [WORDS[(number + at) % 8], WORDS[(3 * number + 2 * at) % 8]];
    const body = `we found it among the ${a} and under the ${b}, where\nit grows on ${b} all through the year ${number}.`;
    return `${mark(`SECTION ${at + 1} ${a.toUpperCase()}`, 'Heading')}\n\n${mark(body, 'Body')}\n`;
  });
  return sections.join('\n');
}

describe.skipIf(isSkipped)('in Chromium', () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());

  async function visit({ address }) {
    const page = await browser.newPage();
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Security Policy/.test(message.text()) && faults.push(message.text()));
    page.on('request', (sent) => sent.url().startsWith(address) || faults.push(sent.url()));
    onTestFinished(() => page.close().then(() => expect(faults).toEqual([])));
    await page.goto(address);
    await page.getByRole('option').first().waitFor();
    const attributes = (selector, name) =>
      page.locator(selector).evaluateAll((all, name) => all.map((each) => each.getAttribute(name)), name);
    const until = (look) => expect.poll(look, { timeout: 30_000 });
    return {
      page,
      press: async (...keys) => {
        for (const key of keys) await page.keyboard.press(key);
      },
      sees: (text) => page.getByText(text).first().waitFor(),
      saved: () => page.locator('#save-state.saved').waitFor(),
      /** Each row's label, and where that comes from. */
      labels: until(async () => (await attributes('.line', 'aria-label')).map((name) => name.split(': ')[0])),
      selected: until(async () => (await attributes('[aria-selected=true]', 'aria-posinset')).map(Number)),
    };
  }

  test('the whole loop works from nothing by keyboard alone, and outlasts a kill', async () => {
    const files = {
      'in/a.txt': paper(1),
      'in/b.txt': paper(2),
      [`in/${HOSTILE}.txt`]: `${paper(3)}${HOSTILE}\n`,
    };
    const folder = folderWith(files);
    const first = await reviewIn(folder, '--labels', 'Title');
    const { page, press, sees, saved, labels, selected } = await visit(first);
    await sees(HOSTILE);
    const answer = async (key, text) => {
      await press(key);
      await page.getByRole('dialog').waitFor();
      await page.keyboard.type(`${text}\n`);
      await page.getByRole('dialog').waitFor({ state: 'detached' });
    };
    await answer('+', HOSTILE);
    await page.getByRole('button', { name: `2 ${HOSTILE}` }).waitFor();
    expect([await page.locator('img').count(), await page.title()]).toEqual([
      0,
      `${HOSTILE}.txt · linetag review`,
    ]);

    await press('Control+p', 'ArrowDown');
    await page.locator(':focus', { hasText: 'a.txt' }).waitFor();
    await press('Enter');
    await page.getByRole('heading', { name: 'a.txt' }).waitFor();
    await press('1', 'ArrowRight');
    await selected.toEqual([2, 3]);
    await press('Shift+ArrowDown', '1', 'Control+z', 'Control+z', 'Control+y', '/');
    await page.keyboard.type('section 2');
    await selected.toEqual([4]);
    await press('Escape', '1', 'ArrowRight', 'ArrowRight', '1', 'Control+Enter');
    await sees('6 lines have no label');
    await press('2');
    await sees('Checked a.txt, with 9 lines corrected.');
    await sees('It has learned from 1 document.');
    await answer('F2', 'Heading');
    const guessed = ['Heading', HOSTILE, HOSTILE].map((label) => `${label}, guess`);
    await labels.toEqual([...guessed, ...guessed, ...guessed, expect.stringMatching(/guess$/)]);

    await press('ArrowDown', 'Enter', 'End', '1');
    await saved();
    await first.stop('SIGKILL');
    await press('2');
    await sees('Not saved.');
    expect((await read(join(folder, 'out'))).documents).toMatchObject([
      { labels: expect.arrayContaining(['Heading', HOSTILE]), lines: paper(1).trim().split('\n') },
    ]);

    const second = await visit(await reviewIn(folder, '--labels', 'Title'));
    const resumed = [
      guessed[0],
      `${HOSTILE}, set by you`,
      guessed[2],
      ...guessed,
      ...guessed,
      'Heading, set by you',
    ];
    await second.labels.toEqual(resumed);
    await second.press('Control+Enter');
    await second.page.getByRole('heading', { name: 'b.txt' }).waitFor();
    await second.sees('2/3 checked');
    await second.press('Control+s');
    await second.sees('Saved the model to out/model.linetag.');
    const predicted = await predict(join(folder, 'out/model.linetag'), { text: paper(4) });
    expect(predicted.map(({ label }) => `${label}, guess`)).toEqual([...guessed, ...guessed, ...guessed]);
    expect(await second.page.locator('.bars li').first().getAttribute('title')).toBe('a.txt: 9 of 9 lines');
    for (const [name, text] of Object.entries(files))
      expect(readFileSync(join(folder, name), 'utf8')).toBe(text);
  });

  test('a PDF is corrected by mouse beside its page, and no other change is overwritten', async () => {
    const folder = folderWith({ 'in/a.pdf': readFileSync('data/article.pdf') });
    const review = await reviewIn(folder, '--model', 'taxonomy');
    const { page, press, sees, saved, selected } = await visit(review);
    const row = (number) => page.locator(`#row-${number - 1}`);
    const pressOn = (number, ...keys) =>
      row(number)
        .click()
        .then(() => press(...keys));
    await page.getByAltText('Page 1').waitFor();
    await page.locator('.place').nth(3).click();
    await selected.toEqual([4]);
    await row(2).hover();
    await page.mouse.down();
    await row(5).hover();
    await page.mouse.up();
    await row(6).click({ modifiers: ['Shift'] });
    await selected.toEqual([2, 3, 4, 5, 6]);
    await page.getByRole('button', { name: '1 Nomenclature' }).click();
    await saved();

    // The other tab hears no news, as a tab in the background may not.
    const other = await visit(review);
    await other.labels.toContain('Nomenclature, set by you');
    await other.page.route('**/status', () => {});
    await pressOn(7, '1');
    await saved();
    await other.press('2');
    await other.sees('Another tab or program has changed this document');
    await other.page.unrouteAll({ behavior: 'ignoreErrors' });
    await other.page.getByRole('button', { name: 'Make my edits on top' }).click();
    await sees('This document was changed elsewhere');

    const checked = join(folder, 'out/a.pdf.ann');
    mkdirSync(checked);
    await press('Control+Enter');
    await sees(/Not saved\..*a.pdf.ann: .*it is a folder/);
    rmdirSync(checked);
    await saved();
    const labelsOnDisk = async () => (await read(checked)).documents[0].labels.filter(Boolean).slice(0, 8);
    expect(await labelsOnDisk()).toEqual(['Description', ...new Array(6).fill('Nomenclature'), 'Misc']);

    writeFileSync(checked, readFileSync(checked, 'utf8').replace('#Description*]', '#Edited*]'));
    await press('2');
    await sees(/has changed this document|was changed elsewhere/);
    expect((await labelsOnDisk())[0]).toBe('Edited');
    await press('End');
    await page.getByAltText('Page 2').waitFor();
  });

  test('a slip in annotations is listed and mended in a copy', async () => {
    const annotated = (number) => paper(number, (text, label) => `[@${text}#${label}*]`);
    const wrong = annotated(2).replace(/(SECTION 2 \w+)#Heading/, '$1#Body');
    const folder = folderWith({ 'in/a.ann': annotated(1), 'in/b.ann': wrong, 'in/c.ann': annotated(3) });
    const { page, press, sees, selected } = await visit(await reviewIn(folder));
    await sees('The likeliest come first.');
    await press('.');
    await selected.toEqual([4]);
    await page.getByRole('button', { name: 'Make it Heading' }).click();
    await sees('Settled:');
    await page.getByRole('button', { name: 'Mark all annotated as checked' }).click();
    await page.getByRole('button', { name: 'Mark them' }).click();
    await sees('3/3');
    expect(readdirSync(join(folder, 'out'))).toEqual(['.review', 'a.ann', 'b.ann', 'c.ann']);
    expect(['out', 'in'].map((each) => readFileSync(join(folder, each, 'b.ann'), 'utf8'))).toEqual([
      annotated(2),
      wrong,
    ]);
  });
});
