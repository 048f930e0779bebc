import { cellText } from '../../columns/cell-text.js';
import { findName } from '../../columns/names.js';
import { warn } from '../../core/context.js';
import type { LineCells, Passage } from '../../core/document.js';
import { LinetagError, type Place } from '../../core/errors.js';
import { sortedPassages } from '../../core/passages.js';
import type { Stream } from '../../core/streams.js';
import { counted, quote, quoteSome, suggest } from '../../core/wording.js';
import type { Fields, Parts, Row, Source } from '../format.js';
import { keepsLabels, type ReadOptions, seeksLabels } from '../read-options.js';
import { type Section, SECTION_CHARACTERS, SECTION_LINES, SectionCutter } from '../text/sections.js';
import { scalarText } from './labels.js';

interface Line {
  readonly text: string;
  readonly label: string | null;
  /** The row's `line`, if it has one. */
  readonly number: unknown;
  readonly startsEntry?: boolean;
  readonly cells?: LineCells;
}

/** A greater jump in `line` is some other numbering, not a run of blank lines. */
const LONGEST_GAP = 1_000;
/** The further columns of corrected predictions. */
const OF_PREDICTIONS = /^(line|page|probabilities|probability_.*)$/s;

const OF_ENTRIES = /^\s*starts[ _-]?entry\s*$/i;

function field(fields: Fields, wanted: string): unknown {
  const name = Object.hasOwn(fields, wanted) ? wanted : findName(Object.keys(fields), wanted);
  return name === undefined ? undefined : fields[name];
}

function noColumn(wanted: string, names: readonly string[], place: Place): LinetagError {
  return new LinetagError(`there is no column ${quote(wanted)}`, {
    code: 'MISSING_COLUMN',
    ...place,
    remedy: suggest(wanted, names),
  });
}

function lineText(value: unknown, place: Place): string {
  const text = scalarText(value ?? '');
  if (text !== undefined) return text;
  throw new LinetagError(`a line's text is ${quote(value)}`, {
    ...place,
    remedy: 'Give each line as a string.',
  });
}

function entryMark(value: unknown, place: Place): boolean | undefined {
  const text = (scalarText(value ?? '') ?? quote(value)).trim();
  if (text === '') return undefined;
  if (/^(true|false|yes|no|1|0)$/i.test(text)) return /^[ty1]/i.test(text);
  throw new LinetagError(`startsEntry is ${quote(value)}`, {
    ...place,
    remedy: 'Give true or false, or leave it empty.',
  });
}

/** A row's values in the further columns that are wanted, if any are. One that it lacks is empty. */
function cellsIn(fields: Fields, { known }: ReadOptions): LineCells | undefined {
  const cells = known?.usedColumns?.map((name): [string, string] => [
    name,
    cellText(field(fields, name)) ?? '',
  ]);
  return cells && Object.fromEntries(cells);
}

/** Whether rows with these columns are the lines of documents. */
export function areLines(
  names: readonly string[],
  { documentColumn, textColumn, purpose }: ReadOptions,
): boolean {
  if (purpose === 'tabulating') return false;
  if (documentColumn !== undefined) return true;
  return ['document', textColumn ?? 'text'].every((wanted) => findName(names, wanted) !== undefined);
}

function linesIn(fields: Fields): unknown {
  return field(fields, 'lines') ?? field(fields, 'sentences');
}

/** Whether a row is a whole document. */
export function isDocumentRow(fields: Fields): boolean {
  return Array.isArray(linesIn(fields));
}

/** Passages that a program has made or changed, checked against their lines and put in order. */
export function checkedPassages(given: unknown, lines: readonly string[], place: Place): Passage[] {
  const isWithin = (line: number, column: number): boolean =>
    Number.isInteger(column) && column >= 0 && column <= lines[line - 1]?.length;
  const passages = [given].flat().map((each) => {
    const { label, startLine, startColumn = 0, endLine, confidence } = (each ?? {}) as Passage;
    const { endColumn = lines[endLine - 1]?.length } = (each ?? {}) as Passage;
    const isForward = (endLine - startLine || endColumn - startColumn) >= 0;
    if (
      typeof label === 'string' &&
      label !== '' &&
      isWithin(startLine, startColumn) &&
      isWithin(endLine, endColumn) &&
      isForward
    )
      return { label, startLine, startColumn, endLine, endColumn, confidence };
    const problem = `${quote(each)} is no passage of the document's ${counted(lines.length, 'line')}`;
    const remedy = 'Give it a label, a startLine and an endLine from 1, and any columns within those lines.';
    throw new LinetagError(problem, { ...place, remedy });
  });
  return sortedPassages(passages);
}

/** Reads `{ lines, labels }`, `{ sentences, labels }` or `{ lines, passages }`. `name` serves if the row has none of its own. */
export function readDocumentRow({ fields, place }: Row, name: string, source: Source): Section[] {
  const lines = linesIn(fields);
  const labels = field(fields, 'labels') ?? undefined;
  if (!Array.isArray(lines)) {
    throw new LinetagError('the row has no list of "lines" or "sentences"', {
      ...place,
      remedy: 'Give every row the same keys.',
    });
  }
  if (labels !== undefined && !(Array.isArray(labels) && labels.length === lines.length)) {
    const found = Array.isArray(labels) ? counted(labels.length, 'label') : `the labels ${quote(labels)}`;
    throw new LinetagError(`the document has ${counted(lines.length, 'line')} but ${found}`, {
      ...place,
      remedy: 'Give a list with one label for each line, and null where a line has none.',
    });
  }
  const cutter = new SectionCutter(scalarText(field(fields, 'name') ?? field(fields, 'document')) ?? name);
  const texts = lines.map((line) => lineText(line, place));
  const passages =
    labels || !keepsLabels(source.options) ? [] : checkedPassages(fields.passages ?? [], texts, place);
  for (const passage of passages)
    cutter.addPassage({ ...passage, label: source.labels.read(passage.label, place) ?? passage.label });
  const cells: unknown[] = Array.isArray(fields.cells) ? fields.cells : [];
  texts.forEach((text, at) => {
    cutter.add(text, undefined, labels && source.labels.read(labels[at], place));
    cutter.setCells(cells[at] ? cellsIn(cells[at] as Fields, source.options) : undefined);
  });
  return cutter.end();
}

/** Gathers each document's lines, even from rows that are interleaved, until it is told to `flush`. */
class LineGatherer {
  private readonly waiting: Map<string, Line[]> = new Map();
  private cutter?: SectionCutter;
  private lastName?: string;
  private lineCount: number = 0;
  private characters: number = 0;
  isInterleaved: boolean = false;

  get isFull(): boolean {
    return this.lineCount >= 4 * SECTION_LINES || this.characters >= 2 * SECTION_CHARACTERS;
  }

  add(name: string, line: Line): void {
    const lines = this.waiting.get(name);
    if (lines) lines.push(line);
    else this.waiting.set(name, [line]);
    this.isInterleaved ||= lines !== undefined && name !== this.lastName;
    this.lastName = name;
    this.lineCount++;
    this.characters += line.text.length;
  }

  /** Ends every document but the last, which more rows may continue. */
  *flush(): Generator<Section> {
    for (const [name, lines] of this.waiting) {
      if (this.cutter?.name !== name) {
        yield* this.cutter?.end() ?? [];
        this.cutter = new SectionCutter(name);
      }
      for (const { text, label, number, startsEntry, cells } of lines) {
        // Predictions leave blank lines out, but their numbers show where those stood.
        const gap = Number.isInteger(number) ? (number as number) - this.cutter.nextLine : 0;
        if (gap <= LONGEST_GAP) for (let i = 0; i < gap; i++) this.cutter.add('', undefined, null);
        this.cutter.setStart(startsEntry);
        this.cutter.add(text, undefined, label);
        this.cutter.setCells(cells);
        yield* this.cutter.take();
      }
    }
    this.waiting.clear();
    if (this.cutter) this.waiting.set(this.cutter.name, []);
    this.lineCount = this.characters = 0;
  }

  *end(): Generator<Section> {
    yield* this.flush();
    yield* this.cutter?.end() ?? [];
  }
}

/** Tells a row that lacks a column from data that has no such column. */
class RequiredColumn {
  private firstLack?: { readonly row: Row; readonly number: number };
  private isFound: boolean = false;

  constructor(private readonly name: string) {}

  /** Undefined while no row has had the column. */
  of(row: Row, number: number): unknown {
    const value = field(row.fields, this.name);
    if (value === undefined) this.firstLack ??= { row, number };
    else this.isFound = true;
    if (!this.isFound || !this.firstLack) return value;
    throw new LinetagError(`row ${this.firstLack.number} lacks ${quote(this.name)}, which other rows have`, {
      ...this.firstLack.row.place,
      remedy: 'Add it, or remove the row.',
    });
  }

  end(): void {
    const row = this.firstLack?.row;
    if (row) throw noColumn(this.name, Object.keys(row.fields), row.place);
  }
}

/** Someone who trains on such a column expects it to count. */
function warnOfUnusedColumns(columns: readonly string[], used: readonly string[], source: Source): void {
  const { name: file, options, context } = source;
  const known = used.map((name) => findName(columns, name));
  const unused = columns.filter(
    (name) => !known.includes(name) && !OF_PREDICTIONS.test(name) && !OF_ENTRIES.test(name),
  );
  if (unused.length === 0 || !seeksLabels(options) || options.known?.labels || options.known?.usedColumns)
    return;
  const problem = `${quoteSome(unused)} ${unused.length > 1 ? 'are' : 'is'} not used beside the text of the lines`;
  const remedy = `To learn from ${unused.length > 1 ? 'them' : 'it'} too, add --feature-columns ${unused.join(',')}.`;
  warn(context, 'COLUMN_LOST', problem, { file, remedy });
}

/** Reads rows that each hold one line: the name of its document, its text and perhaps its label. */
export async function* readLineRows(batches: Stream<Iterable<Row>>, source: Source): Parts {
  const { options } = source;
  const { documentColumn = 'document', textColumn = 'text', labelColumn = 'label' } = options;
  const { usedColumns = [] } = options.known ?? {};
  const gatherer = new LineGatherer();
  const [documents, texts] = [new RequiredColumn(documentColumn), new RequiredColumn(textColumn)];
  let count = 0;
  const columns = new Set<string>();
  let entryColumn: string | undefined;
  let lacksLabels =
    keepsLabels(options) && options.labelColumn !== undefined && !options.known?.mayLackLabels;
  const checkUsedColumns = (): void => {
    const lacking = usedColumns.find((name) => findName([...columns], name) === undefined);
    if (lacking !== undefined && count > 0) throw noColumn(lacking, [...columns], { file: source.name });
  };
  for await (const rows of batches) {
    for (const row of rows) {
      const { fields, place } = row;
      for (const column in keepsLabels(options) || usedColumns.length > 0 ? fields : {}) {
        if (columns.has(column)) continue;
        columns.add(column);
        if (OF_ENTRIES.test(column)) entryColumn = column;
      }
      const [document, line] = [documents.of(row, ++count), texts.of(row, count)];
      if (document === undefined || line === undefined) continue;
      const name = scalarText(document);
      if (!name) {
        const remedy = `Fill in the column ${quote(documentColumn)} in every row.`;
        throw new LinetagError('the row names no document', { ...place, remedy });
      }
      const label = field(fields, labelColumn);
      lacksLabels &&= label === undefined;
      const text = lineText(line, place);
      const startsEntry = entryColumn === undefined ? undefined : entryMark(fields[entryColumn], place);
      gatherer.add(name, {
        text,
        label: source.labels.read(label, place),
        number: fields.line,
        startsEntry,
        cells: cellsIn(fields, options),
      });
    }
    if (!gatherer.isFull || Array.isArray(batches)) continue;
    if (gatherer.isInterleaved) {
      throw new LinetagError('the rows of different documents are interleaved, and too many to sort out', {
        file: source.name,
        remedy: 'Sort the rows by document.',
      });
    }
    checkUsedColumns();
    yield* gatherer.flush();
  }
  documents.end();
  texts.end();
  checkUsedColumns();
  if (lacksLabels && count > 0) throw noColumn(labelColumn, [...columns], { file: source.name });
  warnOfUnusedColumns([...columns], [documentColumn, textColumn, labelColumn], source);
  yield* gatherer.end();
}
