// Botanists had to give each new species a Latin diagnosis until 2012, but few of the articles in XML have one.
import { isBlank } from '../../../src/core/document.js';
import type { Annotated } from '../annotated.js';
import type { Dice } from '../dice.js';

const [SHORTEST, LONGEST] = [80, 700];

function isLatin(text: string): boolean {
  const words = text.match(/\p{L}{3,}/gu) ?? [];
  const inflected = words.filter((word) => /(?:is|ae|um|us|[aio])$/.test(word));
  return inflected.length > words.length / 2 && !/\b(?:the|with|and|of)\b/.test(text);
}

/** The Latin paragraphs among descriptions and diagnoses, unwrapped and without a heading. */
export function latinIn({ lines, labels }: Annotated): string[] {
  const described = lines.map((line, at) =>
    labels[at] === 'Description' || labels[at] === 'Diagnosis' ? line.trim() : '',
  );
  return described
    .join('\n')
    .split(/\n{2,}/)
    .map((text) =>
      text
        .replace(/-\n/g, '')
        .replace(/\s+/g, ' ')
        .trim()
        .replace(/^(?:Latin|Diagnosis)\W+/, ''),
    )
    .filter((text) => text.length >= SHORTEST && text.length <= LONGEST && isLatin(text));
}

/** An article with one of the `latin` paragraphs as the diagnosis of each new species. */
export function withLatin(
  { name, lines, labels }: Annotated,
  latin: readonly string[],
  dice: Dice,
): Annotated {
  const paragraphs: [string, string | null][] = [];
  let isOwed = false;
  lines.forEach((line, at) => {
    if (isBlank(line)) return;
    if (isOwed && labels[at] !== 'Nomenclature') paragraphs.push([dice.oneOf(latin), 'Diagnosis']);
    isOwed = labels[at] === 'Nomenclature' && (isOwed || line.includes('sp. n'));
    paragraphs.push([line, labels[at]]);
  });
  return { name, lines: paragraphs.map(([text]) => text), labels: paragraphs.map(([, label]) => label) };
}
