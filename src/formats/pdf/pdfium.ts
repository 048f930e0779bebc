// PDFium in WebAssembly, once for each thread that meets a PDF. It has no access to files or to the network.
import { readFileSync } from 'node:fs';
import type * as Wrapper from '@embedpdf/pdfium';
import { memoized } from '../../core/memoized.js';
import { packageFile, requireFromPackage } from '../../core/package-files.js';
import { within } from '../../core/time-limit.js';

/** PDFium's C functions, without the wrapper's conversions: every argument is a number or a pointer. */
type Calls = Record<keyof Wrapper.Methods | 'malloc' | 'free', (...values: number[]) => number>;

interface Runtime {
  readonly wasmExports: Calls & { readonly memory: WebAssembly.Memory };
  addFunction(callback: (...values: number[]) => number, signature: string): number;
}

/** Gives a stretch of a file's bytes. */
export type Fetch = (position: number, length: number) => Uint8Array;

/** Memory is never handed back, so an engine that has taken more than this is left to the collector. */
const MOST_KEPT_BYTES = 2 ** 27;
const SCRATCH_BYTES = 1024;
const SCRATCH_NUMBERS = 8;

export class Pdfium {
  readonly calls: Calls;
  /** Room for what a call returns by way of a pointer. */
  readonly scratch: number;
  /** Set once a call was cut short, which leaves the memory in an unknown state. */
  isBroken: boolean = false;
  private readonly memory: WebAssembly.Memory;
  private heap: Buffer = Buffer.alloc(0);
  private floats: Float32Array = new Float32Array();
  private doubles: Float64Array = new Float64Array();
  /** By the address of its FPDF_FILEACCESS, each open file. */
  private readonly files: Map<number, Fetch> = new Map();
  private readonly getBlock: number;
  /** An FPDF_FILEWRITE, which hands its blocks to `takeBlock`. */
  private readonly writer: number;
  private takeBlock?: (block: Buffer) => boolean;

  constructor(runtime: Runtime) {
    this.calls = runtime.wasmExports;
    this.memory = runtime.wasmExports.memory;
    this.calls.PDFiumExt_Init();
    this.scratch = this.calls.malloc(SCRATCH_BYTES);
    this.getBlock = runtime.addFunction((file, position, target, length) => {
      this.bytes.set(this.files.get(file)!(position, length), target >>> 0);
      return 1;
    }, 'iiiii');
    const writeBlock = runtime.addFunction(
      (_, block, length) => Number(this.takeBlock!(this.bytesAt(block >>> 0, length))),
      'iiii',
    );
    this.writer = this.calls.malloc(8);
    [1, writeBlock].forEach((field, at) => this.bytes.writeUInt32LE(field, this.writer + 4 * at));
  }

  get isSpent(): boolean {
    return this.isBroken || this.bytes.length > MOST_KEPT_BYTES;
  }

  /** Growing the memory empties the views of it. */
  private renewViews(): void {
    const { buffer } = this.memory;
    this.heap = Buffer.from(buffer);
    this.floats = new Float32Array(buffer, this.scratch, SCRATCH_NUMBERS);
    this.doubles = new Float64Array(buffer, this.scratch, SCRATCH_NUMBERS);
  }

  private get bytes(): Buffer {
    if (this.heap.length === 0) this.renewViews();
    return this.heap;
  }

  /** One of the C floats that the last call left in the scratch. */
  float(index: number): number {
    if (this.floats.length === 0) this.renewViews();
    return this.floats[index];
  }

  firstFloats(count: number): number[] {
    return Array.from({ length: count }, (_, index) => this.float(index));
  }

  integer(index: number): number {
    return this.bytes.readUInt32LE(this.scratch + 4 * index);
  }

  double(index: number): number {
    if (this.doubles.length === 0) this.renewViews();
    return this.doubles[index];
  }

  /** The string that `call` writes, with a zero after it, to a buffer of a size. Empty if it does not fit. */
  text(encoding: 'latin1' | 'utf16le', call: (buffer: number, size: number) => unknown): string {
    this.bytes.writeUInt16LE(0, this.scratch);
    call(this.scratch, SCRATCH_BYTES / 2);
    return this.bytes.toString(encoding, this.scratch, this.scratch + SCRATCH_BYTES / 2).split('\0', 1)[0];
  }

  /** A pointer to a constant, which lasts as long as the engine. */
  readonly cString = memoized((text: string): number => {
    const pointer = this.calls.malloc(text.length + 1);
    this.bytes.write(`${text}\0`, pointer, 'latin1');
    return pointer;
  });

  bytesAt(pointer: number, length: number): Buffer {
    return this.bytes.subarray(pointer, pointer + length);
  }

  /** An FPDF_FILEACCESS, through which the engine takes only the parts of a file that it needs. */
  openFile(length: number, fetch: Fetch): number {
    const file = this.calls.malloc(12);
    [length, this.getBlock, file].forEach((field, at) => this.bytes.writeUInt32LE(field, file + 4 * at));
    this.files.set(file, fetch);
    return file;
  }

  closeFile(file: number): void {
    this.files.delete(file);
    this.calls.free(file);
  }

  /** Writes a document anew, block by block, for as long as `take` asks for more. */
  writeCopy(document: number, take: (block: Buffer) => boolean): void {
    this.takeBlock = take;
    this.calls.FPDF_SaveAsCopy(document, this.writer, 0);
  }

  /** Runs `work` for at most so long. */
  within<Result>(seconds: number, work: () => Result): Result {
    try {
      return within(seconds, work);
    } catch (error) {
      this.isBroken = true;
      throw error;
    }
  }
}

async function start(): Promise<Pdfium> {
  const { init } = requireFromPackage(packageFile('dist', 'pdfium', 'index.cjs')) as typeof Wrapper;
  const wasmBinary = readFileSync(packageFile('dist', 'pdfium', 'pdfium.wasm')) as unknown as ArrayBuffer;
  const { pdfium } = await init({ wasmBinary, locateFile: String, print: () => {}, printErr: () => {} });
  return new Pdfium(pdfium as unknown as Runtime);
}

let current: Promise<Pdfium> | undefined;

/** This thread's engine. */
export async function loadPdfium(): Promise<Pdfium> {
  const asked = (current ??= start());
  const pdfium = await asked;
  if (!pdfium.isSpent) return pdfium;
  if (current === asked) current = undefined;
  return loadPdfium();
}

/** Lets go of the engine if it is of no more use, rather than hold its memory until the next PDF. */
export async function dropSpentPdfium(): Promise<void> {
  const asked = current;
  if ((await asked)?.isSpent && current === asked) current = undefined;
}
