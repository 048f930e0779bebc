import fc from 'fast-check';
import { expect, test } from 'vitest';
import { vocabularyOf } from '../../src/formats/layout/hyphens.js';

test('a vocabulary has the words of its lines in any letter case, and no others', () => {
  const word = fc.string({ unit: fc.constantFrom(...'abÉéßЖж'), minLength: 1, maxLength: 3 });
  const property = fc.property(fc.array(word, { maxLength: 30 }), word, (words, asked) => {
    const isThere = words.some((each) => each.toLowerCase() === asked.toLowerCase());
    expect(vocabularyOf([[`(${words.join(', 2 ')})`]]).has(asked)).toBe(isThere);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('it has the parts of compounds, but not the halves of a broken word', () => {
  const vocabulary = vocabularyOf([['a very-thin-walled asco-', 'spore, red -brown']]);
  const words = 'thin very-thin thin-walled -walled -very very-walled asco spore red -brown brown'.split(' ');
  expect(words.filter((each) => vocabulary.has(each)).join(' ')).toBe(
    'thin very-thin thin-walled -walled red brown',
  );
});
