import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { isArrayBuffer, isUint8Array } from 'node:util/types';

/** At most `length` bytes of a regular file. */
export function bytesAt(path: string, start: number, length: number): Buffer {
  const [descriptor, buffer] = [openSync(path, 'r'), Buffer.alloc(length)];
  try {
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, start));
  } finally {
    closeSync(descriptor);
  }
}

/** Text and pipes have a name too, but no size. */
export function fileSize(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    return 0;
  }
}

export function isBytes(value: unknown): value is Uint8Array | ArrayBuffer {
  return isUint8Array(value) || isArrayBuffer(value);
}

export function asBuffer(bytes: Uint8Array | ArrayBuffer): Buffer {
  return isUint8Array(bytes)
    ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    : Buffer.from(bytes);
}

/** `Buffer.concat`, without a copy of a lone part. */
export function joinedBytes(parts: readonly Buffer[]): Buffer {
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}
