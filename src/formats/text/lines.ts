import { type Context, yieldToEventLoop } from '../../core/context.js';
import { LinetagError, type Place } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import type { Stream } from '../../core/streams.js';
import { thousands } from '../../core/wording.js';

/** Whole lines, each with what followed it. */
export interface LineChunk {
  readonly lines: string[];
  readonly endings: string[];
}

/** The limit is on a line's text, so reading leaves room for markup around it. */
const LONGEST_MARKED_LINE = 2 * LIMITS.lineLength;

export function lineTooLong(place: Place): LinetagError {
  return new LinetagError(`the line is longer than ${thousands(LIMITS.lineLength)} characters`, {
    code: 'LIMIT_EXCEEDED',
    ...place,
    remedy: 'Break the text into lines.',
  });
}

/** The last line is the unfinished one, and has no ending. */
function splitText(text: string): LineChunk {
  if (text.includes('\r')) return { lines: text.split(/\r\n?|\n/), endings: text.match(/\r\n?|\n/g)! };
  const lines = text.split('\n');
  return { lines, endings: new Array<string>(lines.length - 1).fill('\n') };
}

/** Splits at LF, CRLF and CR, and nowhere else. */
export async function* splitLines(
  chunks: Stream<string>,
  { name, context }: { readonly name: string; readonly context: Context },
): AsyncGenerator<LineChunk> {
  let rest = '';
  let lineCount = 0;
  for await (const chunk of chunks) {
    const text = rest + chunk;
    // A final CR may be half of a CRLF.
    const held = text.endsWith('\r') ? '\r' : '';
    const batch = splitText(held ? text.slice(0, -1) : text);
    rest = batch.lines.pop()! + held;
    lineCount += batch.lines.length;
    yield batch;
    if (rest.length > LONGEST_MARKED_LINE) throw lineTooLong({ file: name, line: lineCount + 1 });
    await yieldToEventLoop(context);
  }
  if (rest.endsWith('\r')) yield { lines: [rest.slice(0, -1)], endings: ['\r'] };
  else if (rest !== '') yield { lines: [rest], endings: [''] };
}
