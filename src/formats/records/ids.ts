// A record's id comes from the text alone, and never from a label, a line's number or a folder.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { Document } from '../../core/document.js';

/** So much of a document's start tells it from others of its name, as among folders that each have a CHANGELOG. */
const OPENING_CHARACTERS = 1000;
const DIGITS = 16;

/** A document's name without the endings that it has as a PDF, as text and with annotations. */
export function stemOf(name: string): string {
  return name.replace(/(\.(pdf|txt|ann|gz)){1,4}$/i, '').normalize();
}

function openingOf(lines: readonly string[]): string {
  let opening = '';
  for (let at = 0; at < lines.length && opening.length < OPENING_CHARACTERS; at++)
    opening += lines[at].replace(/\s/g, '');
  return opening.slice(0, OPENING_CHARACTERS);
}

/** Gives the id of the record that starts on a line of this section, or without a line of the whole. Ask in order. */
export function recordIds({ name, lines, firstLine = 1 }: Document): (line?: number) => string {
  const section = [basename(stemOf(name)), openingOf(lines), firstLine];
  const counts = new Map<string, number>();
  let [next, onLine] = [0, 0];
  return (line) => {
    const place: (string | number)[] = [];
    if (line !== undefined) {
      for (onLine++; next <= line - firstLine; next++, onLine = 0) {
        const text = lines[next].trim();
        counts.set(text, (counts.get(text) ?? 0) + 1);
      }
      const text = lines[line - firstLine].trim();
      place.push(text, counts.get(text)!, onLine);
    }
    // The letter keeps a spreadsheet from taking it for a number.
    return `r${createHash('sha256')
      .update(JSON.stringify([section, place]))
      .digest('hex')
      .slice(0, DIGITS)}`;
  };
}
