// What a format is. `registry.ts` lists them all.
import type { ExpectedColumns } from '../columns/expected.js';
import type { Context } from '../core/context.js';
import type { Place } from '../core/errors.js';
import type { Frame } from '../core/frame.js';
import type { Chunks, Stream } from '../core/streams.js';
import type { Annotation, Unit } from './annotations/offsets.js';
import type { LabelReader } from './documents/labels.js';
import type { Seekable } from './input/spool.js';
import type { Page } from './layout/page.js';
import type { LabelledDocument, LabelledTable, Share } from './predictions.js';
import type { ReadOptions } from './read-options.js';
import type { RecordColumns } from './records/record-table.js';
import type { ExtractedRecord } from './records/record.js';
import type { Section } from './text/sections.js';

export interface Format {
  /** Completes "was read as …". */
  readonly title: string;
  /** Of the files that it reads. */
  readonly extensions?: readonly string[];
  /** Whether it always holds a table, or never holds labels. */
  readonly holds?: 'table' | 'unlabelled text';
  /** Set for a binary format: how its files start, read as Latin-1. */
  readonly signature?: RegExp;
  /** Evidence in a text that counts for more than any extension. */
  readonly isCertain?: (sample: Sample, options: ReadOptions) => boolean;
  /** Evidence that counts where the extension says nothing. */
  readonly isLikely?: (sample: Sample, options: ReadOptions) => boolean;
  /** Throws for a file of this size, if it is too large to hold. */
  readonly checkSize?: (bytes: number, file: string) => void;
  /** Whether it gives only documents, from a file's bytes alone, so that any thread or machine can read it. */
  readonly isPortable?: boolean;
  readonly read?: (content: Content, source: Source) => Parts<Part | RowStream>;
  /** Set where its documents are laid out on pages. */
  readonly pages?: PageReader;
  /** In place of `read`, for an export that is rows in another format. */
  readonly tool?: Tool;
  readonly writer?: Writer;
  readonly recordWriter?: RecordWriter;
}

export type FormatWith<Key extends keyof Format> = Format & Required<Pick<Format, Key>>;

/** The start of a text, by which its format is told. */
export interface Sample {
  readonly path: string;
  /** In lower case, with its dot. */
  readonly extension: string;
  /** The first chunk, and whether that is all there is. */
  readonly utf8: Buffer;
  readonly isComplete: boolean;
  /** The start of that chunk, and the first few of its lines that are not blank. */
  readonly text: string;
  readonly lines: readonly string[];
}

/** An input's content. It can be taken once: as `bytes` by a binary format, and otherwise as `utf8` or `text`. */
export interface Content {
  /** In bytes, or 0 where that is not known beforehand. */
  readonly size: number;
  /** The same, or for a gzipped file the least that it unpacks to, as it says itself. */
  readonly statedSize?: number;
  /** Set where the content is a regular file's, which can be read at any place. */
  readonly path?: string;
  /** Whether UTF-8's mark stands before the text. */
  readonly hasByteOrderMark?: boolean;
  bytes(): Promise<Buffer>;
  /** In place of `bytes`, for a format that need not hold them all. */
  seekable?(): Promise<Seekable>;
  /** In pieces of whole characters. */
  utf8(): Stream<Buffer>;
  text(): Stream<string>;
}

/** What a reader needs besides the content. */
export interface Source {
  /** The path as given, or a name made up for data from memory. */
  readonly name: string;
  /** The path, folder or glob, as given, by which a file was found. */
  readonly namedAs?: string;
  /** The files among the inputs that have this one's extension, itself included. */
  readonly siblings?: readonly string[];
  /** Set where those are to be held together. The first reader to check their size takes them from it. */
  readonly unmeasured?: Set<string>;
  /** Set where the file is one of those that are joined into a document. */
  readonly isPage?: boolean;
  readonly options: ReadOptions;
  readonly labels: LabelReader;
  readonly context: Context;
}

export interface TableSource extends Source {
  readonly options: ReadOptions & ExpectedColumns;
  /** The columns that a file's folders name, with their values. */
  readonly partitions: ReadonlyMap<string, string | null>;
}

/** Counts from 0, and does not include `to`. */
export type PageRange = { readonly from: number; readonly to: number };

/** Reads pages apart from their document, so that threads can share one file, and files can make one book. */
export interface PageReader {
  /** Set where `read` can be given a range. */
  readonly count?: (bytes: Buffer, file: string) => Promise<number>;
  read(content: Content, source: Source, range?: PageRange): Promise<Page[]>;
  /** Given all that `read` gave of a document, warns of missing text, and throws if there is none. */
  check(pages: readonly Page[], source: Source): void;
}

/** A section of a document, or a batch of a table's rows. `readAs` is the title of its format. */
export type Part = (Section | { readonly frame: Frame }) & { readonly readAs?: string };

export type Parts<Item = Part> = AsyncIterable<Item, void, void>;

export type Fields = Readonly<Record<string, unknown>>;

export interface Row {
  readonly fields: Fields;
  readonly place: Place;
}

/** Batches of rows, none empty, that may turn out to be a table, the lines of documents or a tool's export. */
export interface RowStream {
  readonly rows: Stream<readonly Row[]>;
  /** Finds the keys of all the table's rows, at the cost of reading them again. */
  readonly allKeys?: () => Promise<Iterable<string>>;
  /** Set where these are only some of the table's rows, and others may have keys that all of these lack. */
  readonly mayLackColumns?: boolean;
}

/** One text of an export, with what the annotator said of it. */
export interface ExportedTask {
  readonly place: Place;
  readonly text: unknown;
  /** The columns that a model may learn from, the text among them. */
  readonly cells: Fields;
  readonly spans: readonly Annotation[];
  readonly classes: readonly unknown[];
}

/** An annotation tool whose exports are rows. */
export interface Tool {
  readonly title: string;
  /** What its offsets count. */
  readonly unit: Unit;
  /** Whether these first rows are from one of its exports. */
  recognises(rows: readonly Fields[], options: ReadOptions): boolean;
  /** Whether a table with these columns is one of its exports. */
  readonly hasColumns?: (names: readonly string[]) => boolean;
  /** Where only labels are of use, this leaves out the rows that are not to be learned from. */
  tasksOf(rows: readonly Row[], source: Source): ExportedTask[];
}

/** How a format is written. One with `frames` takes whatever its `document` and `table` do not. */
export interface Writer {
  /** Of the names that ask for it. The first is given to the files in an output folder. */
  readonly extensions: readonly string[];
  /** How its files start, where that tells them from other files. */
  readonly signature?: RegExp;
  /** Whether it is for correcting in an annotation tool. */
  readonly isForTool?: boolean;
  /** A document's share of the output. It is made on the thread or machine that labelled it. */
  readonly document?: (labelled: LabelledDocument, hasPages: boolean) => Iterable<string>;
  readonly table?: (labelled: LabelledTable, textColumn?: string) => Iterable<string>;
  /** Adds what stands before, between and after those shares. */
  readonly join?: (shares: AsyncIterable<Share>, labels: readonly string[]) => Chunks;
  /** Gives texts, or else bytes. */
  readonly frames?: (frames: Stream<Frame>) => AsyncIterable<Iterable<string> | Uint8Array>;
  /** Set where a document takes several files. */
  readonly files?: (
    documents: AsyncIterable<LabelledDocument>,
    labels: readonly string[],
    target: OutputTarget,
  ) => Promise<void>;
}

export interface RecordWriter extends Required<Pick<Writer, 'extensions' | 'signature'>> {
  /** Whether it has columns to choose from. */
  readonly isTable?: boolean;
  readonly write: (records: Stream<ExtractedRecord>, columns: RecordColumns) => Chunks;
}

export type OutputFile = readonly [path: string, chunks: Chunks];

/** Where a format of several files is to write them. */
export interface OutputTarget {
  /** The file or folder that was named, and the files that are labelled. */
  readonly output: string;
  readonly inputs: readonly string[];
  /** Refuses outputs that cannot be written, or would replace an input or what may be someone's work. */
  check(outputs: readonly string[]): Promise<void>;
  /** The files of one call appear together. */
  write(...files: readonly OutputFile[]): Promise<void>;
}
