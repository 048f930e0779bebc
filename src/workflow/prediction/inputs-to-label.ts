// Finds what is to be labelled. A document is passed over only if its content shows that nothing is lost.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Context } from '../../core/context.js';
import { isWithin } from '../../core/paths.js';
import { bratAnnotationsOf } from '../../formats/annotations/brat/pair.js';
import type { Writer } from '../../formats/format.js';
import { twinsOf } from '../../formats/input/companions.js';
import { isCopy } from '../../formats/input/copies.js';
import { searchedFolder } from '../../formats/input/find-files.js';
import {
  type Data,
  type FileInput,
  findInputs,
  type Input,
  isNamed,
} from '../../formats/input/find-inputs.js';
import { extensionOf } from '../../formats/input/gzip.js';
import { COPIES, type PassedOver } from '../../formats/input/passed-over.js';
import { headOfFile } from '../../formats/input/read-bytes.js';
import { needsDocuments, type ReadOptions } from '../../formats/read-options.js';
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
  if (isNamed(input) || !isWithin(path!, input.name)) return false;
  const liesAmongInputs = !isKeptIn(path!, input);
  const name = basename(input.name);
  const hasSource = name.endsWith(extension) && names.has(name.slice(0, -extension.length));
  return (hasSource || !liesAmongInputs) && looksLikeOutput(input.name, destination);
}

/** Whether a file was only found in a folder that lies within the one that was named. */
function isKeptIn(folder: string, input: FileInput): boolean {
  return !isNamed(input) && isWithin(folder, input.name) && !isWithin(folder, searchedFolder(input.namedAs!));
}

/** Records and pages are made from documents, and cannot be read as such. */
function holdsRecords(file: string): boolean {
  return Object.values(FORMATS).some(
    ({ recordWriter: own }) =>
      own?.extensions.includes(extensionOf(file)) && own.signature.test(startOf(file) ?? ''),
  );
}

/** What `data` stands for, without copies, what linetag has made of the other inputs, or their `checked` folder. */
export function inputsToLabel(
  data: Data,
  reading: ReadOptions,
  context: Context,
  { destination, checked }: { readonly destination?: Destination; readonly checked?: string } = {},
): Promise<Input[]> {
  const areDocuments = needsDocuments(reading);
  const mayHaveRun = destination?.path !== undefined && existsSync(destination.path);
  return findInputs(data, reading, context, async (files) => {
    const passedOver: PassedOver = new Map();
    const names = new Set(files.map(({ name }) => basename(name)));
    for (const input of files) {
      const isOwn = mayHaveRun && isWrittenTo(destination, input, names);
      // A shell's * names earlier outputs too.
      if (isOwn || (areDocuments && files.length > 1 && holdsRecords(input.name)))
        passedOver.set(input.name, OUTPUTS);
      else if (checked !== undefined && isKeptIn(checked, input)) passedOver.set(input.name, 'corrections');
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
