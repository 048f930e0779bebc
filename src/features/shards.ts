// A large corpus is read in shards of whole documents, each on a thread with a vocabulary of its own.
import { Pool } from '../compute/threads/pool.js';
import { sum } from '../core/arrays.js';
import type { Context } from '../core/context.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { characterCount, type LineReader, type Texts } from './reading.js';
import { type Learned, type Room, Tally } from './tally.js';

export type ShardTask = { readonly texts: Texts; readonly room: Room };
export type Shard = Learned & { readonly matrix: SparseMatrix; readonly counts: Int32Array | Float64Array };

export interface ShardedCorpus {
  readonly texts: Texts;
  readonly rowCount: number;
  readonly shards: readonly Shard[];
  /** Space for all the shards' entries. They may lie in it already, in order. */
  readonly room: Room;
}

export async function readShard(
  reader: LineReader,
  { texts, room }: ShardTask,
  context: Context,
): Promise<Shard> {
  const tally = new Tally(room);
  for (const lines of texts) await reader.read(tally, lines, context);
  const matrix = tally.matrix();
  return { ...tally.learned(), matrix, counts: reader.count(matrix) };
}

/** Runs of documents of about equal length. The first is for the calling thread, and may be empty. */
function divide(texts: Texts, threads: number, { charactersPerThread }: LineReader): Texts[] {
  const sizes = texts.map((lines) => characterCount([lines]));
  const total = sum(sizes);
  const count = Math.max(1, Math.min(threads, Math.floor(total / charactersPerThread)));
  const shards = Array.from({ length: count }, (): (readonly string[])[] => []);
  let before = 0;
  texts.forEach((lines, document) => {
    const share = (before + sizes[document] / 2) / (total + 1);
    shards[Math.floor(count * share)].push(lines);
    before += sizes[document];
  });
  return shards.filter((shard, place) => place === 0 || shard.length > 0);
}

function roomFor(entryCount: number, Memory: ArrayBufferConstructor | SharedArrayBufferConstructor): Room {
  return {
    columns: new Int32Array(new Memory(4 * entryCount)),
    values: new Float32Array(new Memory(4 * entryCount)),
  };
}

export async function readShards(reader: LineReader, texts: Texts, context: Context): Promise<ShardedCorpus> {
  const parts = divide(texts, context.threads, reader);
  const sizes = parts.map((part) => Math.ceil(reader.entriesPerCharacter * characterCount(part)));
  const room = roomFor(sum(sizes), parts.length > 1 ? SharedArrayBuffer : ArrayBuffer);
  const [own, ...others] = parts.map((part, place): ShardTask => {
    const [start, end] = [sum(sizes.slice(0, place)), sum(sizes.slice(0, place + 1))];
    return {
      texts: part,
      room: { columns: room.columns.subarray(start, end), values: room.values.subarray(start, end) },
    };
  });

  const pool = new Pool<string, ShardTask, Shard>('shards', reader.name, others.length, context.signal);
  try {
    const elsewhere = others.map((task) => pool.run(task));
    const shards = await Promise.all([readShard(reader, own, context), ...elsewhere]);
    const entryCounts = shards.map(({ matrix }) => matrix.columns.length);
    const fits = entryCounts.every((count, place) => count <= sizes[place]);
    const rowCount = sum(shards.map(({ matrix }) => matrix.rowCount));
    return { texts, rowCount, shards, room: fits ? room : roomFor(sum(entryCounts), ArrayBuffer) };
  } finally {
    pool.close();
  }
}
