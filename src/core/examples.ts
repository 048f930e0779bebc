import { grown, pick } from './arrays.js';
import { type SparseMatrix, takeRows } from './sparse-matrix.js';

/** The label index of a row that gives context but no loss and no score. */
export const NO_LABEL = -1;

/** Rows as a model reads them. */
export type Inputs = {
  readonly features: SparseMatrix;
  /** For lines of documents, the first row of each and then the row count. Left out for independent rows. */
  readonly documentStarts?: Int32Array;
};

/** Rows as a model learns from them. */
export type Examples = Inputs & {
  readonly labels: Int32Array;
  readonly weights: Float64Array;
  /** The rows from this one on are copies of earlier ones in other layouts. */
  readonly firstCopy?: number;
  /** Where there are entries: 1 for the first row of each. */
  readonly startsEntry?: Float64Array;
};

/** Lines in other layouts. `features` has the rows of the originals and then theirs; the rest is of the copies alone. */
export type Copies = {
  readonly features: SparseMatrix;
  readonly documentEnds: Int32Array;
  /** The first and the last original row that each draws on. */
  readonly firstSources: Int32Array;
  readonly lastSources: Int32Array;
};

/** Appends the copies, with their originals' labels and weights. One that draws on a held-out row gets no label. */
export function withCopies(examples: Examples, copies: Copies): Examples {
  const { features, documentEnds, firstSources, lastSources } = copies;
  const firstCopy = examples.labels.length;
  const labels = grown(examples.labels, features.rowCount);
  const weights = grown(examples.weights, features.rowCount);
  firstSources.forEach((first, copy) => {
    let isLabelled = true;
    for (let row = first + 1; row <= lastSources[copy]; row++) isLabelled &&= labels[row] === labels[first];
    labels[firstCopy + copy] = isLabelled ? labels[first] : NO_LABEL;
    weights[firstCopy + copy] = isLabelled ? weights[first] : 0;
  });
  const documentStarts = Int32Array.from([...boundsOf(examples), ...documentEnds]);
  const startsEntry = examples.startsEntry && grown(examples.startsEntry, features.rowCount);
  // Each entry is laid out by itself, so it starts on the first line that draws on its first row.
  if (startsEntry)
    firstSources.forEach(
      (first, copy) =>
        (startsEntry[firstCopy + copy] = lastSources[copy - 1] === first ? 0 : startsEntry[first]),
    );
  return { features, labels, weights, firstCopy, documentStarts, startsEntry };
}

/** The document bounds, where rows without any are one document. */
export function boundsOf({ features, documentStarts }: Inputs): Int32Array {
  return documentStarts ?? Int32Array.of(0, features.rowCount);
}

/** The document bounds of rising `rows`. Where rows are left out inside a document, a new one starts. */
function startsAmong(documentStarts: Int32Array, rows: ArrayLike<number>): Int32Array {
  const firstRows = new Set(documentStarts);
  const starts: number[] = [];
  for (let i = 0; i < rows.length; i++) {
    if (i === 0 || rows[i] !== rows[i - 1] + 1 || firstRows.has(rows[i])) starts.push(i);
  }
  return Int32Array.from([...starts, rows.length]);
}

export function takeInputs({ features, documentStarts }: Inputs, rows: ArrayLike<number>): Inputs {
  return {
    features: takeRows(features, rows),
    documentStarts: documentStarts && startsAmong(documentStarts, rows),
  };
}

export function takeExamples(examples: Examples, rows: ArrayLike<number>): Examples {
  const { labels, weights, startsEntry } = examples;
  return {
    ...takeInputs(examples, rows),
    labels: pick(labels, rows),
    weights: pick(weights, rows),
    ...(startsEntry && { startsEntry: pick(startsEntry, rows) }),
  };
}

/**
 * For a sequential model, the same as taking these rising rows, but with no copy of the features: the other rows
 * stay, as documents of their own that have no labels.
 */
export function labelledOnlyAt(examples: Examples, rows: Int32Array): Examples {
  const labels = new Int32Array(examples.labels.length).fill(NO_LABEL);
  const starts = new Set(boundsOf(examples));
  for (let i = 0; i < rows.length; i++) {
    labels[rows[i]] = examples.labels[rows[i]];
    if (i === 0 || rows[i - 1] + 1 < rows[i]) starts.add(rows[i]);
    if (i + 1 === rows.length || rows[i] + 1 < rows[i + 1]) starts.add(rows[i] + 1);
  }
  return { ...examples, labels, documentStarts: Int32Array.from(starts).sort() };
}
