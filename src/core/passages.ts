// From passages to the labels of lines, and back.
import { sum } from './arrays.js';
import { type Document, isBlank, type Passage } from './document.js';

type Marked = Pick<Document, 'lines' | 'passages' | 'firstLine'>;

/** The part of a line between two columns, and the passage that gives it its label. */
export type LinePart = { readonly from: number; readonly to: number; readonly passage?: Passage };

export type Growing<Value> = { -readonly [Key in keyof Value]: Value[Key] };

export function compareEnds(a: Passage, b: Passage): number {
  return a.endLine - b.endLine || a.endColumn - b.endColumn;
}

/** In the order that a document has them in. */
export function sortedPassages(passages: readonly Passage[]): Passage[] {
  return passages.toSorted(
    (a, b) => a.startLine - b.startLine || a.startColumn - b.startColumn || compareEnds(b, a),
  );
}

/** A column past the end of any line. */
const BEYOND = 2 ** 29;

/** A place in a document, as a column of one line. */
function columnOn(line: number, ownLine: number, column: number): number {
  return ownLine === line ? column : ownLine < line ? 0 : BEYOND;
}

/** Cuts one line after another where passages start and end. */
export class LineCutter {
  private readonly passages: readonly Passage[];
  private readonly firstLine: number;
  private readonly open: Passage[] = [];
  private next: number = 0;

  constructor({ passages = [], firstLine = 1 }: Marked) {
    this.passages = passages;
    this.firstLine = firstLine;
  }

  /** Without the parts that are only white space. */
  partsOf(text: string, index: number): LinePart[] {
    const { open } = this;
    const line = this.firstLine + index;
    const parts: LinePart[] = [];
    for (let from = 0, to; from < text.length; from = to) {
      while (this.nextStart(line) <= from) open.push(this.passages[this.next++]);
      while (this.innerEnd(line) <= from) open.pop();
      to = Math.min(text.length, this.innerEnd(line), this.nextStart(line));
      if (!isBlank(text.slice(from, to))) parts.push({ from, to, passage: open.at(-1) });
    }
    return parts;
  }

  private nextStart(line: number): number {
    const passage = this.passages.at(this.next);
    return passage ? columnOn(line, passage.startLine, passage.startColumn) : BEYOND;
  }

  private innerEnd(line: number): number {
    const passage = this.open.at(-1);
    return passage ? columnOn(line, passage.endLine, passage.endColumn) : BEYOND;
  }
}

export function lineParts(document: Marked): LinePart[][] {
  const cutter = new LineCutter(document);
  return document.lines.map((text, index) => cutter.partsOf(text, index));
}

/** The label on most of a line's visible characters, or of equals the first, and the share of them that it covers. */
export function mainLabelOf(text: string, parts: readonly LinePart[]): [label: string | null, share: number] {
  if (parts.length < 2) return [parts[0]?.passage?.label ?? null, 1];
  const sizes = new Map<string | undefined, number>();
  for (const { from, to, passage } of parts)
    sizes.set(
      passage?.label,
      (sizes.get(passage?.label) ?? 0) + [...text.slice(from, to).replace(/\s/g, '')].length,
    );
  const [[label, size] = []] = [...sizes].filter(([own]) => own !== undefined).sort((a, b) => b[1] - a[1]);
  return [label ?? null, (size ?? 0) / sum([...sizes.values()])];
}

/** One for each line. It is null for a blank line, and for one that no passage touches. */
export function lineLabels(document: Marked): (string | null)[] {
  if (document.passages === undefined) return document.lines.map(() => null);
  const cutter = new LineCutter(document);
  return document.lines.map((text, index) => mainLabelOf(text, cutter.partsOf(text, index))[0]);
}

/** For each line, whether the passage that gives it its label starts there, and does not go on from a line above. */
export function passageStarts(document: Marked): boolean[] {
  const [cutter, { firstLine = 1 }] = [new LineCutter(document), document];
  const seen = new Set<Passage>();
  return document.lines.map((text, index) => {
    const parts = cutter.partsOf(text, index);
    const [label] = mainLabelOf(text, parts);
    const passage = parts.findLast((part) => part.passage?.label === label)?.passage;
    const starts = passage !== undefined && passage.startLine >= firstLine && !seen.has(passage);
    if (starts) seen.add(passage);
    return starts;
  });
}

/** The labels of which two passages stand side by side. A label for each line would not tell those apart. */
export function labelsSideBySide(document: Marked): string[] {
  const starts = passageStarts(document);
  const lines = lineLabels(document)
    .map((label, index) => ({ label, starts: starts[index] }))
    .filter((_, index) => !isBlank(document.lines[index]));
  return [
    ...new Set(
      lines.flatMap(({ label, starts }, at) => (starts && label === lines[at - 1]?.label ? label! : [])),
    ),
  ];
}

/** Makes a passage of each run of lines with one label. Blank lines do not end a run. */
export class RunJoiner {
  passages: Growing<Passage>[] = [];
  private open?: Growing<Passage>;
  /** Each label's last passage, while it can go on without crossing another. */
  private readonly resumable: Map<string, Growing<Passage>> = new Map();

  /** @param starts True starts a passage even within a run. False goes on with the label's last one, around all between. */
  add(text: string, line: number, label: string | null, starts?: boolean): Growing<Passage> | undefined {
    if (isBlank(text)) return undefined;
    if (label === null) return (this.open = undefined);
    if (starts || label !== this.open?.label) {
      const resumed = starts === false ? this.resumable.get(label) : undefined;
      if (resumed) this.resumable.clear();
      this.open = resumed ?? { label, startLine: line, startColumn: 0, endLine: 0, endColumn: 0 };
      if (!resumed) this.passages.push(this.open);
      this.resumable.set(label, this.open);
    }
    this.open.endLine = line;
    this.open.endColumn = text.length;
    return this.open;
  }

  /** The passages that start before a line. Those that end before it too are not given again. */
  takeBefore(line: number): Passage[] {
    const started = this.passages.filter(({ startLine }) => startLine < line);
    this.passages = this.passages.filter((passage) => passage.endLine >= line || passage === this.open);
    this.resumable.clear();
    return started;
  }
}

/** The passages that a label for each line makes. */
export function runsAsPassages(lines: readonly string[], labels: readonly (string | null)[]): Passage[] {
  const joiner = new RunJoiner();
  lines.forEach((text, index) => joiner.add(text, index + 1, labels[index]));
  return joiner.passages;
}
