import { basename, dirname, resolve } from 'node:path';
import type { Table } from 'apache-arrow';
import { isArrowTable } from '../../columns/arrow/tables.js';
import { groupBy } from '../../core/arrays.js';
import { note, type Reporter } from '../../core/context.js';
import type { Passage } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { asBuffer, isBytes } from '../../core/file-bytes.js';
import { isRecord } from '../../core/resolve-options.js';
import { quote } from '../../core/wording.js';
import { isDocumentRow } from '../documents/line-rows.js';
import type { Fields, Source } from '../format.js';
import type { ReadOptions } from '../read-options.js';
import { isByProduct } from './companions.js';
import { asksForPdfs, findFiles, nothingToRead } from './find-files.js';
import { extensionOf } from './gzip.js';
import { BY_PRODUCTS, describePassedOver, type PassedOver } from './passed-over.js';
import { STANDARD_INPUT } from './read-bytes.js';

/** A document given as one string. */
export interface TextInput {
  readonly text: string;
  readonly name?: string;
}

/** A document given line by line, with either a label for each line, or null, or passages. */
export interface LinesInput {
  readonly lines: readonly string[];
  readonly labels?: readonly (string | number | null)[];
  readonly passages?: readonly (Pick<Passage, 'label' | 'startLine' | 'endLine'> & Partial<Passage>)[];
  readonly name?: string;
}

/** The content of a file, such as a PDF. The `name` is what results call it, and its extension tells the format. */
export interface BytesInput {
  readonly bytes: Uint8Array | ArrayBuffer;
  readonly name?: string;
}

/** A table's row, as a plain object. A promise, a collection, a date, a function or a document is none. */
export type TableRow = (object | Readonly<Record<string, unknown>>) & {
  readonly [Name in 'then' | 'call' | 'getTime' | 'lines' | typeof Symbol.iterator]?:
    string | number | boolean | null;
};

/**
 * Paths, folders, globs and `-` for standard input; a file's bytes; documents; Arrow tables; row objects.
 * A string is never text.
 */
export type Data =
  | string
  | Uint8Array
  | ArrayBuffer
  | BytesInput
  | TextInput
  | LinesInput
  | Table
  | readonly Data[]
  | readonly TableRow[];

export type Input = Pick<Source, 'name' | 'namedAs' | 'siblings'> &
  (
    | { readonly kind: 'file' }
    | { readonly kind: 'pages'; readonly files: readonly string[] }
    | { readonly kind: 'bytes'; readonly bytes: Buffer }
    | { readonly kind: 'text'; readonly text: string }
    | { readonly kind: 'lines'; readonly fields: Fields }
    | { readonly kind: 'rows'; readonly rows: readonly Fields[] }
    | { readonly kind: 'arrow'; readonly table: Table }
  );

export type FileInput = Extract<Input, { kind: 'file' }>;

/** Picks out more files to pass over. */
export type Sift = (files: readonly FileInput[]) => PassedOver | Promise<PassedOver>;

/** Whether the user asked for this very file, and not only for the folder that it is in. */
export function isNamed({ name, namedAs = name }: FileInput): boolean {
  return namedAs === name || asksForPdfs(namedAs);
}

function hasOnly(value: Fields, content: string): boolean {
  return Object.keys(value).every((key) => key === content || key === 'name');
}

function isText(value: Fields): value is Fields & TextInput {
  return typeof value.text === 'string' && hasOnly(value, 'text');
}

function hasBytes(value: unknown): value is BytesInput {
  return isRecord(value) && isBytes(value.bytes) && hasOnly(value, 'bytes');
}

function bytesInput({ bytes, name }: BytesInput, unnamed: () => string): Input {
  return { kind: 'bytes', name: name ?? unnamed(), bytes: asBuffer(bytes) };
}

function isFields(value: unknown): value is Fields {
  if (isBytes(value) || hasBytes(value)) return false;
  return isRecord(value) && !isArrowTable(value) && !ArrayBuffer.isView(value) && !(value instanceof Promise);
}

function isRow(value: unknown): value is Fields {
  return isFields(value) && !isText(value) && !isDocumentRow(value);
}

function notData(value: unknown): LinetagError {
  const what =
    value instanceof Promise ? 'a promise' : ArrayBuffer.isView(value) ? 'a typed array' : quote(value);
  return new LinetagError(`${what} cannot be read as data`, {
    remedy:
      'Pass a path, the bytes of a file, { text }, { lines, labels }, an Arrow table, or an array of these or of row objects.',
  });
}

/** Paths stay strings. `unnamed` makes up a name for a document without one. */
function* flatten(data: unknown, unnamed: () => string, textsAreRows: boolean): Generator<string | Input> {
  if (typeof data === 'string') yield data;
  else if (isBytes(data)) yield bytesInput({ bytes: data }, unnamed);
  else if (hasBytes(data)) yield bytesInput(data, unnamed);
  else if (isArrowTable(data)) yield { kind: 'arrow', name: 'table', table: data };
  else if (Array.isArray(data)) {
    // One row makes rows of them all: a lone `{ text }` among `{ text, label }` only lacks its label.
    const hasRow = data.some((item) => isRow(item) || (textsAreRows && isFields(item) && isText(item)));
    if (!hasRow) for (const item of data) yield* flatten(item, unnamed, textsAreRows);
    else if (data.every(isFields)) yield { kind: 'rows', name: 'rows', rows: data };
    else {
      const at = data.findIndex((item) => !isFields(item));
      throw new LinetagError(`item ${at + 1} is ${quote(data[at])}, among row objects`, {
        remedy: 'Make every item of the array a row, or none.',
      });
    }
  } else if (isFields(data) && !isRow(data)) {
    const fields: Fields = data;
    const name = typeof fields.name === 'string' ? fields.name : unnamed();
    yield isText(fields) ? { kind: 'text', name, text: fields.text } : { kind: 'lines', name, fields };
  } else throw notData(data);
}

/** Puts the files of each folder together, with page 2 before page 10, under the name of the folder. */
function asBooks(inputs: readonly Input[]): Input[] {
  const naturally = new Intl.Collator('en', { numeric: true });
  const stemOf = (file: string): string => basename(file).replace(/(\.[a-z]\w*)+$/i, '');
  const folders = groupBy(inputs, (input) =>
    filesAmong([input]).length > 0 ? resolve(dirname(input.name)) : input,
  );
  return [...folders].map(([folder, [first, ...others]]) => {
    if (typeof folder !== 'string') return first;
    const files = filesAmong([first, ...others]).sort((a, b) => naturally.compare(stemOf(a), stemOf(b)));
    return { kind: 'pages', name: dirname(first.name), namedAs: first.namedAs, files };
  });
}

/**
 * What `data` stands for, in reading order and with each file once. One note names what is passed over.
 * @throws LinetagError for a path that leads nowhere.
 */
export async function findInputs(
  data: Data,
  options: ReadOptions,
  context?: Reporter,
  sift?: Sift,
): Promise<Input[]> {
  const inputs: Input[] = [];
  const seen = new Set<string>();
  const unfound: PassedOver = new Map();
  let unnamedCount = 0;
  const unnamed = (): string => (++unnamedCount === 1 ? 'text' : `text ${unnamedCount}`);
  const textsAreRows = options.format === undefined && Boolean(options.known?.takesOnlyRows);
  for (const item of flatten(data, unnamed, textsAreRows)) {
    if (typeof item !== 'string') {
      inputs.push(item);
      continue;
    }
    for (const name of await findFiles(item, options, unfound)) {
      if (!seen.has(resolve(name))) inputs.push({ kind: 'file', name, namedAs: item });
      seen.add(resolve(name));
    }
  }
  const files = inputs.filter((input) => input.kind === 'file');
  // Another path may have named what a folder left out.
  const passedOver: PassedOver = new Map([...unfound].filter(([path]) => !seen.has(resolve(path))));
  for (const { name } of files) if (isByProduct(resolve(name), seen)) passedOver.set(name, BY_PRODUCTS);
  for (const [name, reason] of (await sift?.(files)) ?? []) passedOver.set(name, reason);
  const kept = inputs.filter(({ kind, name }) => kind !== 'file' || !passedOver.has(name));
  if (kept.length === 0 && passedOver.size > 0) throw nothingToRead(files[0].namedAs, passedOver);
  if (context && passedOver.size > 0) note(context, `Passing over ${describePassedOver(passedOver)}.`);
  if (options.joinPages) return asBooks(kept);
  const siblings = groupBy(filesAmong(kept), extensionOf);
  return kept.map((input) =>
    input.kind === 'file' ? { ...input, siblings: siblings.get(extensionOf(input.name)) } : input,
  );
}

/** The files and the joined folders among some inputs. Standard input is neither. */
export function pathsAmong(inputs: readonly Input[]): string[] {
  return inputs
    .filter(({ kind, name }) => kind === 'pages' || (kind === 'file' && name !== STANDARD_INPUT))
    .map(({ name }) => name);
}

/** The files that are read for some inputs. */
export function filesAmong(inputs: readonly Input[]): string[] {
  return inputs.flatMap((input) => (input.kind === 'pages' ? input.files : pathsAmong([input])));
}
