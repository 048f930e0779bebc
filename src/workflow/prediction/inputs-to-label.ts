// Finds what is to be labelled. A document is passed over only if its content shows that nothing is lost.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { Context } from '../../core/context.js';
import { isInputError } from '../../core/errors.js';
import { fileSize } from '../../core/file-bytes.js';
import { isWithin } from '../../core/paths.js';
import { isRepeatedIn } from '../../evaluation/duplicates.js';
import { bratAnnotationsOf } from '../../formats/annotations/brat/pair.js';
import type { Source, Writer } from '../../formats/format.js';
import { twinsOf } from '../../formats/input/companions.js';
import { searchedFolder } from '../../formats/input/find-files.js';
import {
  type Data,
  type FileInput,
  findInputs,
  type Input,
  isNamed,
} from '../../formats/input/find-inputs.js';
import { extensionOf } from '../../formats/input/gzip.js';
import { withOpened } from '../../formats/input/open.js';
import { COPIES, type PassedOver } from '../../formats/input/passed-over.js';
import { headOfFile } from '../../formats/input/read-bytes.js';
import { readPageShard } from '../../formats/input/shards.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { readInput, sourceFor } from '../../formats/read.js';
import { RECORD_WRITERS } from '../../formats/records/writers.js';
import { FORMATS } from '../../formats/registry.js';
import { isEarlierOutput } from '../../formats/write.js';
import { hasMarkup } from '../../formats/yedda/marks.js';

interface Destination extends Pick<Writer, 'signature'> {
  /** The file or folder that a run writes to, unless that is standard output. */
  readonly path?: string;
  /** What is added to an input's name in that folder. */
  readonly extension: string;
}

const OUTPUTS = 'outputs of linetag';
/** Reading all of each PDF would take much longer than labelling the text beside it. */
const SAMPLED_PAGES = 4;

function startOf(file: string): string | undefined {
  try {
    return headOfFile(file).toString();
  } catch {
    // A file that cannot be read fails later, by name.
    return undefined;
  }
}

function looksLikeOutput(file: string, { extension, signature }: Destination): boolean {
  const start = startOf(file);
  if (!start) return start === '';
  if (signature?.test(start) || isEarlierOutput(start)) return true;
  return (
    !signature && (file.endsWith(extension) || hasMarkup(start) || bratAnnotationsOf(file) !== undefined)
  );
}

/** Whether an earlier run with the same destination wrote this file. `names` are those of all that were found. */
function isWrittenTo(destination: Destination, input: FileInput, names: ReadonlySet<string>): boolean {
  const { path, extension } = destination;
  if (path === undefined || isNamed(input) || !isWithin(path, input.name)) return false;
  const name = basename(input.name);
  const liesAmongInputs = isWithin(path, searchedFolder(input.namedAs!));
  const hasSource = name.endsWith(extension) && names.has(name.slice(0, -extension.length));
  return (hasSource || !liesAmongInputs) && looksLikeOutput(input.name, destination);
}

/** Records and pages are made from documents, and cannot be read as such. */
function holdsRecords(file: string): boolean {
  return Object.values(RECORD_WRITERS).some(
    ({ extensions, signature }) =>
      extensions.some((each) => each === extensionOf(file)) && signature.test(startOf(file) ?? ''),
  );
}

async function* linesOf(source: Source): AsyncGenerator<readonly string[]> {
  for await (const part of await readInput({ kind: 'file', name: source.name }, source))
    if ('document' in part) yield part.document.lines;
}

async function digestOf(source: Source): Promise<string> {
  const hash = createHash('sha256');
  for await (const lines of linesOf(source)) hash.update(lines.join('\n'));
  return hash.digest('hex');
}

/** The lines of a few pages from all through a PDF, the first and the last among them. */
function sampledLines(source: Source): AsyncIterable<readonly string[]> {
  const { name, options, context } = source;
  return withOpened({ kind: 'file', name }, source, async function* ({ content }) {
    const bytes = await content.bytes();
    const last = (await FORMATS.pdf.pages!.count!(bytes, name)) - 1;
    const places = Array.from({ length: SAMPLED_PAGES }, (_, at) => (at * last) / (SAMPLED_PAGES - 1));
    for (const from of new Set(places.map(Math.round))) {
      const shard = { format: 'pdf', bytes, range: { from, to: from + 1 } } as const;
      for (const { lines } of await readPageShard(shard, name, options, context)) yield lines;
    }
  });
}

async function joined(parts: AsyncIterable<readonly string[]>): Promise<string[]> {
  const all: (readonly string[])[] = [];
  for await (const lines of parts) all.push(lines);
  return all.flat();
}

/** Whether `twin` has all the text of `file`. Of a scan without any, it has all that there is to read. */
async function isCopy(file: string, twin: string, reading: ReadOptions, context: Context): Promise<boolean> {
  // A pipe could not be read again.
  if (fileSize(file) === 0 || fileSize(twin) === 0) return false;
  const [own, other] = [file, twin].map((name) =>
    sourceFor({ name }, { ...reading, annotated: false }, { ...context, report: () => {} }),
  );
  try {
    if (extensionOf(file) !== '.pdf' || extensionOf(twin) === '.pdf')
      return (await digestOf(own)) === (await digestOf(other));
    return isRepeatedIn(await joined(sampledLines(own)), await joined(linesOf(other)));
  } catch (error) {
    if (isInputError(error)) return false;
    throw error;
  }
}

/** What `data` stands for, without copies and without what linetag has made of the other inputs. */
export function inputsToLabel(
  data: Data,
  reading: ReadOptions,
  context: Context,
  destination?: Destination,
): Promise<Input[]> {
  const areDocuments = reading.expects === 'documents';
  return findInputs(data, reading, context, async (files) => {
    const passedOver: PassedOver = new Map();
    const names = new Set(files.map(({ name }) => basename(name)));
    for (const input of files) {
      const isOwn = destination && isWrittenTo(destination, input, names);
      // A shell's * names earlier outputs too.
      if (isOwn || (areDocuments && files.length > 1 && holdsRecords(input.name)))
        passedOver.set(input.name, OUTPUTS);
    }
    if (!areDocuments) return passedOver;
    const all = new Set(files.map(({ name }) => name).filter((name) => !passedOver.has(name)));
    for (const input of files.filter((each) => all.has(each.name) && !isNamed(each)))
      for (const twin of twinsOf(input.name, all, reading))
        if (!passedOver.has(input.name) && (await isCopy(input.name, twin, reading, context)))
          passedOver.set(input.name, COPIES);
    return passedOver;
  });
}
