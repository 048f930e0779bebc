import { toFrame } from '../columns/arrow/tables.js';
import { concatFrames } from '../columns/concat.js';
import { locateByRow } from '../columns/places.js';
import { type Context, yieldToEventLoop } from '../core/context.js';
import type { Document } from '../core/document.js';
import { LinetagError } from '../core/errors.js';
import type { Frame } from '../core/frame.js';
import * as option from '../core/option.js';
import { peek, type Stream } from '../core/streams.js';
import { readExport, toolFor } from './annotations/exports.js';
import { LabelReader } from './documents/labels.js';
import { areLines, readDocumentRow } from './documents/line-rows.js';
import { warnOfWordSpans } from './documents/word-spans.js';
import type { Content, Part, Parts, RowStream, Source, Tool } from './format.js';
import { contentOf } from './input/content.js';
import { statedFormat } from './input/detect.js';
import { type Data, filesAmong, findInputs, type Input, type Sift } from './input/find-inputs.js';
import { joinPages } from './input/join-pages.js';
import { withOpened } from './input/open.js';
import { keepsLabels, readerOptions, type ReadOptions } from './read-options.js';
import { type FormatName, FORMATS, INPUT_FORMAT_NAMES } from './registry.js';
import { withPartitions } from './tables/partitions.js';
import { placedRows, readFrame, readRowTable, tableSource } from './tables/read-table.js';
import { checkTableSize } from './tables/table-size.js';
import { joinedSections, type Section } from './text/sections.js';
import { mayBeYedda } from './yedda/yedda.js';

export const readOptions = {
  format: option.choice(
    'The format of the input, instead of the one its name or content suggests.',
    INPUT_FORMAT_NAMES,
  ),
  ...readerOptions,
};

export type Dataset = ({ kind: 'documents'; documents: Document[] } | { kind: 'table'; frame: Frame }) & {
  /** The first input, and the title of the format that it was read in. */
  readonly first?: { readonly input: string; readonly readAs?: string };
};

/** A check that throws for an input with a table where the first had documents, and the other way round. */
export function sameKindCheck(): (file: string, isTable: boolean) => void {
  let first: { name: string; isTable: boolean } | undefined;
  return (file, isTable) => {
    first ??= { name: file, isTable };
    if (isTable === first.isTable) return;
    const [own, other] = isTable ? ['a table', 'documents'] : ['documents', 'a table'];
    throw new LinetagError(`this holds ${own}, but ${first.name} holds ${other}`, {
      file,
      remedy: 'Give only documents or only tables, for example with a glob such as "*.ann".',
    });
  };
}

export function sourceFor(
  { name, namedAs, siblings }: Omit<Input, 'kind'>,
  options: ReadOptions,
  context: Context,
): Source {
  return { name, namedAs, siblings, options, labels: new LabelReader(context), context };
}

/** The tools whose exports may be met. Where a format is named, nothing is guessed. */
function toolsFor({ format }: ReadOptions): Tool[] {
  const names = format === undefined ? INPUT_FORMAT_NAMES : [format as FormatName];
  return names.flatMap((name) => FORMATS[name].tool ?? []);
}

async function* readRows(stream: RowStream, source: Source): Parts {
  const { options } = source;
  const [first, all] = await peek(stream.rows);
  if (first === undefined) return;
  const tools = toolsFor(options);
  const tool = options.format === undefined ? toolFor(first, tools, options) : tools[0];
  yield* tool ? readExport(tool, all, source) : readRowTable({ ...stream, rows: all }, source);
}

function readFileFrame(stored: Frame, source: Source): Stream<Part> {
  const { options } = source;
  const frame = withPartitions(stored, tableSource(source));
  const isOpen =
    !['tabulating', 'labelling rows'].includes(options.purpose) && !areLines(frame.names, options);
  const tool = isOpen && toolsFor(options).find(({ hasColumns }) => hasColumns?.(frame.names));
  return tool ? readExport(tool, [[...placedRows(frame)]], source) : readFrame(frame, source);
}

/** Reads content in a format, and works out what any rows in it are. */
export async function* readContent(name: FormatName, content: Content, source: Source): Parts {
  const { title, read } = FORMATS[name];
  for await (const found of read!(content, source)) {
    const parts =
      'rows' in found
        ? readRows(found, source)
        : 'frame' in found
          ? readFileFrame(found.frame, source)
          : [found];
    for await (const part of parts) yield { readAs: title, ...part };
  }
}

/** The sections of an input's documents, or its table. */
export async function readInput(input: Input, source: Source): Promise<Stream<Part>> {
  const { name, options } = source;
  switch (input.kind) {
    case 'file':
    case 'bytes':
      return withOpened(input, source, ({ format, content }) => readContent(format, content, source));
    case 'pages':
      return joinPages(input.files, source, readContent);
    case 'text': {
      const guess = mayBeYedda(input.text, options) ? 'yedda' : 'text';
      return readContent(statedFormat('', Buffer.alloc(0), options) ?? guess, contentOf(input.text), source);
    }
    case 'lines':
      return readDocumentRow({ fields: input.fields, place: { file: name } }, name, source);
    case 'rows': {
      const locate = locateByRow();
      return readRows({ rows: [input.rows.map((fields, row) => ({ fields, place: locate(row) }))] }, source);
    }
    case 'arrow':
      return readFrame(await toFrame(input.table), source);
  }
}

/** Reads all of `data`. A path that leads nowhere throws before anything is read. */
export async function readData(
  data: Data,
  options: ReadOptions,
  context: Context,
  sift?: Sift,
): Promise<Dataset> {
  const inputs = await findInputs(data, options, context, sift);
  const unmeasured = new Set(filesAmong(inputs));
  const [corpus, checkKind] = [sourceFor({ name: '' }, options, context), sameKindCheck()];
  const documents: Document[] = [];
  const frames: Frame[] = [];
  let first: Dataset['first'];
  let rowCount = 0;
  for (const input of inputs) {
    const { name, namedAs, siblings } = input;
    for await (const part of await readInput(input, { ...corpus, name, namedAs, siblings, unmeasured })) {
      checkKind(name, 'frame' in part);
      first ??= { input: name, readAs: part.readAs };
      if ('frame' in part) {
        frames.push(part.frame);
        checkTableSize((rowCount += part.frame.rowCount), part.frame.columns.size, name);
      } else documents.push(part.document);
      await yieldToEventLoop(context);
    }
  }
  if (keepsLabels(options)) warnOfWordSpans(documents, context);
  return frames.length > 0
    ? { kind: 'table', frame: concatFrames(frames), first }
    : { kind: 'documents', documents, first };
}

/** The sections of an input that may not be a table. `readAs` is the title of its format. */
export async function* documentSectionsOf(
  input: Input,
  source: Source,
): AsyncGenerator<Section & { readAs?: string }> {
  for await (const part of await readInput(input, source)) {
    if ('frame' in part) {
      throw new LinetagError('this is a table, where documents are wanted', {
        file: input.name,
        remedy: 'Give text, or name the columns with --document-column and --text-column.',
      });
    }
    yield part;
  }
}

/** The same, with each document in one piece. */
export async function* wholeDocumentsOf(
  input: Input,
  source: Source,
): AsyncGenerator<{ document: Document; readAs?: string }> {
  const sections: Document[] = [];
  for await (const { document, continues, readAs } of documentSectionsOf(input, source)) {
    sections.push(document);
    if (!continues) yield { document: joinedSections(sections.splice(0)), readAs };
  }
}
