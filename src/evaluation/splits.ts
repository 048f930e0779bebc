// Which way of dividing suits the data: whole documents where there are documents, and else rows of each class.
import { pick, range, startsOf, sum } from '../core/arrays.js';
import { OptionError } from '../core/errors.js';
import { type Examples, NO_LABEL } from '../core/examples.js';
import { Random } from '../core/random.js';
import { quote } from '../core/wording.js';
import { rowsByClass } from '../labels/label-index.js';
import { groupedFolds, splitByDocument } from './document-splits.js';
import { ALWAYS_KEPT, holdOut, holdOutEach, type Split } from './hold-out.js';

/** Each row's class and, for the lines of documents, where each document starts. */
export type Divisible = Pick<Examples, 'labels' | 'documentStarts'>;

/** A number of folds, or the share that a single split holds out. */
export type PartSizes = { readonly folds: number } | { readonly share: number };

/** With fewer labelled rows, training needs them all and a score would say nothing. */
const FEWEST_ROWS = 10;
const RANDOM_STREAM = 0x5b1;

function shuffledClasses(labels: Int32Array, seed: number): Int32Array[] {
  const random = new Random(seed, RANDOM_STREAM);
  return random.shuffle(rowsByClass(labels).map((rows) => random.shuffle(rows)));
}

/** Each class's share, rounded so that the total is right, and never all of a class. */
function heldOutSizes(sizes: readonly number[], share: number): number[] {
  const held = sizes.map((size) => Math.floor(size * share));
  const remainder = (label: number): number => sizes[label] * share - held[label];
  const roundedUp = [...sizes.keys()]
    .filter((label) => held[label] + 1 < sizes[label])
    .sort((a, b) => remainder(b) - remainder(a))
    .slice(0, Math.round(sum(sizes) * share) - sum(held));
  for (const label of roundedUp) held[label]++;
  return held;
}

/** Holds out `share` (below 1) of each class. Rows without a label are kept. Undefined for too few rows. */
export function splitStratified(labels: Int32Array, share: number, seed: number): Split | undefined {
  const classes = shuffledClasses(labels, seed);
  const sizes = classes.map((rows) => rows.length);
  if (sum(sizes) < FEWEST_ROWS) return undefined;
  const foldOfRow = new Int32Array(labels.length).fill(ALWAYS_KEPT);
  heldOutSizes(sizes, share).forEach((size, label) => {
    for (const row of classes[label].subarray(0, size)) foldOfRow[row] = 0;
  });
  return holdOut(foldOfRow, 0);
}

/**
 * Deals each class out over `count` folds. Rows without a label, and the only row of a class, are always kept.
 * Undefined when there are too few rows to fill every fold.
 */
export function stratifiedFolds(labels: Int32Array, count: number, seed: number): Split[] | undefined {
  if (count < 2 || count > labels.length) return undefined;
  const foldOfRow = new Int32Array(labels.length).fill(ALWAYS_KEPT);
  let dealt = 0;
  for (const rows of shuffledClasses(labels, seed)) {
    if (rows.length > 1) for (const row of rows) foldOfRow[row] = dealt++ % count;
  }
  return holdOutEach(foldOfRow, count);
}

/** Divides rows at random into rising parts whose sizes are in proportion to `weights`, to the nearest row. */
export function randomParts(rowCount: number, weights: readonly number[], seed: number): Int32Array[] {
  const total = sum(weights);
  if (!weights.every((weight) => Number.isFinite(weight) && weight >= 0) || total === 0) {
    throw new OptionError(`the weights of the split are ${quote(weights)}`, {
      remedy: 'They must be numbers that are not negative and not all 0, such as [0.75, 0.25].',
    });
  }
  const rows = new Random(seed, RANDOM_STREAM).shuffle(range(0, rowCount));
  const startOf = (part: number): number => Math.round((rowCount * sum(weights.slice(0, part))) / total);
  return weights.map((_, part) => rows.slice(startOf(part), startOf(part + 1)).sort());
}

/** One split for each part. Undefined where there is too little data to fill them all. */
export function splitsOf(
  { labels, documentStarts }: Divisible,
  parts: PartSizes,
  seed: number,
): Split[] | undefined {
  if ('folds' in parts) {
    return documentStarts
      ? groupedFolds(documentStarts, labels, parts.folds, seed)
      : stratifiedFolds(labels, parts.folds, seed);
  }
  const split = documentStarts
    ? splitByDocument(documentStarts, labels, parts.share, seed)
    : splitStratified(labels, parts.share, seed);
  return split && [split];
}

/** `splitsOf` for a table in which each row goes where its original does. */
export function splitsWithCopies(
  labels: Int32Array,
  originals: Int32Array,
  parts: PartSizes,
  seed: number,
): Split[] | undefined {
  const ofOriginals = labels.map((label, row) => (originals[row] === row ? label : NO_LABEL));
  const splits = splitsOf({ labels: ofOriginals }, parts, seed)?.map(({ heldOut }) => {
    const folds = new Int32Array(labels.length).fill(ALWAYS_KEPT);
    for (const row of heldOut) folds[row] = 0;
    // Copies may differ in their labels, and training must not lose a class that only they have.
    const keptClasses = new Set(labels.filter((_, row) => folds[originals[row]] === ALWAYS_KEPT)).add(
      NO_LABEL,
    );
    labels.forEach((label, row) => {
      if (!keptClasses.has(label)) folds[originals[row]] = ALWAYS_KEPT;
    });
    return holdOut(pick(folds, originals), 0);
  });
  return splits?.every((split) => split !== undefined) ? splits : undefined;
}

/** Has `divide` take each group of rows as one document, wherever they lie. */
export function splitGroups(
  groups: readonly number[][],
  labels: Int32Array,
  divide: (data: Divisible) => Split[] | undefined,
): Split[] | undefined {
  const order = Int32Array.from(groups.flat());
  const documentStarts = startsOf(groups.map(({ length }) => length));
  return divide({ labels: pick(labels, order), documentStarts })?.map(({ kept, heldOut }) => ({
    kept: pick(order, kept).sort(),
    heldOut: pick(order, heldOut).sort(),
  }));
}
