import { frequencies, sum } from '../core/arrays.js';
import { NO_LABEL } from '../core/examples.js';
import { Random } from '../core/random.js';
import { countLabels } from '../labels/label-index.js';
import { ALWAYS_KEPT, holdOut, holdOutEach, type Split } from './hold-out.js';

const LONGEST_BLOCK = 256;
const SHORTEST_BLOCK = 8;
/** Blocks are not shortened once the held-out part has room for this many. */
const ENOUGH_BLOCKS = 8;
const BLOCKS_PER_FOLD = 4;
const ATTEMPTS = 8;
const PASSES = 3;
const RANDOM_STREAM = 0x5b2;

/** Neighbouring rows that are held out together or not at all. */
interface Block {
  readonly start: number;
  readonly end: number;
  /** The number of labelled rows, in all and for each class that occurs. */
  readonly size: number;
  readonly counts: readonly (readonly [label: number, count: number])[];
}

/** How much more the right size matters than the right share of the average class. */
const SIZE_WEIGHT = 4;
/** A class due fewer rows than this cannot be expected to get them. */
const FEWEST_DUE = 2;

function blockOf(labels: Int32Array, start: number, end: number): Block {
  const counts = frequencies(labels.subarray(start, end));
  counts.delete(NO_LABEL);
  return { start, end, size: sum([...counts.values()]), counts: [...counts] };
}

/** Cuts each document into equal blocks of about `length` rows, and leaves out those without a label. */
function cutIntoBlocks(documentStarts: Int32Array, labels: Int32Array, length: number): Block[] {
  const blocks: Block[] = [];
  for (let document = 0; document + 1 < documentStarts.length; document++) {
    const rowCount = documentStarts[document + 1] - documentStarts[document];
    const pieces = Math.max(1, Math.round(rowCount / length));
    const startOf = (piece: number): number =>
      documentStarts[document] + Math.round((piece * rowCount) / pieces);
    for (let piece = 0; piece < pieces; piece++)
      blocks.push(blockOf(labels, startOf(piece), startOf(piece + 1)));
  }
  return blocks.filter(({ size }) => size > 0);
}

/** A set of blocks that aims to hold `share` of all labelled rows, and of each class. */
class Selection {
  readonly blocks: Set<Block> = new Set();
  /** The squared misses of those shares, weighted, less those of an empty selection. */
  cost: number = 0;
  private size: number = 0;
  private readonly counts: number[];
  private readonly total: number;

  constructor(
    private readonly totals: readonly number[],
    private readonly share: number,
  ) {
    this.counts = totals.map(() => 0);
    this.total = sum(totals);
  }

  /** What adding the block, or dropping it if it is in, does to the cost. Infinite if it takes the last of a class. */
  costOfToggling(block: Block): number {
    const sign = this.blocks.has(block) ? -1 : 1;
    let change = SIZE_WEIGHT * this.changeInMiss(this.size, sign * block.size, this.total);
    for (const [label, count] of block.counts) {
      if (this.counts[label] + sign * count === this.totals[label]) return Infinity;
      change += this.changeInMiss(this.counts[label], sign * count, this.totals[label]) / this.totals.length;
    }
    return change;
  }

  toggle(block: Block): void {
    this.cost += this.costOfToggling(block);
    const sign = this.blocks.delete(block) ? -1 : 1;
    if (sign > 0) this.blocks.add(block);
    this.size += sign * block.size;
    for (const [label, count] of block.counts) this.counts[label] += sign * count;
  }

  /** Whether it holds something, and each class is within half of its due. */
  isFair(): boolean {
    const isNearDue = (count: number, label: number): boolean => {
      const due = this.share * this.totals[label];
      return Math.abs(count - due) <= Math.max(due / 2, FEWEST_DUE);
    };
    return this.size > 0 && this.counts.every(isNearDue);
  }

  private changeInMiss(held: number, change: number, total: number): number {
    return ((held + change) / total - this.share) ** 2 - (held / total - this.share) ** 2;
  }
}

/** Goes through the blocks in their order, taking or dropping each where that brings the selection nearer its aim. */
function improve(selection: Selection, blocks: readonly Block[]): Selection {
  for (let pass = 0; pass < PASSES; pass++) {
    for (const block of blocks) if (selection.costOfToggling(block) < 0) selection.toggle(block);
  }
  if (selection.blocks.size === 0) {
    // Every block is too large, so the least bad one has to do.
    const block = cheapest(blocks, (each) => selection.costOfToggling(each));
    if (block) selection.toggle(block);
  }
  return selection;
}

/** The first item of least cost, if any has a finite one. */
function cheapest<Item>(items: readonly Item[], costOf: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  let leastCost = Infinity;
  for (const item of items) {
    const cost = costOf(item);
    if (cost < leastCost) [best, leastCost] = [item, cost];
  }
  return best;
}

function select(blocks: Block[], labels: Int32Array, share: number, seed: number): Selection {
  const random = new Random(seed, RANDOM_STREAM);
  const totals = countLabels(labels);
  const attempts = Array.from({ length: ATTEMPTS }, () =>
    improve(new Selection(totals, share), random.shuffle(blocks)),
  );
  return attempts.reduce((best, attempt) => (attempt.cost < best.cost ? attempt : best));
}

function foldOfEachRow(folds: readonly Selection[], rowCount: number): Int32Array {
  const foldOfRow = new Int32Array(rowCount).fill(ALWAYS_KEPT);
  folds.forEach(({ blocks }, fold) => {
    for (const { start, end } of blocks) foldOfRow.fill(fold, start, end);
  });
  return foldOfRow;
}

/**
 * Holds out whole documents that have about `share` of the labelled lines, and of each class. Undefined when no
 * document can be spared.
 */
export function splitByDocument(
  documentStarts: Int32Array,
  labels: Int32Array,
  share: number,
  seed: number,
): Split | undefined {
  if (share === 0) return undefined;
  const selection = select(cutIntoBlocks(documentStarts, labels, Infinity), labels, share, seed);
  return holdOut(foldOfEachRow([selection], labels.length), 0);
}

/**
 * Like `splitByDocument`, but long documents are cut into blocks of a few hundred lines, so that a small share is
 * spread over many of them. A small corpus gets shorter blocks where it needs them for a fair share of each class.
 */
export function splitByBlocks(
  documentStarts: Int32Array,
  labels: Int32Array,
  share: number,
  seed: number,
): Split | undefined {
  if (share === 0) return undefined;
  const shortEnough = Math.max(SHORTEST_BLOCK, (labels.length * share) / ENOUGH_BLOCKS);
  for (let length = LONGEST_BLOCK; ; length /= 2) {
    const selection = select(cutIntoBlocks(documentStarts, labels, length), labels, share, seed);
    if (selection.isFair() || length <= shortEnough)
      return holdOut(foldOfEachRow([selection], labels.length), 0);
  }
}

/**
 * Folds of whole documents, alike in size and in label shares. A document that holds all of a class is always kept.
 * Undefined when there are too few documents to fill every fold.
 */
export function groupedFolds(
  documentStarts: Int32Array,
  labels: Int32Array,
  count: number,
  seed: number,
): Split[] | undefined {
  if (count < 2 || count >= documentStarts.length) return undefined;
  const random = new Random(seed, RANDOM_STREAM);
  const totals = countLabels(labels);
  const folds = Array.from({ length: count }, () => new Selection(totals, 1 / count));
  // Roughly the largest first, so that the small ones can even things out.
  const queue = cutIntoBlocks(documentStarts, labels, Infinity)
    .map((document) => ({ document, priority: document.size * (1 + random.uniform()) }))
    .sort((a, b) => b.priority - a.priority);
  for (const { document } of queue)
    cheapest(folds, (fold) => fold.costOfToggling(document))?.toggle(document);
  return holdOutEach(foldOfEachRow(folds, labels.length), count);
}

/** Like `groupedFolds`, but of blocks, for a corpus with too few documents. */
export function blockFolds(
  documentStarts: Int32Array,
  labels: Int32Array,
  count: number,
  seed: number,
): Split[] | undefined {
  const length = Math.min(LONGEST_BLOCK, Math.ceil(labels.length / count / BLOCKS_PER_FOLD));
  const starts = cutIntoBlocks(documentStarts, labels, length).map(({ start }) => start);
  return groupedFolds(Int32Array.from([...starts, labels.length]), labels, count, seed);
}
