// Finds documents that are copies of each other, or of which one is a part of the other, however they are wrapped.
// White space and hyphens are skipped. A rolling hash covers the last 32 other characters, and the hashes with six
// leading zeros are kept, so that two copies keep the same ones wherever each starts.
import { groupBy, range, startsOf } from '../core/arrays.js';
import { firstOccurrences } from '../core/first-occurrences.js';

const SPARSENESS_BITS = 6;
/** A copy may have lost its page headers or gained a few slips. */
const LEAST_SHARE = 0.8;
/** Fewer hashes are a stock phrase, not a document. */
const FEWEST_HASHES = 8;
/** Bounds the work for a phrase that every document has. */
const MOST_HOLDERS = 8;
const [SPACE, HYPHEN, NO_BREAK_SPACE, SOFT_HYPHEN] = [0x20, 0x2d, 0xa0, 0xad];
/** For each UTF-16 code, 1 unless it is skipped. */
const IS_KEPT = new Uint8Array(2 ** 16).fill(1, SPACE + 1);
for (const code of [HYPHEN, NO_BREAK_SPACE, SOFT_HYPHEN]) IS_KEPT[code] = 0;
const LINES_PER_PIECE = 256;

/** What has been read of a document. */
interface Reading {
  rolling: number;
  whole: number;
  length: number;
}

/** The codes that are not skipped. Copying them out is much quicker than `charCodeAt` and a branch for each. */
function keptCodes(text: string): Uint16Array {
  const codes = new Uint16Array(text.length);
  Buffer.from(codes.buffer).write(text, 'utf16le');
  let count = 0;
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at];
    codes[count] = code;
    count += IS_KEPT[code];
  }
  return codes.subarray(0, count);
}

function addHashes(codes: Uint16Array, reading: Reading, hashes: number[]): void {
  let { rolling, whole } = reading;
  for (let at = 0; at < codes.length; at++) {
    const spread = Math.imul(codes[at], 0x9e3779b1);
    rolling = ((rolling << 1) + (spread ^ (spread >>> 15))) | 0;
    whole = Math.imul(whole ^ (whole >>> 13) ^ codes[at], 0x85ebca6b);
    if (rolling >>> (32 - SPARSENESS_BITS) === 0 && reading.length + at >= 31) hashes.push(rolling);
  }
  Object.assign(reading, { rolling, whole, length: reading.length + codes.length });
}

interface Fingerprint {
  /** Of all the text, for documents too short to have enough `hashes`. Empty if there is no text. */
  readonly whole: string;
  /** Each only once. */
  readonly hashes: Int32Array;
}

function fingerprintOf(lines: readonly (string | null)[]): Fingerprint {
  const found: number[] = [];
  const reading = { rolling: 0, whole: 0, length: 0 };
  for (let row = 0; row < lines.length; row += LINES_PER_PIECE)
    addHashes(keptCodes(lines.slice(row, row + LINES_PER_PIECE).join('')), reading, found);
  const firsts = firstOccurrences(new Int32Array(found));
  return {
    whole: reading.length > 0 ? `${reading.length}:${reading.whole}:${reading.rolling}` : '',
    hashes: new Int32Array(found.filter((_, place) => firsts[place] === place)),
  };
}

/** Pairs of documents, the earlier first, of which one repeats nearly all of the other. */
export function findDuplicates(
  lines: readonly (string | null)[],
  documentStarts: ArrayLike<number>,
): [number, number][] {
  const prints = Array.from({ length: documentStarts.length - 1 }, (_, document) =>
    fingerprintOf(lines.slice(documentStarts[document], documentStarts[document + 1])),
  );
  const starts = startsOf(prints.map(({ hashes }) => hashes.length));
  const allHashes = new Int32Array(starts[prints.length]);
  prints.forEach(({ hashes }, document) => allHashes.set(hashes, starts[document]));
  const firsts = firstOccurrences(allHashes);
  // The documents that hold a hash, by the place of its first occurrence. Most hashes occur once and need no list.
  const isRepeated = new Uint8Array(firsts.length);
  for (let place = 0; place < firsts.length; place++)
    if (firsts[place] < place) isRepeated[firsts[place]] = 1;
  const holders = new Map<number, number[]>();
  const lastHolders = new Int32Array(firsts.length).fill(-1);

  const pairs: [number, number][] = [];
  const firstByWhole = new Map<string, number>();
  for (const [document, { whole, hashes }] of prints.entries()) {
    if (whole === '') continue;
    const twin = firstByWhole.get(whole);
    if (twin !== undefined) {
      pairs.push([twin, document]);
      continue;
    }
    firstByWhole.set(whole, document);
    if (hashes.length < FEWEST_HASHES) continue;
    const shared = new Map<number, number>();
    let stockCount = 0;
    for (let place = starts[document]; place < starts[document] + hashes.length; place++) {
      if (!isRepeated[firsts[place]]) continue;
      const earlier = holders.get(firsts[place]);
      if (earlier === undefined) {
        holders.set(firsts[place], [document]);
        continue;
      }
      for (const other of earlier) shared.set(other, (shared.get(other) ?? 0) + 1);
      if (earlier.length < MOST_HOLDERS) earlier.push(document);
      else stockCount++;
      lastHolders[firsts[place]] = document;
    }
    const countAll = (other: number): number =>
      firsts
        .subarray(starts[other], starts[other + 1])
        .reduce((count, first) => count + Number(lastHolders[first] === document), 0);
    for (const [other, count] of shared) {
      const least = LEAST_SHARE * Math.min(hashes.length, prints[other].hashes.length);
      // The lists of stock phrases are cut short, so those are counted only where they could tip the balance.
      if (count >= least || (count + stockCount >= least && countAll(other) >= least))
        pairs.push([other, document]);
    }
  }
  return pairs;
}

/** All of `count` documents, in groups of those that the pairs connect. Groups are in the order of their first. */
export function groupsOf(pairs: readonly (readonly [number, number])[], count: number): number[][] {
  const parents = range(0, count);
  const rootOf = (document: number): number => {
    while (parents[document] !== document) document = parents[document] = parents[parents[document]];
    return document;
  };
  for (const [a, b] of pairs) parents[rootOf(b)] = rootOf(a);
  return [...groupBy(parents.keys(), rootOf).values()];
}
