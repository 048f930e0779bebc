import { type LineCells, type Document, isBlank, type Passage, type Print } from '../../core/document.js';
import { LIMITS } from '../../core/limits.js';
import { RunJoiner } from '../../core/passages.js';
import { lineTooLong } from './lines.js';

/** The most lines in one section of a long document. */
export const SECTION_LINES = 50_000;
export const SECTION_CHARACTERS = 16 * 2 ** 20;
/** The share of a full section, at its end, in which a blank line is looked for. */
const NEAR_THE_END = 0.02;

/** A document, or a part of one that `continues` in the next section. */
export type Section = {
  readonly document: Document;
  readonly continues: boolean;
  /** Set for the first section of plain text whose file starts with UTF-8's mark. */
  readonly hasByteOrderMark?: boolean;
};

/** Collects the lines of one document and cuts them into sections. */
export class SectionCutter {
  private lines: string[] = [];
  private endings: string[] = [];
  private pages: number[] = [];
  private prints: (Print | undefined)[] = [];
  private cells: (LineCells | undefined)[] = [];
  private readonly runs: RunJoiner = new RunJoiner();
  private readonly ready: Section[] = [];
  private firstLine: number = 1;
  private characters: number = 0;
  private nextStarts?: boolean;

  constructor(
    readonly name: string,
    private readonly hasByteOrderMark?: boolean,
  ) {}

  /** The number that the next line gets. */
  get nextLine(): number {
    return this.firstLine + this.lines.length;
  }

  /** Give an ending with every line or with none, and likewise a page. Neighbours with one label make a passage. */
  add(text: string, ending?: string, label?: string | null, page?: number, print?: Print): void {
    if (text.length > LIMITS.lineLength) throw lineTooLong({ file: this.name, line: this.nextLine });
    if (this.lines.length === SECTION_LINES || this.characters >= SECTION_CHARACTERS)
      this.cut(this.fullLength(), true);
    if (label !== undefined) this.runs.add(text, this.nextLine, label, this.nextStarts);
    if (this.nextStarts !== undefined && !isBlank(text)) this.nextStarts = undefined;
    if (print !== undefined) this.prints[this.lines.length] = print;
    this.lines.push(text);
    this.characters += text.length;
    if (ending !== undefined) this.endings.push(ending);
    if (page !== undefined) this.pages.push(page);
  }

  /** Gives the last line its further columns. */
  setCells(cells: LineCells | undefined): void {
    if (cells !== undefined) this.cells[this.lines.length - 1] = cells;
  }

  /** In place of labels for lines. Give passages in order, each before its first line. */
  addPassage(passage: Passage): void {
    this.runs.passages.push(passage);
  }

  /** Says whether the next line that is not blank starts a passage, or goes on with its label's last one. */
  setStart(starts: boolean | undefined): void {
    this.nextStarts = starts;
  }

  /** The sections completed since the last call. */
  take(): Section[] {
    return this.ready.splice(0);
  }

  /** The remaining sections. */
  end(): Section[] {
    this.cut(this.lines.length, false);
    return this.take();
  }

  /** How many lines of a full section to keep in it, so that it ends at a blank line if one is near. */
  private fullLength(): number {
    const length = this.lines.findLastIndex(isBlank) + 1;
    return length > (1 - NEAR_THE_END) * this.lines.length ? length : this.lines.length;
  }

  private cut(length: number, continues: boolean): void {
    const { name, lines, endings, pages, prints, cells, firstLine } = this;
    this.lines = lines.splice(length);
    this.endings = endings.splice(length);
    this.prints = prints.splice(length);
    this.cells = cells.splice(length);
    this.pages = pages.splice(length);
    this.firstLine += length;
    this.characters = this.lines.reduce((total, line) => total + line.length, 0);
    const passages = this.runs.takeBefore(this.firstLine);
    const document: Document = {
      name,
      lines,
      ...(passages.length > 0 && { passages }),
      ...(endings.length > 0 && { endings }),
      ...(pages.length > 0 && { pages }),
      ...(prints.length > 0 && { prints: Array.from(lines, (_, at) => prints[at]) }),
      ...(cells.length > 0 && { cells: Array.from(lines, (_, at) => cells[at]) }),
      ...((continues || firstLine > 1) && { firstLine }),
    };
    this.ready.push({
      document,
      continues,
      ...(firstLine === 1 && this.hasByteOrderMark && { hasByteOrderMark: true }),
    });
  }
}

/** A whole document, cut as its file would have been. */
export function sectionsOf({
  name,
  lines,
  endings,
  passages = [],
  pages,
  prints,
  cells,
}: Document): Section[] {
  const cutter = new SectionCutter(name);
  for (const passage of passages) cutter.addPassage(passage);
  lines.forEach((text, at) => {
    cutter.add(text, endings?.[at], undefined, pages?.[at], prints?.[at]);
    cutter.setCells(cells?.[at]);
  });
  return cutter.end();
}

/** The document that these are all the sections of. */
export function joinedSections(sections: readonly Document[]): Document {
  const [{ name, endings, pages, cells }] = sections;
  if (sections.length === 1) return sections[0];
  return {
    name,
    lines: sections.flatMap(({ lines }) => lines),
    passages: sections.flatMap(({ passages = [], firstLine = 1 }) =>
      passages.filter(({ startLine }) => startLine >= firstLine),
    ),
    endings: endings && sections.flatMap((section) => section.endings!),
    pages: pages && sections.flatMap((section) => section.pages!),
    cells: cells && sections.flatMap((section) => section.cells!),
    prints: sections.flatMap(({ lines, prints }) => prints ?? lines.map(() => undefined)),
  };
}
