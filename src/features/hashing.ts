// Saved models hold these hashes: a change here needs a new feature set beside the old one.
import { grown } from '../core/arrays.js';
import { lowerCaseOf } from './characters.js';

export const EMPTY_HASH = 0x811c9dc5 | 0;

/** One step of FNV-1a, with a shift so that high bits reach low ones. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x01000193);
  return product ^ (product >>> 15);
}

/** Hashes a hash into another, so that order matters. */
export function combine(first: number, second: number): number {
  return mix(Math.imul(first, 0x9e3779b1), second);
}

export function hashLowerCase(traits: Int32Array, start: number, end: number): number {
  let hash = EMPTY_HASH;
  for (let at = start; at < end; at++) hash = mix(hash, lowerCaseOf(traits[at]));
  return hash;
}

export const ABSENT = -1;

/** Numbers hashes in the order they are added. Open addressing, several times as fast as a `Map`. */
export class HashIndex {
  size: number = 0;
  hashes: Int32Array = new Int32Array(0);
  /** Pairs of a hash and its number plus one, side by side so that a look-up touches one cache line. */
  private slots: Int32Array = new Int32Array(0);

  constructor(hashes: Int32Array = new Int32Array(0)) {
    this.reserve(2 ** Math.ceil(Math.log2(hashes.length + 16)));
    for (let i = 0; i < hashes.length; i++) this.add(hashes[i]);
  }

  find(hash: number): number {
    return this.slots[this.slotFor(hash) + 1] - 1;
  }

  /** `find` without a branch to mispredict. It tries one slot, so it may miss a hash that is there. */
  guess(hash: number): number {
    const { slots } = this;
    const slot = (hash << 1) & (slots.length - 1);
    // Only a difference of zero has 32 leading zeros.
    return Math.imul(slots[slot + 1], Math.clz32(slots[slot] ^ hash) >> 5) - 1;
  }

  /** Adds a hash that is not there yet and returns its number. */
  add(hash: number): number {
    if (this.size === this.hashes.length) this.reserve(2 * this.size);
    this.hashes[this.size] = hash;
    this.place(this.size);
    return this.size++;
  }

  findOrAdd(hash: number): number {
    const number = this.find(hash);
    return number === ABSENT ? this.add(hash) : number;
  }

  private slotFor(hash: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0 && slots[slot] !== hash) slot = (slot + 2) & mask;
    return slot;
  }

  private place(number: number): void {
    const slot = this.slotFor(this.hashes[number]);
    this.slots[slot] = this.hashes[number];
    this.slots[slot + 1] = number + 1;
  }

  private reserve(capacity: number): void {
    this.hashes = grown(this.hashes, capacity);
    this.slots = new Int32Array(4 * capacity);
    for (let number = 0; number < this.size; number++) this.place(number);
  }
}
