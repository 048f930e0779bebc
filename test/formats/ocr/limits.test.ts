import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LIMITS } from '../../../src/core/limits.js';
import { fileWith, folderWith, read } from '../helpers.js';

const page = (content) => `<div class="ocr_page">${content}</div>`;
const book = (pages) => `<html><body>${pages}</body></html>`;
/** With a hundredth of the characters that a book may have. */
const FULL_PAGE = page(`${'a'.repeat(10_000)}<br>`.repeat(101));
const TOO_LONG = /the pages hold more than 100,000,000 characters, going by the first \d+\. Split/;

test.each([
  ['lines', 'a<br>'.repeat(LIMITS.pageLines + 1), /a\.hocr: page 2 has more than 10,000 lines/],
  ['words', 'a '.repeat(LIMITS.pageWords + 1), /a\.hocr: page 2 has more than 100,000 words/],
  ['characters', 'a'.repeat(LIMITS.markupText + 1), /a\.hocr:1: a page has more than 2,000,000 characters/],
])('a page with too many %s is refused', async (_, content, message) => {
  await expect(read(fileWith('a.hocr', book(page('one') + page(content))))).rejects.toThrow(message);
});

test('a book is refused by its first pages, but only if its size shows that it is too long', async () => {
  const file = fileWith('a.hocr', book(FULL_PAGE.repeat(3)));
  expect((await read(file)).documents[0].pages.at(-1)).toBe(3);
  truncateSync(file, 2 * LIMITS.pagedCharacters);
  await expect(read(file)).rejects.toThrow(TOO_LONG);
});

test('so is a gzipped one, by the size that it states', async () => {
  const bytes = gzipSync(book(FULL_PAGE.repeat(12)));
  bytes.writeUInt32LE(2 * LIMITS.pagedCharacters, bytes.length - 4);
  await expect(read(fileWith('a.hocr.gz', bytes))).rejects.toThrow(TOO_LONG);
});

test('so are joined pages', async () => {
  const folder = folderWith({ '1.hocr': book(FULL_PAGE), '2.hocr': book(FULL_PAGE) });
  truncateSync(`${folder}/2.hocr`, 2 * LIMITS.pagedCharacters);
  await expect(read(folder, { joinPages: true })).rejects.toThrow(TOO_LONG);
});
