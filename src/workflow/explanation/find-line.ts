import { type Context, yieldToEventLoop } from '../../core/context.js';
import { type Document, isBlank } from '../../core/document.js';
import { LinetagError, OptionError } from '../../core/errors.js';
import { counted, quote, quoteSome, suggest, thousands } from '../../core/wording.js';
import type { Data, Input } from '../../formats/input/find-inputs.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { documentSectionsOf, sourceFor } from '../../formats/read.js';
import { inputsToLabel } from '../prediction/inputs-to-label.js';

/** A document's name and length, and its section with the line if it is the first that is wanted. */
type Found = { readonly name: string; lineCount: number; section?: Document };

const MOST_NAMED = 3;

async function onlyInput(data: Data, reading: ReadOptions, context: Context): Promise<Input> {
  const inputs = await inputsToLabel(data, reading, context);
  if (inputs.length === 1) return inputs[0];
  const names = inputs.map(({ name }) => name);
  throw new OptionError(`explain takes one input, and this is ${thousands(inputs.length)}`, {
    remedy: names.length > 0 ? `Name one of them: ${quoteSome(names, MOST_NAMED)}.` : 'Name a file.',
  });
}

function onlyDocument(all: readonly Found[], wanted: string | undefined, file: string): Found {
  const matches = all.filter(({ name }) => wanted === undefined || name === wanted);
  const names = all.map(({ name }) => name);
  if (matches.length === 1) return matches[0];
  if (all.length === 0)
    throw new LinetagError('this holds no document', { code: 'NO_TEXT', file, remedy: 'Give some text.' });
  if (wanted === undefined) {
    const remedy = `Name one with --document: ${quoteSome(names, MOST_NAMED)}.`;
    throw new OptionError(`this holds ${counted(all.length, 'document')}`, { file, remedy });
  }
  if (matches.length === 0)
    throw new OptionError(`no document is called ${quote(wanted)}`, { file, remedy: suggest(wanted, names) });
  const problem = `${thousands(matches.length)} documents are called ${quote(wanted)}`;
  throw new LinetagError(problem, { file, remedy: 'Give each a name of its own.' });
}

function checkVisible({ name: file, lines, firstLine = 1 }: Document, line: number): void {
  const index = line - firstLine;
  if (!isBlank(lines[index])) return;
  const before = lines.findLastIndex((text, at) => at < index && !isBlank(text));
  const after = lines.findIndex((text, at) => at > index && !isBlank(text));
  const nearest = [before, after].filter((at) => at >= 0).map((at) => firstLine + at);
  const remedy = `Name a line with text${nearest.length > 0 ? `, such as ${nearest.join(' or ')}` : ''}.`;
  throw new OptionError('this line is blank, so it has no label', { file, line, remedy });
}

/** The document, or the section of it, that `predict` reads a line in. No other is kept in memory. */
export async function findLine(
  data: Data,
  { line, document: wanted }: { readonly line: number; readonly document?: string },
  reading: ReadOptions,
  context: Context,
): Promise<Document> {
  const input = await onlyInput(data, reading, context);
  const all: Found[] = [];
  let isKept = false;
  for await (const { document } of documentSectionsOf(input, sourceFor(input, reading, context))) {
    const { name, lines, firstLine = 1 } = document;
    if (firstLine === 1) all.push({ name, lineCount: 0 });
    const found = all.at(-1)!;
    found.lineCount += lines.length;
    if (!isKept && name === (wanted ?? name) && line <= found.lineCount)
      [found.section, isKept] = [document, true];
    await yieldToEventLoop(context);
  }
  const { name: file, lineCount, section } = onlyDocument(all, wanted, input.name);
  if (section === undefined) {
    const problem = `there is no line ${line}, as the document has ${counted(lineCount, 'line')}`;
    const remedy = 'Take the number from predict --output-format csv, which counts blank lines too.';
    throw new OptionError(problem, { file, remedy });
  }
  checkVisible(section, line);
  return section;
}
