// Which way of dividing suits the data: whole documents where there are documents, and else rows of each class.
import { pick, startsOf } from '../core/arrays.js';
import { type Examples, NO_LABEL } from '../core/examples.js';
import { groupedFolds, splitByDocument } from './document-splits.js';
import { ALWAYS_KEPT, holdOut, type Split } from './hold-out.js';
import { splitStratified, stratifiedFolds } from './row-splits.js';

/** Each row's class and, for the lines of documents, where each document starts. */
export type Divisible = Pick<Examples, 'labels' | 'documentStarts'>;

/** A number of folds, or the share that a single split holds out. */
export type PartSizes = { readonly folds: number } | { readonly share: number };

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
