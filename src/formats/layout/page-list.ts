import { sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';
import type { Page } from './page.js';

const MOST = { characters: LIMITS.pagedCharacters, lines: LIMITS.bookLines };
/** The share of a limit that the first pages must fill, before the rest of the book is judged by them. */
const LEAST_SAMPLE = 0.01;

/** The pages of one document, which are held together. Laying out is slow, so too many are refused early. */
export class PageList<Item extends Page = Page> {
  readonly all: Item[] = [];
  private readonly counts: Record<keyof typeof MOST, number> = { characters: 0, lines: 0 };

  constructor(private readonly file: string) {}

  add(page: Item): void {
    if (this.all.push(page) > LIMITS.bookPages)
      throw this.refusal(`there are more than ${thousands(LIMITS.bookPages)} pages`);
    this.counts.characters += sum(page.lines.map(({ text }) => text.length));
    this.counts.lines += page.lines.length;
    this.check(1);
  }

  /** Throws if the book is past a limit, given the share of its bytes that the pages so far have taken. */
  check(share: number): void {
    for (const unit of ['characters', 'lines'] as const) {
      const [count, most] = [this.counts[unit], MOST[unit]];
      if (count <= Math.max(LEAST_SAMPLE, Math.min(share, 1)) * most) continue;
      const evidence = count > most ? '' : `, going by the first ${thousands(this.all.length)}`;
      throw this.refusal(`the pages hold more than ${thousands(most)} ${unit}${evidence}`);
    }
  }

  private refusal(problem: string): LinetagError {
    const remedy = 'Split them into several documents.';
    return new LinetagError(problem, { code: 'LIMIT_EXCEEDED', file: this.file, remedy });
  }
}
