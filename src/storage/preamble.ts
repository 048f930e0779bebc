// Every model's header opens with the same fields at the same places, so a few bytes tell whether something
// is a model, of which format and how long, before the rest is read or anything is allocated for it.

import { LinetagError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { counted, thousands } from '../core/wording.js';

/**
 * The file format that this version writes, and the newest that it reads. Raise it whenever an older version would
 * misread a new file, as it does one with a field that it does not know.
 */
export const FORMAT_VERSION = 5;

/** The header's length comes before it, as a 64-bit number. */
export const HEADER_START = 8;

const SIGNATURE = '{"__metadata__":{"format":"linetag","version":"';
const SIZE_DIGITS = 10;
const CHECKSUM_DIGITS = 64;
const FIELDS = /^\d+","size":"(\d{10})","checksum":"[\da-f]{64}"$/;

/** The first fields of `__metadata__`, with zeros in place of the checksum. */
export function preambleFields(version: number, size: number): Record<string, string> {
  return {
    format: 'linetag',
    version: String(version),
    size: String(size).padStart(SIZE_DIGITS, '0'),
    checksum: '0'.repeat(CHECKSUM_DIGITS),
  };
}

/** How many bytes the functions of this file need to see. */
export const PREAMBLE_BYTES =
  HEADER_START + JSON.stringify({ __metadata__: preambleFields(FORMAT_VERSION, 0) }).length - '}}'.length;

export const CHECKSUM_END = PREAMBLE_BYTES - '"'.length;
export const CHECKSUM_START = CHECKSUM_END - CHECKSUM_DIGITS;

function textOf(head: Uint8Array): string {
  return Buffer.from(head.subarray(HEADER_START, PREAMBLE_BYTES)).toString('latin1');
}

function startsLikeModel(head: Uint8Array): boolean {
  const start = textOf(head).slice(0, SIGNATURE.length);
  // Text has no zero byte, whereas the top byte of a header's length is always one.
  return head[HEADER_START - 1] === 0 && SIGNATURE.startsWith(start);
}

export function damaged(name: string, how: string): LinetagError {
  return new LinetagError(`the model is damaged or was altered: ${how}`, {
    code: 'INVALID_MODEL',
    file: name,
    remedy: 'Restore it from a copy, transferred as binary data, or train it again.',
  });
}

function truncated(name: string, extent: string): LinetagError {
  return new LinetagError(`the model is truncated: it has ${extent}`, {
    code: 'INVALID_MODEL',
    file: name,
    remedy: 'Copy or download it again.',
  });
}

export function notAModel(name: string, what: string = 'this is'): LinetagError {
  const remedy = 'Name a model that `linetag train --save` or saveModel() wrote.';
  return new LinetagError(`${what} not a linetag model`, { code: 'INVALID_MODEL', file: name, remedy });
}

export function wouldReplace(name: string): LinetagError {
  return new LinetagError('saving would replace something that is not a linetag model', {
    code: 'WOULD_OVERWRITE',
    file: name,
    remedy: 'Save under another name, or delete it first.',
  });
}

/** Refuses to lose what starts with `head`, unless it is empty or a model, whole or not. */
export function checkReplaceable(head: Uint8Array, name: string): void {
  if (head.length > 0 && !startsLikeModel(head)) throw wouldReplace(name);
}

export function checkModelSize(size: number, name?: string): void {
  if (size <= LIMITS.modelBytes) return;
  const problem = `the model has ${counted(size, 'byte')}, over the limit of ${thousands(LIMITS.modelBytes)}`;
  const remedy = 'Train one with fewer features, units or trees.';
  throw new LinetagError(problem, { code: 'LIMIT_EXCEEDED', file: name, remedy });
}

/**
 * Checks a model's first bytes, and its size where that is known.
 * @returns The size that the model should have.
 */
export function checkPreamble(head: Uint8Array, name: string, actualSize?: number): number {
  if (head.length === 0) throw notAModel(name, 'this is empty,');
  if (!startsLikeModel(head)) throw notAModel(name);
  const fields = textOf(head).slice(SIGNATURE.length);
  const version = Number(/^\d{1,9}(?=")/.exec(fields)?.[0]);
  if (version > FORMAT_VERSION) {
    const problem = `the model has the newer format ${version}, and this linetag reads format ${FORMAT_VERSION}`;
    const remedy = 'Upgrade linetag to load it.';
    throw new LinetagError(problem, { code: 'NEWER_MODEL', file: name, remedy });
  }
  if (head.length < PREAMBLE_BYTES) throw truncated(name, `only ${counted(head.length, 'byte')}`);
  const size = Number(FIELDS.exec(fields)?.[1]);
  if (!(version >= 1 && size > PREAMBLE_BYTES)) throw damaged(name, 'its header cannot be read');
  checkModelSize(Math.max(size, actualSize ?? 0), name);
  if (actualSize === undefined || actualSize === size) return size;
  throw actualSize < size
    ? truncated(name, `${thousands(actualSize)} of its ${counted(size, 'byte')}`)
    : damaged(name, `it is longer than the ${counted(size, 'byte')} that were saved`);
}
