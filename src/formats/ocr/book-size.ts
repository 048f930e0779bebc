// A scan is slow to lay out, so one that is too long is refused as soon as its first pages show that.
import { sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';
import type { Page } from '../format.js';
import type { ScannedPage } from './scanned-page.js';

const MOST = { characters: LIMITS.pagedCharacters, lines: LIMITS.bookLines };
/** The share of a limit that the first pages must fill, before the rest of the book is judged by them. */
const LEAST_SAMPLE = 0.01;

export class BookSize {
  private readonly counts: Record<keyof typeof MOST, number> = { characters: 0, lines: 0 };
  private pages: number = 0;

  constructor(private readonly file: string) {}

  add({ lines }: Page): void {
    if (++this.pages > LIMITS.bookPages)
      throw this.refusal(`there are more than ${thousands(LIMITS.bookPages)} pages`);
    this.counts.characters += sum(lines.map(({ length }) => length));
    this.counts.lines += lines.length;
    this.check(1);
  }

  /** Throws if the book is past a limit, given the share of its bytes that the pages so far have taken. */
  check(share: number): void {
    for (const unit of ['characters', 'lines'] as const) {
      const [count, most] = [this.counts[unit], MOST[unit]];
      if (count <= Math.max(LEAST_SAMPLE, Math.min(share, 1)) * most) continue;
      const evidence = count > most ? '' : `, going by the first ${thousands(this.pages)}`;
      throw this.refusal(`the pages hold more than ${thousands(most)} ${unit}${evidence}`);
    }
  }

  private refusal(problem: string): LinetagError {
    return new LinetagError(problem, { file: this.file, remedy: 'Split them into several documents.' });
  }
}

/** Laying out compares a page's lines with each other, so its cost grows faster than the page does. */
export function checkPageSize({ blocks }: ScannedPage, number: number, file: string): void {
  const wordCounts = blocks.flatMap(({ lines }) => lines.map(({ words }) => words.length));
  const excess =
    (wordCounts.length > LIMITS.pageLines && `${thousands(LIMITS.pageLines)} lines`) ||
    (sum(wordCounts) > LIMITS.pageWords && `${thousands(LIMITS.pageWords)} words`);
  if (excess)
    throw new LinetagError(`page ${number} has more than ${excess}`, {
      file,
      remedy: 'Split it into several pages.',
    });
}
