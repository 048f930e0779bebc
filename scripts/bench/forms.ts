// The same annotated documents, laid out as other programs save them.
import { isBlank } from '../../src/core/document.js';
import { readAnnotated } from '../models/annotated.js';

export const KEPT_LABELS = ['Nomenclature', 'Description'];

type Line = readonly [text: string, label: string | null];
export type Annotated = { lines: string[]; labels: (string | null)[] };

const BLANK: Line = ['', null];

/** A paragraph is a run of lines with one label and no blank line. */
function paragraphs(lines: readonly Line[]): Line[] {
  const joined: [string, string | null][] = [];
  lines.forEach(([text, label], at) => {
    if (isBlank(text)) return;
    if (at > 0 && !isBlank(lines[at - 1][0]) && lines[at - 1][1] === label)
      joined[joined.length - 1][0] += ` ${text}`;
    else joined.push([text, label]);
  });
  return joined.map(([text, label]) => [text.trim().replace(/\s+/g, ' '), label]);
}

/** Breaks at a space or after a hyphen, and inside a word only if it is longer than a line. */
function wrapped(lines: readonly Line[], width: number, gap: readonly Line[]): Line[] {
  const line = new RegExp(
    String.raw`\S.{0,${width - 1}}(?:(?= |$)|(?<=\p{L}{2}-)(?=\p{L}))|\S{${width}}`,
    'gu',
  );
  return paragraphs(lines).flatMap(([text, label]) => [
    ...Array.from(text.matchAll(line), ([part]): Line => [part, label]),
    ...gap,
  ]);
}

export const FORMS: Readonly<Record<string, (lines: readonly Line[]) => readonly Line[]>> = {
  'as is': (lines) => lines,
  'no blank lines': (lines) => lines.filter(([text]) => !isBlank(text)),
  'double-spaced': (lines) => lines.flatMap((line) => [line, BLANK]),
  indented: (lines) => lines.map(([text, label]) => [isBlank(text) ? text : ' '.repeat(8) + text, label]),
  'paragraph a line': paragraphs,
  'narrow column': (lines) => wrapped(lines, 48, []),
  'wide page': (lines) => wrapped(lines, 100, [BLANK]),
};

/** Annotated files in one of the `FORMS`, with all but the `KEPT_LABELS` folded into Misc. */
export async function inForm(paths: string | string[], form: string): Promise<Annotated[]> {
  return (await readAnnotated(paths)).map(({ lines, labels }) => {
    const folded = labels.map((label) => (label === null || KEPT_LABELS.includes(label) ? label : 'Misc'));
    const laidOut = FORMS[form](lines.map((text, at) => [text, folded[at] ?? null]));
    return { lines: laidOut.map(([text]) => text), labels: laidOut.map(([, label]) => label) };
  });
}
