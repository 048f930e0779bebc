import { warn } from '../../core/context.js';
import type { Passage } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import type { Growing } from '../../core/passages.js';
import type { Stream } from '../../core/streams.js';
import { counted, quote, thousands } from '../../core/wording.js';
import type { Source } from '../format.js';
import { type LineChunk, splitLines } from '../text/lines.js';
import { type Section, SECTION_CHARACTERS, SECTION_LINES, SectionCutter } from '../text/sections.js';
import { isEscaped, MARK, mayHaveMark, unescapeLabel, unescapeMark } from './marks.js';

/** A label comes at its span's end, so lines wait for it. These bound the wait for a span that is never closed. */
const LONGEST_SPAN_LINES = 4 * SECTION_LINES;
const LONGEST_SPAN_CHARACTERS = 2 * SECTION_CHARACTERS;
const MOST_OPEN_SPANS = 1_000_000;
const MOST_WARNINGS = 100;

/** A passage has no label and no end until its closer has come. */
interface Span {
  readonly passage: Growing<Passage>;
  /** Characters of the file before its first line. */
  readonly offset: number;
  /** How many spans deep the closed ones inside it go, itself included. */
  depth: number;
}

class YeddaParser {
  private readonly open: Span[] = [];
  private readonly waiting: (LineChunk & { readonly passages: Passage[]; readonly lastLine: number })[] = [];
  private line: number = 0;
  private offset: number = 0;
  private slips: number = 0;

  constructor(
    private readonly source: Source,
    private readonly cutter: SectionCutter,
  ) {}

  /** Takes over the chunk's arrays, and strips the marks in place. */
  add({ lines, endings }: LineChunk): void {
    const passages: Passage[] = [];
    for (let i = 0; i < lines.length; i++) {
      const marked = lines[i];
      this.line++;
      if (mayHaveMark(marked)) lines[i] = this.parse(marked, passages);
      this.offset += marked.length;
    }
    this.waiting.push({ lines, endings, passages, lastLine: this.line });
  }

  /** Passes on the chunks whose labels are settled. */
  release(): void {
    const { open, line, offset } = this;
    const isOverdue = (span: Span, i: number): boolean =>
      line - span.passage.startLine > LONGEST_SPAN_LINES ||
      offset - span.offset > LONGEST_SPAN_CHARACTERS ||
      open.length - i > MOST_OPEN_SPANS;
    let overdue = 0;
    while (overdue < open.length && isOverdue(open[overdue], overdue)) overdue++;
    this.abandon(overdue, 'is still open after the longest that a span may be');

    const firstOpenLine = open[0]?.passage.startLine ?? Infinity;
    while (this.waiting.length > 0 && this.waiting[0].lastLine < firstOpenLine) {
      const { lines, endings, passages } = this.waiting.shift()!;
      for (const passage of passages) if (passage.label !== '') this.cutter.addPassage(passage);
      for (let i = 0; i < lines.length; i++) this.cutter.add(lines[i], endings[i]);
    }
  }

  end(): void {
    this.abandon(this.open.length, 'is never closed');
    this.release();
    if (this.slips > MOST_WARNINGS) {
      const problem = `the markup has ${counted(this.slips - MOST_WARNINGS, 'more slip')}`;
      warn(this.source.context, 'FAULTY_ANNOTATION', problem, { file: this.source.name });
    }
  }

  /** Returns the line's text, and adds the passages that open in it. */
  private parse(marked: string, passages: Passage[]): string {
    let removed = 0;
    return marked.replace(MARK, (mark, label: string | undefined, mistyped: string, at: number) => {
      const [column, text] = [at - removed, isEscaped(mark) ? unescapeMark(mark) : ''];
      removed += mark.length - text.length;
      if (text === '' && mark[0] === '[') {
        const passage = { label: '', startLine: this.line, startColumn: column, endLine: 0, endColumn: 0 };
        passages.push(passage);
        this.open.push({ passage, offset: this.offset, depth: 1 });
      } else if (text === '') this.close(mark, label ?? mistyped, column);
      return text;
    });
  }

  private close(mark: string, writtenLabel: string, endColumn: number): void {
    const place = { file: this.source.name, line: this.line };
    const span = this.open.pop();
    if (span === undefined) {
      return this.slip(this.line, `${quote(mark)} closes no span`, 'Put "[@" where the span starts.');
    }
    if (span.depth > LIMITS.spanNesting) {
      throw new LinetagError(`spans are nested more than ${thousands(LIMITS.spanNesting)} deep`, {
        code: 'LIMIT_EXCEEDED',
        ...place,
        remedy: 'Close each span where its text ends.',
      });
    }
    const label = this.source.labels.read(unescapeLabel(writtenLabel), place) ?? '';
    Object.assign(span.passage, { label, endLine: this.line, endColumn });
    if (label === '') this.slip(this.line, `${quote(mark)} names no label`, 'Put one after the "#".');
    if (mark[0] === '@') {
      this.slip(this.line, `${quote(mark)} was read as ${quote(`#${mark.slice(1)}`)}`, 'Write "#" for "@".');
    }
    const outer = this.open.at(-1);
    if (outer) outer.depth = Math.max(outer.depth, span.depth + 1);
  }

  /** Leaves the outermost spans without a label. Those inside them keep theirs. */
  private abandon(count: number, why: string): void {
    for (const { passage } of this.open.splice(0, count)) {
      this.slip(
        passage.startLine,
        `a span opened here ${why}, so its own text has no label`,
        'End it with "#Label*]".',
      );
    }
  }

  private slip(line: number, problem: string, remedy: string): void {
    if (++this.slips > MOST_WARNINGS) return;
    warn(this.source.context, 'FAULTY_ANNOTATION', problem, { file: this.source.name, line, remedy });
  }
}

/** Reads `[@text#Label*]` spans. They nest, the innermost wins, and a slip is a warning. */
export async function* readYedda(chunks: Stream<string>, source: Source): AsyncGenerator<Section, void> {
  const cutter = new SectionCutter(source.name);
  const parser = new YeddaParser(source, cutter);
  for await (const batch of splitLines(chunks, source)) {
    parser.add(batch);
    parser.release();
    yield* cutter.take();
  }
  parser.end();
  yield* cutter.end();
}
