// Until 2012 each new plant or fungus had to have a paragraph in Latin, but few of the articles in XML have one. That
// of a plant counts as its diagnosis, while the annotators of mycological journals count a fungus's as description.
import { isBlank } from '../../../src/core/document.js';
import type { Annotated } from '../annotated.js';
import type { Dice } from '../dice.js';

const [SHORTEST, LONGEST] = [80, 700];

function isLatin(text: string): boolean {
  const words = text.match(/\p{L}{3,}/gu) ?? [];
  const inflected = words.filter((word) => /(?:is|ae|um|us|[aio])$/.test(word));
  return inflected.length > words.length / 2 && !/\b(?:the|with|and|of)\b/.test(text);
}

/** An article's Latin diagnoses, without their headings. */
export function latinIn({ lines, labels }: Annotated): string[] {
  return lines
    .filter((_, at) => labels[at] === 'Diagnosis' || labels[at] === 'Description')
    .map((text) => text.replace(/^(?:Latin|Diagnosis)\W+/, ''))
    .filter((text) => text.length >= SHORTEST && text.length <= LONGEST && isLatin(text));
}

/** The Latin descriptions in an article that is broken into lines. */
export function latinDescriptionsIn({ lines, labels }: Annotated): string[] {
  return lines
    .map((line, at) => (labels[at] === 'Description' && isLatin(line) ? `${line.trim()} ` : '\n'))
    .join('')
    .replace(/(?<=\p{Ll})- (?=\p{Ll})/gu, '')
    .split('\n')
    .map((text) => text.trim())
    .filter((text) => text.length >= 2 * SHORTEST && /^\p{Lu}.*\.$/u.test(text));
}

/** An article with one of the `latin` paragraphs under the name of each new species. */
export function withLatin(
  { name, lines, labels }: Annotated,
  latin: readonly string[],
  label: string,
  dice: Dice,
): Annotated {
  const paragraphs: [string, string | null][] = [];
  let isOwed = false;
  lines.forEach((line, at) => {
    if (isBlank(line)) return;
    if (isOwed && labels[at] !== 'Nomenclature') paragraphs.push([dice.oneOf(latin), label]);
    isOwed = labels[at] === 'Nomenclature' && (isOwed || line.includes('sp. n'));
    paragraphs.push([line, labels[at]]);
  });
  return { name, lines: paragraphs.map(([text]) => text), labels: paragraphs.map(([, own]) => own) };
}
