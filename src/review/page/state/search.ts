import { computed, type ReadonlySignal, signal, type Signal } from '@preact/signals';
import type { Editor } from './editor.js';
import { folded, patternOf } from './folding.js';
import { shownText } from './row-text.js';
import { type Direction, overlap, type Range, selectionOf } from './selection.js';

/** Its rows, and its characters in the folded text of the whole document. */
interface Match extends Range {
  readonly characters: Range;
}

/** Some of a row's text, and the number of the match that it is in, if any. */
export interface Piece {
  text: string;
  readonly match?: number;
}

/** The matches of a query in one document. They may run over several rows. */
export class Search {
  readonly matches: ReadonlySignal<readonly Match[] | undefined> = computed(() => this.find());
  /** The number of the match that is selected, or −1. */
  readonly current: ReadonlySignal<number> = computed(() => {
    const [matches = [], { start }] = [this.matches.value, this.editor.range.value];
    const visited = this.visited.value;
    return matches[visited]?.start === start ? visited : matches.findIndex((match) => match.start === start);
  });
  private readonly visited: Signal<number> = signal(-1);
  /** The folded rows as one text, and where each starts in that. It is made at the first search. */
  private readonly whole: ReadonlySignal<{ text: string; starts: number[] }> = computed(() => {
    const lines = this.editor.rows.map((_, row) => folded(this.textOf(row)));
    const starts = [0];
    for (const line of lines) starts.push(starts.at(-1)! + line.length + 1);
    return { text: lines.join('\n'), starts };
  });

  constructor(
    private readonly editor: Editor,
    private readonly query: ReadonlySignal<string>,
  ) {}

  /** Selects the next or the previous match, going round. Without a direction, one in the selected row will do. */
  go(direction?: Direction): void {
    const [matches = [], current, { start }] = [
      this.matches.value,
      this.current.value,
      this.editor.range.value,
    ];
    if (matches.length === 0) return;
    const ahead = Math.max(
      0,
      matches.findIndex((match) => match.start >= start),
    );
    const next = direction && current >= 0 ? current + direction : ahead - Number(direction === -1);
    this.visited.value = (next + matches.length) % matches.length;
    this.editor.select(selectionOf(matches[this.visited.value]));
  }

  /** A row's text as it is shown, cut where matches start and end. */
  piecesOf(row: number): Piece[] {
    const matches = this.matches.value ?? [];
    let [match, beyond] = [0, matches.length];
    while (match < beyond) {
      const middle = (match + beyond) >> 1;
      if (matches[middle].end > row) beyond = middle;
      else match = middle + 1;
    }
    if (!(matches[match]?.start <= row)) return [{ text: this.textOf(row) }];
    const pieces: Piece[] = [];
    let start = this.whole.value.starts[row];
    // An accent stays with its letter.
    for (const text of this.textOf(row).match(/.\p{M}*/gsu)!) {
      const end = start + folded(text).length;
      while (matches[match]?.characters.end <= start) match++;
      const within = matches[match] && overlap(matches[match].characters, { start, end }) ? match : undefined;
      if (pieces.length > 0 && pieces.at(-1)!.match === within) pieces.at(-1)!.text += text;
      else pieces.push({ text, match: within });
      start = end;
    }
    return pieces;
  }

  private textOf(row: number): string {
    return shownText(this.editor.texts[row]);
  }

  private find(): Match[] | undefined {
    const pattern = patternOf(this.query.value);
    if (!pattern) return undefined;
    const { text, starts } = this.whole.value;
    let row = 0;
    const rowAt = (offset: number): number => {
      while (starts[row + 1] <= offset) row++;
      return row;
    };
    return Array.from(text.matchAll(pattern), ({ index, 0: { length } }) => ({
      start: rowAt(index),
      end: rowAt(index + length - 1) + 1,
      characters: { start: index, end: index + length },
    }));
  }
}
