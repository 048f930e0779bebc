// Records as the rows of a table.
import type { Stream } from '../../core/streams.js';
import { spool } from '../input/spool.js';
import { captureNames } from './captures.js';
import type { ExtractedRecord, RecordRule } from './record.js';

/** What a writer knows of records before it sees any. */
export interface RecordColumns {
  /** Those of the model. Annotations may bring more. */
  readonly labels: readonly string[];
  readonly startLabel?: string;
  readonly captures: readonly string[];
  /** The headings of the only columns that a table is to have. */
  readonly chosen?: readonly string[];
}

export type Cell = string | number | boolean | null;

export const OWN_COLUMNS = [
  'document',
  'startPage',
  'endPage',
  'startLine',
  'endLine',
  'confidence',
  'checked',
  'id',
] as const;
/** Records wait in pieces of about so many characters, and beyond so many bytes on disk. */
const [PIECE_CHARACTERS, MOST_HELD_BYTES] = [2 ** 18, 2 ** 23];

type TableRecord = Omit<ExtractedRecord, 'passages'>;
type Column = {
  readonly heading: string;
  readonly cellOf: (record: TableRecord) => Cell;
  readonly longest: number;
};

export function recordColumnsOf(
  labels: readonly string[],
  rule: RecordRule,
  chosen?: readonly string[],
): RecordColumns {
  const kept = labels.filter((label) => !rule.furnitureLabels.includes(label));
  return { labels: kept, startLabel: rule.startLabel, captures: captureNames(rule.captures), chosen };
}

/** The columns of the names that `fields` or `captures` have had so far, each with its longest text. */
class NamedColumns {
  readonly longest: Map<string, number>;

  constructor(
    private readonly part: 'fields' | 'captures',
    names: readonly string[],
  ) {
    this.longest = new Map(names.map((name) => [name, 0]));
  }

  measure(record: TableRecord): void {
    for (const [name, { length }] of Object.entries(record[this.part] ?? {}))
      this.longest.set(name, Math.max(length, this.longest.get(name) ?? 0));
  }

  /** One whose name is `taken` has `kind` after it. */
  columns(taken: readonly string[], kind: string): Column[] {
    const { part } = this;
    return Array.from(this.longest, ([name, longest]) => ({
      heading: taken.includes(name) ? `${name} (${kind})` : name,
      cellOf: (record) => (Object.hasOwn(record[part] ?? {}, name) ? record[part][name] : null),
      longest,
    }));
  }
}

/** A column, and as many more as its longest text needs. */
function withOverflow(column: Column, longestCell: number): Column[] {
  const { heading, cellOf, longest } = column;
  if (longest <= longestCell) return [column];
  // A pair of surrogates stays together, which may take one more place.
  const step = longestCell - 1;
  const cutAt = (text: string, at: number): number => at + Number(/[\udc00-\udfff]/.test(text.charAt(at)));
  return Array.from({ length: Math.ceil(longest / step) }, (_, part) => ({
    heading: part === 0 ? heading : `${heading} (${part + 1})`,
    cellOf(record) {
      const text = (cellOf(record) ?? '') as string;
      return text.slice(cutAt(text, part * step), cutAt(text, (part + 1) * step)) || null;
    },
    longest: longestCell,
  }));
}

/** The headings, and then a row for each record. Only the last record settles the headings, so the others wait for it. */
export async function* recordRows(
  records: Stream<ExtractedRecord>,
  { labels, startLabel, captures, chosen }: RecordColumns,
  longestCell: number = Infinity,
): AsyncGenerator<Cell[]> {
  const ofLabels = new NamedColumns('fields', startLabel === undefined ? labels : [startLabel, ...labels]);
  const ofCaptures = new NamedColumns('captures', captures);
  const ends = [0];
  async function* pieces(): AsyncGenerator<Buffer> {
    let piece = '';
    const finished = (): Buffer => {
      const bytes = Buffer.from(`[${piece.slice(1)}]`);
      ends.push(ends[ends.length - 1] + bytes.length);
      piece = '';
      return bytes;
    };
    for await (const record of records) {
      ofLabels.measure(record);
      ofCaptures.measure(record);
      if ((piece += `,${JSON.stringify({ ...record, passages: undefined })}`).length >= PIECE_CHARACTERS)
        yield finished();
    }
    yield finished();
  }

  const waiting = await spool(pieces(), 'the table of records', () => {}, MOST_HELD_BYTES);
  try {
    const texts = ofLabels.columns(OWN_COLUMNS, 'label');
    const all = [
      ...texts.splice(0, Number(startLabel !== undefined)),
      ...ofCaptures.columns([...OWN_COLUMNS, ...ofLabels.longest.keys()], 'capture'),
      ...OWN_COLUMNS.map((name): Column => ({
        heading: name,
        cellOf: (record) => record[name] ?? null,
        longest: 0,
      })),
      ...texts,
    ];
    const wanted = chosen?.map(
      (name) =>
        all.find(({ heading }) => heading === name) ?? { heading: name, cellOf: () => null, longest: 0 },
    );
    const columns = (wanted ?? all).flatMap((column) => withOverflow(column, longestCell));
    yield columns.map(({ heading }) => heading);
    for (let at = 1; at < ends.length; at++)
      for (const record of JSON.parse(waiting.read(ends[at - 1], ends[at]).toString()) as TableRecord[])
        yield columns.map(({ cellOf }) => cellOf(record));
  } finally {
    waiting.close();
  }
}
