// What labelling, splitting and joining do to the parts of rows.
import { isBlank } from '../../../core/document.js';
import { type Part, partsOf } from '../../../formats/drafts/parts.js';
import { compare, type Extent, type Point } from './selection.js';
import type { Sheet } from './sheet.js';

/** One edit. It gathers the rows that it touches, each with its new parts. */
export class PartEdit {
  readonly rows: Map<number, Part[]> = new Map();

  constructor(private readonly sheet: Sheet) {}

  /** @param isExact Whether text was selected, and not rows. It then becomes one span, within any that goes on after it. */
  label(extent: Extent, label: number, isExact: boolean): void {
    const [{ start, end }, { texts, spans, roles }] = [extent, this.sheet];
    const isEntry = roles.entries.includes(label);
    const outer = spans.findLast((span) => this.hasText(span.start, start) && this.hasText(end, span.end));
    // Whole rows go within another span only where they were.
    const isWithin = outer && (isExact || this.clipped(start.row, 0, Infinity)[0].depth > outer.depth);
    const depth = outer ? outer.depth + Number(isWithin && outer.label !== label) : 0;
    for (let row = start.row; row <= end.row; row++) {
      const [from, to] = [
        row === start.row ? start.column : 0,
        row === end.row ? end.column : texts[row].length,
      ];
      const covered = this.clipped(row, from, to);
      const own = covered.filter((part) => part.label === label);
      const isFirst = row === start.row;
      const starts = !isEntry
        ? own[0] === covered[0] && own[0].starts && (isFirst || !isExact)
        : isExact || own.length === 0
          ? isFirst
          : own.some((part) => part.starts);
      const isAsWanted = !isExact && own.length === covered.length;
      const parts = isAsWanted ? covered : [{ label, from, to, starts, depth }];
      const [before, after] = [this.clipped(row, 0, from), this.clipped(row, to, texts[row].length)];
      this.rows.set(row, [...before, ...parts, ...after]);
    }
    // What is left of an entry must not run into another.
    for (const span of spans) {
      if (
        !roles.entries.includes(span.label) ||
        compare(span.start, end) >= 0 ||
        !this.hasText(end, span.end)
      )
        continue;
      if (span.label === label ? isExact : !this.hasText(span.start, start))
        this.setStart(end, span.label, true);
    }
  }

  /** Whether the first part of this label from a point on starts a span. One that has the point within it is cut there. */
  setStart({ row, column }: Point, label: number, starts: boolean): void {
    const { texts } = this.sheet;
    for (let from = column; row < texts.length; row++, from = 0) {
      const after = this.clipped(row, from, texts[row].length);
      const at = after.findIndex((part) => part.label === label);
      if (at >= 0)
        return void this.rows.set(row, [
          ...this.clipped(row, 0, from),
          ...after.with(at, { ...after[at], starts }),
        ]);
    }
  }

  private hasText(from: Point, to: Point): boolean {
    return from.row === to.row
      ? !isBlank(this.sheet.texts[to.row].slice(from.column, to.column))
      : from.row < to.row;
  }

  /** What a row's parts have between two columns. A start stays with the first text of its part. */
  private clipped(row: number, left: number, right: number): Part[] {
    const text = this.sheet.texts[row];
    return (this.rows.get(row) ?? partsOf(text, this.sheet.labellings[row])).flatMap((part) => {
      const [from, to] = [Math.max(part.from, left), Math.min(part.to, right)];
      const starts = part.starts && isBlank(text.slice(part.from, from));
      return isBlank(text.slice(from, to)) ? [] : { ...part, from, to, starts };
    });
  }
}
