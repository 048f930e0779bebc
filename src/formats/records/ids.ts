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

/** The ids of the records that start in one section. */
export class RecordIds {
  private readonly section: readonly (string | number)[];
  private readonly lines: readonly string[];
  private readonly firstLine: number;
  private readonly counts: Map<string, number> = new Map();
  private next: number = 0;
  private onLine: number = 0;

  constructor({ name, lines, firstLine = 1 }: Document) {
    this.section = [basename(stemOf(name)), openingOf(lines), firstLine];
    [this.lines, this.firstLine] = [lines, firstLine];
  }

  /** Of the record that starts on a line, or without one of the whole. Ask in order. */
  at(line?: number): string {
    const place = line === undefined ? [] : this.placeOf(line - this.firstLine);
    // The letter keeps a spreadsheet from taking it for a number.
    return `r${createHash('sha256')
      .update(JSON.stringify([this.section, place]))
      .digest('hex')
      .slice(0, DIGITS)}`;
  }

  /** The line's text, how many lines have had that, and how many records have started on this one before. */
  private placeOf(index: number): [string, number, number] {
    const { lines, counts } = this;
    for (this.onLine++; this.next <= index; this.next++, this.onLine = 0) {
      const text = lines[this.next].trim();
      counts.set(text, (counts.get(text) ?? 0) + 1);
    }
    const text = lines[index].trim();
    return [text, counts.get(text)!, this.onLine];
  }
}
