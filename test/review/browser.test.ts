import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { findChromium, launchChromium } from '../../scripts/browser.js';
import { startReview } from '../../scripts/start-review.js';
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

const POLLING = { timeout: 30_000, interval: 30 };
const until = (look) => expect.poll(look, POLLING);
/** Playwright's own waiting soon looks only twice a second. */
const appears = (locator) => vi.waitUntil(() => locator.isVisible(), POLLING);

describe.skipIf(isSkipped)('in Chromium', () => {
  let browser, context;
  beforeAll(async () => {
    browser = await launchChromium();
    context = await browser.newContext({ viewport: { width: 1160, height: 560 } });
    // The page asks for news more often, so that the tests wait less.
    await context.addInitScript(() => {
      const wait = setTimeout;
      globalThis.setTimeout = (then, delay) => wait(then, delay === 500 ? 100 : delay);
    });
  });
  afterAll(() => browser?.close());

  async function visit({ address }, whenDone = onTestFinished) {
    const page = await context.newPage();
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Security Policy/.test(message.text()) && faults.push(message.text()));
    page.on('request', (sent) => sent.url().startsWith(address) || faults.push(sent.url()));
    whenDone(() => page.close().then(() => expect(faults).toEqual([])));
    await page.goto(address);
    await appears(page.locator('.line').first());
    const attributes = (selector, name) =>
      page.locator(selector).evaluateAll((all, name) => all.map((each) => each.getAttribute(name)), name);
    const lazily = (look) => ({
      toEqual: (value) => until(look).toEqual(value),
      toContain: (value) => until(look).toContain(value),
    });
    return {
      page,
      press: async (...keys) => {
        for (const key of keys) await page.keyboard.press(key);
      },
      button: (name) => page.getByRole('button', { name }),
      sees: (text) => appears(page.getByText(text).first()),
      saved: () => appears(page.locator('#save-state.saved')),
      /** Each row's label, and where that comes from. */
      labels: lazily(async () =>
        (await attributes('.line', 'aria-label')).map((name) => name.split(': ')[0]),
      ),
      selected: lazily(async () => (await attributes('[aria-selected=true]', 'aria-posinset')).map(Number)),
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
      await appears(page.locator('dialog'));
      await page.keyboard.type(`${text}\n`);
      await until(() => page.locator('dialog').count()).toBe(0);
    };
    await answer('+', HOSTILE);
    await appears(page.getByRole('button', { name: `2 ${HOSTILE}` }));
    expect([await page.locator('img').count(), await page.title()]).toEqual([
      0,
      `${HOSTILE}.txt · linetag review`,
    ]);

    await press('Control+p', 'ArrowDown');
    await appears(page.locator(':focus', { hasText: 'a.txt' }));
    await press('Enter');
    await appears(page.getByRole('heading', { name: 'a.txt' }));
    await press('!');
    await sees('There is no model yet.');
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

    // The reasons follow the new model, a label's new name and the cursor.
    const reasons = () => page.getByRole('complementary', { name: 'Reasons' }).innerText();
    await until(reasons).toMatch(/^Why line 1\?\s+The model says\s+Heading\s[^]*\sfor\s/);
    await press('ArrowDown');
    expect(await reasons()).not.toContain('Heading');
    await until(reasons).toMatch(new RegExp(`^Why line 3\\?\\s+The model says\\s+${HOSTILE}`));
    expect(await page.locator('img').count()).toBe(0);

    await press('!', 'Enter', 'End', '1');
    await saved();
    await first.stop('SIGKILL');
    await press('2');
    await sees(/Not saved: your edits to line \d+\. The server does not answer/);
    expect((await read(join(folder, 'out'))).documents).toMatchObject([
      { labels: expect.arrayContaining(['Heading', HOSTILE]), lines: paper(1).trim().split('\n') },
    ]);

    const restarted = await reviewIn(folder, '--labels', 'Title', '--port', new URL(first.address).port);
    await sees(/Not saved: your edits .* The server has been restarted, so this tab cannot go on/);
    expect(await page.getByRole('alert').innerText()).not.toContain('keeps trying');
    page.on('dialog', (dialog) => dialog.accept());
    await page.reload();
    expect(await page.locator('h1').innerText()).toBe('This address does not open the review');

    const second = await visit(restarted);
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
    await appears(second.page.getByRole('heading', { name: 'b.txt' }));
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
    const { page, press, button, sees, saved, selected } = await visit(review);
    const row = (number) => page.locator(`#row-${number - 1}`);
    const pressOn = (number, ...keys) =>
      row(number)
        .click()
        .then(() => press(...keys));
    await appears(page.getByAltText('Page 1'));
    await page.locator('.place').nth(3).click();
    await selected.toEqual([4]);
    await row(2).locator('.number').hover();
    await page.mouse.down();
    await row(5).hover();
    await page.mouse.up();
    await row(6).click({ modifiers: ['Shift'] });
    await selected.toEqual([2, 3, 4, 5, 6]);
    await page.getByRole('button', { name: '1 Nomenclature' }).click();
    await saved();

    // A newer model disputes every line, but those that were read stay over a reload.
    const seen = await row(8).getAttribute('aria-label');
    await page.route('**/guesses', async (route) => {
      const guesses = await review.get('documents/0/guesses');
      await route.fulfill({
        json: { ...guesses, parts: {}, labels: guesses.labels.map((label) => (label + 1) % 3) },
      });
    });
    await page.reload();
    await sees(/Take \d+ newer guesses/);
    expect((await row(8).getAttribute('aria-label')).split(': ')[0]).toBe(seen.split(': ')[0]);
    await selected.toEqual([2, 3, 4, 5, 6]);
    await page.unrouteAll();
    await row(8).click();
    await button('Confirm').click();
    await until(() => row(8).getAttribute('aria-label')).toBe(
      seen.replace(/, guess(: or \w+\?)?/, ', set by you'),
    );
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
    await sees(/Not saved: that this document is checked\..*a.pdf.ann: .*it is a folder/);
    rmdirSync(checked);
    await saved();
    const labelsOnDisk = async () => (await read(checked)).documents[0].labels.filter(Boolean).slice(0, 8);
    expect(await labelsOnDisk()).toEqual(['Description', ...new Array(6).fill('Nomenclature'), 'Misc']);

    writeFileSync(checked, readFileSync(checked, 'utf8').replace('#Description*]', '#Edited*]'));
    await press('2');
    await sees(/has changed this document|was changed elsewhere/);
    expect((await labelsOnDisk())[0]).toBe('Edited');
    await press('End');
    await appears(page.getByAltText('Page 2'));

    const widthOf = async (selector) => (await page.locator(selector).first().boundingBox()).width;
    const fitted = await widthOf('figure');
    await button('Make the picture larger').dblclick();
    await until(() => widthOf('figure')).toBeCloseTo(2 * fitted, 0);
    await button('Picture \\').click();
    await until(() => page.locator('figure').count()).toBe(0);
    await press('\\');
    await page.setViewportSize({ width: 640, height: 400 });
    await until(() => page.locator('figure').count()).toBe(0);
    expect(await widthOf('.text')).toBeGreaterThan(400);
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
    await sees('All annotated documents are now checked.');
    expect(await page.locator('.prompts').innerText()).not.toContain('elsewhere');
    expect(readdirSync(join(folder, 'out'))).toEqual(['.review', 'a.ann', 'b.ann', 'c.ann']);
    expect(['out', 'in'].map((each) => readFileSync(join(folder, each, 'b.ann'), 'utf8'))).toEqual([
      annotated(2),
      wrong,
    ]);
  });

  test('entries and spans are edited beside their records, which are exported', async () => {
    const changes = `2.1 of May\n* Barrels stack\n  three high\n* ${HOSTILE}\n2.0 of June\n* Chalk stays\n`;
    const captures = JSON.stringify([{ label: 'Release', pattern: '(?<version>[\\d.]+)' }]);
    const folder = folderWith({ 'in/a.txt': changes, 'captures.json': captures });
    const flags =
      '--labels Release,Change,Date --start-label Release --entry-labels Change --captures captures.json';
    const review = await reviewIn(folder, ...flags.split(' '));
    const { page, press, button, sees, selected } = await visit(review);
    const excerpts = () => page.locator('.records .excerpt').allInnerTexts();
    await press('Control+a', '2', 'Home', '1', '|');
    await sees('"Release" has no entries');
    await press('End', 'ArrowUp', '1', 'ArrowUp', '|', 'ArrowUp', '|');
    await until(excerpts).toEqual([
      '2.1 of May',
      '* Barrels stack',
      'three high',
      `* ${HOSTILE}`,
      '2.0 of June',
      '* Chalk stays',
    ]);
    await press('Control+z', 'Control+y');
    await button('Join').click();
    await page.locator('.passage', { hasText: 'stack three high' }).click();
    await selected.toEqual([2, 3]);
    expect(await page.locator('.head.current').innerText()).toMatch(/^2.1 of May\s+checked\s+version 2.1$/);

    const { x, y, width } = await page.locator('#row-0 .characters').boundingBox();
    await page.mouse.move(x + width - 1, y + 8);
    await page.mouse.down();
    await page.mouse.move(x + 0.57 * width, y + 8);
    await page.mouse.up();
    await press('3', 'End', 'ArrowUp', 'Control+ArrowLeft', 'Control+Shift+ArrowLeft', '3');
    await review.send('PUT', 'labels/1', { name: 'Item' });
    await page.getByLabel('Format of the export').selectOption('csv');
    const [download] = await Promise.all([page.waitForEvent('download'), press('Control+e')]);
    const [headings, ...rows] = readFileSync(await download.path(), 'utf8').split(/\r?\n(?=2\.)/);
    expect([download.suggestedFilename(), headings]).toEqual([
      'records.csv',
      expect.stringMatching(/^Release,version,document,.*,Date,Item$/),
    ]);
    expect(rows).toEqual([
      expect.stringMatching(/^2.1 of,2.1,in\/a.txt,.*,May,"\* Barrels stack three high\n\n\* <img/),
      expect.stringMatching(/^2.0,2.0,.*,of June,\* Chalk stays/),
    ]);

    await press('Control+Enter');
    await sees('Checked a.txt');
    expect(readFileSync(join(folder, 'out/a.txt.ann'), 'utf8')).toBe(
      `[@2.1 of #Release*][@May#Date*]\n[@* Barrels stack\n  three high#Item*]\n[@* ${HOSTILE}#Item*]\n` +
        '[@2.0 #Release*][@of June#Date*]\n[@* Chalk stays#Item*]\n',
    );
  });

  describe('on one page', () => {
    const LONG_LABEL = 'Morphological description of the species';
    const LONG_NAME = 'd-Contributions-in-Mammalogy-of-the-Museum.txt';
    const START = 'The ﬁrst of Müller’s spe-\ncies is the first one\nthat we have looked at.\n\n';
    const BODY =
      'the pileus is wide and brown,\nwith gills that are white and\na stipe that is quite hollow.\n\n';
    const rowsFrom = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
    let folder, review, tab, closeTab;
    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), 'linetag-'));
      const names = ['a.txt', 'b.txt', 'c.txt', LONG_NAME];
      for (const name of names) writeFileSync(join(folder, name), START + BODY.repeat(30) + name);
      const labels = [LONG_LABEL, ...'BCDEFGHIJ', 'Notes', 'Names'].join();
      review = await startReview([...names, '--output', 'out', '--labels', labels], { cwd: folder });
      tab = await visit(review, (close) => (closeTab = close));
    });
    afterAll(async () => {
      await review?.stop('SIGKILL');
      rmSync(folder, { recursive: true });
      await closeTab?.();
    });
    const open = async (name) => {
      await tab.page.locator('.entries button', { hasText: name }).click();
      await until(() => tab.page.locator('h1').innerText()).toBe(name);
      await tab.press('Home');
    };

    test('a paragraph stays selected as the selection grows and shrinks', async () => {
      const { page, press, selected } = tab;
      await open('a.txt');
      await press('ArrowRight', 'ArrowRight');
      for (const [key, first, last] of [
        ['ArrowDown', 4, 7],
        ['ArrowUp', 4, 6],
        ['ArrowUp', 3, 6],
        ['ArrowRight', 4, 6],
        ['ArrowRight', 4, 9],
        ['ArrowLeft', 4, 6],
        ['Home', 1, 6],
      ]) {
        await press(`Shift+${key}`);
        await selected.toEqual(rowsFrom(first, last));
      }
      await page.locator('#row-7').click({ modifiers: ['Shift'] });
      await selected.toEqual(rowsFrom(4, 8));
      await press('Shift+End');
      await tab.sees('91 lines selected');
    });

    test('the search sees through print, and steps from match to match', async () => {
      const { page, press, button } = tab;
      const found = () => page.locator('output, mark[aria-current=true]').allInnerTexts();
      await open('a.txt');
      await page.fill('#search', "muller's species");
      await until(found).toEqual(['1 of 1', 'Müller’s spe-', 'cies']);
      await page.fill('#search', 'first');
      await until(found).toEqual(['1 of 2', 'ﬁrst']);
      await press('F3');
      await until(found).toEqual(['2 of 2', 'first']);
      await page.fill('#search', 'brown, with');
      await button('Previous match').click();
      await until(found).toEqual(['30 of 30', 'brown,', 'with']);
      await button('Next match').dblclick();
      await until(found).toEqual(['2 of 30', 'brown,', 'with']);
      await press('Escape');
    });

    test('a reload keeps the place, and lines out of sight are shown before they are labelled', async () => {
      const { page, press, button, sees, labels, selected } = tab;
      const topRow = () =>
        page.locator('#lines').evaluate((list) => {
          const { left, top } = list.getBoundingClientRect();
          return Number(
            list.ownerDocument.elementFromPoint(left + 300, top + 11).closest('.row')?.dataset.index,
          );
        });
      await open('b.txt');
      await press('ArrowRight', 'ArrowRight');
      await page.locator('#lines').evaluate((list) => list.scrollTo(0, 1000));
      await until(topRow).toBeGreaterThan(30);
      const top = await topRow();
      await page.reload();
      await until(topRow).toBe(top);
      expect(await page.locator('h1').innerText()).toBe('b.txt');
      await press('2');
      await sees('out of sight');
      await selected.toEqual([4, 5, 6]);
      await sees('0 set');
      await press('2');
      await labels.toContain('B, set by you');
      await button('Reset').click();
      await sees('0 set');
    });

    test('a doubled or held press checks one document, and unchecking keeps the chosen label', async () => {
      const { page, press, button, sees, saved, labels } = tab;
      const checked = async () =>
        (await review.get('overview')).documents
          .filter(({ state }) => state === 'checked')
          .map(({ name }) => name);
      await page.clock.setFixedTime(0);
      await open('a.txt');
      await press('Control+a', '1');
      await open('c.txt');
      await press('Control+Enter');
      await sees('94 lines have no label');
      await page.keyboard.down('1');
      await sees('Checked c.txt');
      await page.keyboard.down('1');
      await page.keyboard.up('1');
      await press('Control+Enter');
      await button(/^Mark as checked/).click();
      await saved();
      expect(await checked()).toEqual(['c.txt']);

      // The second click comes once the first has had its effect.
      await page.clock.setFixedTime(5000);
      await button(/^Mark as checked/).click();
      await sees('Checked a.txt');
      await page.clock.setFixedTime(10_000);
      await page.mouse.down({ clickCount: 2 });
      await page.mouse.up({ clickCount: 2 });
      expect([await page.locator('dialog').count(), await checked()]).toEqual([0, ['a.txt', 'c.txt']]);

      await open('c.txt');
      await button('Mark as not checked').dblclick();
      await until(checked).toEqual(['a.txt']);
      await labels.toContain(`${LONG_LABEL}, set by you`);
    });

    test('renaming a label moves no key', async () => {
      const choices = () => tab.page.locator('.choice').allInnerTexts();
      await review.send('PUT', 'labels/10', { name: 'Remarks' });
      await until(async () => (await choices()).slice(10)).toEqual(['N\nRemarks', 'A\nNames']);
    });

    test('no name is cut off, and a small window keeps the sidebar in a drawer', async () => {
      const { page, press, button, sees } = tab;
      const cutOff = () =>
        page
          .locator('.tag, .entries .name, .entries small, .tabs, .heading, .toolbar, footer')
          .evaluateAll((all) =>
            all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.textContent),
          );
      await open(LONG_NAME);
      await press('1');
      await sees(`${LONG_LABEL}, set by you`);
      expect(await cutOff()).toEqual([]);
      await page.setViewportSize({ width: 640, height: 400 });
      const sidebarLeft = async () => (await page.locator('nav').boundingBox()).x;
      await until(sidebarLeft).toBeLessThan(0);
      expect(await cutOff()).toEqual([]);
      await button('Documents and model').click();
      await until(sidebarLeft).toBe(0);
      await open('b.txt');
      await until(sidebarLeft).toBeLessThan(0);
    });
  });
});
