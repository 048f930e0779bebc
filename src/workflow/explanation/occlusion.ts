// Occlusion: take something away from the features, score again, and see how far the log-odds of a label move.
import { range } from '../../core/arrays.js';
import { type Context, yieldToEventLoop } from '../../core/context.js';
import { Frame } from '../../core/frame.js';
import { firstRows, type SparseMatrix, takeRows } from '../../core/sparse-matrix.js';
import { ClassifierModel, type OpenClassifier } from '../../pipeline/classifier/classifier-model.js';
import { excerptOf } from './excerpts.js';

export interface Removal {
  /** How much to take from each of these columns of the row. */
  readonly amounts?: ReadonlyMap<number, number>;
  /** Another row, which loses all its features but keeps its place. */
  readonly emptied?: number;
}

/** A row of one document. */
export interface Subject {
  readonly features: SparseMatrix;
  readonly row: number;
  /** What the whole document gives it. */
  readonly probabilities: Float64Array;
  /** Whether a label is the one that is explained. */
  readonly isOwn: (label: number) => boolean;
}

/** How many rows on either side a sequential model is given. The first that gives the row's own log-odds is used. */
const MARGINS = [24, 96, 384];
const TOLERANCE = 0.02;
const ENTRIES_PER_BATCH = 2 ** 20;
/** A tree gives probabilities of exactly 0, whose log-odds have no end. */
const LEAST_PROBABILITY = 1e-12;

/** The other labels' probabilities are summed, since 1 less that of a sure label has no digits left. */
function logOddsOf(probabilities: Float64Array, { isOwn }: Subject): number {
  const sides = [LEAST_PROBABILITY, LEAST_PROBABILITY];
  probabilities.forEach((probability, label) => (sides[Number(isOwn(label))] += probability));
  return Math.log(sides[1] / sides[0]);
}

/** A copy of the excerpt for each removal, as a document of its own. */
function copiesOf({ features, row }: Subject, excerpt: Int32Array, removals: readonly Removal[]): Frame {
  const { length } = excerpt;
  const rows = range(0, removals.length * length).map((at) => excerpt[at % length]);
  const matrix = takeRows(features, rows);
  const { rowStarts, columns, values } = matrix;
  removals.forEach(({ amounts, emptied }, copy) => {
    const [own, other] = [row, emptied ?? NaN].map((each) => copy * length + each - excerpt[0]);
    if (emptied !== undefined) values.fill(0, rowStarts[other], rowStarts[other + 1]);
    for (let entry = rowStarts[own]; amounts && entry < rowStarts[own + 1]; entry++)
      values[entry] = Math.max(0, values[entry] - (amounts.get(columns[entry]) ?? 0));
  });
  return new Frame(rows.length, [
    ['features', { type: 'vector', matrix: withoutZeros(matrix) }],
    ['copy', { type: 'number', values: Float64Array.from(rows, (_, at) => Math.floor(at / length)) }],
  ]);
}

/** In place. A stored zero would still count as a hint that matches. */
function withoutZeros(matrix: SparseMatrix): SparseMatrix {
  const { rowCount, rowStarts, columns, values } = matrix;
  for (let row = 1, entry = 0, size = 0; row <= rowCount; rowStarts[row++] = size) {
    for (; entry < rowStarts[row]; entry++) {
      columns[size] = columns[entry];
      if ((values[size] = values[entry]) !== 0) size++;
    }
  }
  return firstRows(matrix, rowCount);
}

/** For each removal, how far the subject's log-odds fall with it. An emptied row must be within `MARGINS[0]`. */
export async function occlude(
  classifier: ClassifierModel,
  scorer: OpenClassifier,
  subject: Subject,
  removals: readonly Removal[],
  context: Context,
): Promise<number[]> {
  const { state, numClasses } = classifier;
  const columns = { ...state.columns, featuresCol: 'features', documentCol: 'copy' };
  const ofCopies = new ClassifierModel({ ...state, columns });
  const logOddsWith = async (some: readonly Removal[], excerpt: Int32Array): Promise<number[]> => {
    const { probabilities } = await ofCopies.score(copiesOf(subject, excerpt, some), context, scorer);
    await yieldToEventLoop(context);
    return some.map((_, copy) => {
      const start = (copy * excerpt.length + subject.row - excerpt[0]) * numClasses;
      return logOddsOf(probabilities.subarray(start, start + numClasses), subject);
    });
  };

  let [excerpt, whole]: [Int32Array, number] = [new Int32Array(), NaN];
  for (const margin of MARGINS) {
    excerpt = excerptOf(classifier, subject.features.rowCount, subject.row, margin);
    [whole] = await logOddsWith([{}], excerpt);
    if (Math.abs(whole - logOddsOf(subject.probabilities, subject)) < TOLERANCE) break;
  }
  const { rowStarts } = subject.features;
  const entryCount = rowStarts[excerpt[0] + excerpt.length] - rowStarts[excerpt[0]];
  const batchSize = Math.ceil(ENTRIES_PER_BATCH / (entryCount + excerpt.length));
  const falls: number[] = [];
  for (let first = 0; first < removals.length; first += batchSize)
    for (const logOdds of await logOddsWith(removals.slice(first, first + batchSize), excerpt))
      falls.push(whole - logOdds);
  return falls;
}
