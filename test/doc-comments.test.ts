import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as linetag from '../src/index.js';

const index = readFileSync('src/index.ts', 'utf8');

/** The comment above each declaration of a public name; a function has one for each overload. */
function commentsOn(name) {
  const [, path] = new RegExp(String.raw`(?<!type )\b${name}\b[^;]*from '(.*)\.js'`).exec(index);
  const source = readFileSync(`src/${path}.ts`, 'utf8');
  const declared = new RegExp(String.raw`/\*\*((?:(?!\*/)[^])*)\*/\nexport [a-z* ]+ ${name}\b`, 'g');
  return Array.from(source.matchAll(declared), ([, comment]) => comment);
}

test.each(Object.keys(linetag))('%s has an example in its doc comment', (name) => {
  expect(commentsOn(name).join()).toMatch(new RegExp(String.raw`@example[^]*\b${name}\b`));
});
