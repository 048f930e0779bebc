import { readFileSync } from 'node:fs';
import { rowsOf } from '../../../src/columns/rows.js';
import { createContext } from '../../../src/core/context.js';
import { withOpened } from '../../../src/formats/input/open.js';
import { sourceFor } from '../../../src/formats/read.js';
import { FORMATS } from '../../../src/formats/registry.js';
import { writeFrame } from '../../../src/formats/write.js';

export function fixture(name) {
  return readFileSync(new URL(`../../fixtures/tables/${name}`, import.meta.url));
}

/** The frames that a format's own reader gives. `content` stands in for that of the bytes. */
export async function* framesIn(bytes, file, options, context = createContext(), content = undefined) {
  const input = { kind: 'bytes', name: file, bytes };
  const source = sourceFor(input, { purpose: 'labelling rows', known: options, ...options }, context);
  const read = (opened) => FORMATS[opened.format].read(content ?? opened.content, source);
  for await (const { frame } of withOpened(input, source, read)) yield frame;
}

export async function readTable(bytes, file, options, context) {
  for await (const frame of framesIn(bytes, file, { ...options, inBatches: false }, context)) return frame;
}

/** Reads text or bytes as the file of that name, and collects what is reported. */
export async function read(content, options = {}, file = 'data.csv') {
  const bytes = Buffer.from(content);
  const messages = [];
  const context = createContext({ report: (event) => messages.push(event.message) });
  const frame = await readTable(bytes, file, options, context);
  return {
    frame,
    messages,
    values: (name) => Array.from(frame.column(name).values),
    get rows() {
      return [...rowsOf(frame)];
    },
  };
}

export async function write(format, frame) {
  const pieces = [];
  for await (const piece of writeFrame(frame, format)) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces);
}

export const readAwkward = (name, options = {}) => read(fixture(`awkward/${name}`), options, name);
