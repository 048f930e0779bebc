// Finds likely slips in annotations: passages with which a model that did not train on their document firmly disagrees.
import { frequencies, startsOf, sum } from '../../core/arrays.js';
import { type Comparison, disputesIn } from '../../core/doubt.js';
import { findDuplicates, groupsOf } from '../../evaluation/duplicates.js';
import type { FitOptions } from '../../workflow/options/fit-options.js';
import { predict } from '../../workflow/predict.js';
import type { Slip } from '../protocol.js';
import { trainOn } from './train.js';
import { labelsIn, type Lesson, type TrainingTask } from './training-task.js';

/** A CRF is as sure of its mistakes as of slips, so it ranks them worse. Other layouts would only cost time. */
const JUDGE_OPTIONS: FitOptions = { crf: false, reflow: false };
/** Past this many lines, so few epochs are enough. */
const LARGE_CORPUS = { lines: 200_000, epochs: 4 };
/** In log-odds against the annotation: nine to one. */
const FIRM = Math.log(9);

/** The slips among one document's rows. `labelOf` gives the review's label for each of the judge's. */
export function slipsAmong(comparison: Comparison, labelOf: readonly number[]): Slip[] {
  const { truth, predicted } = comparison;
  const disputes = disputesIn(comparison, () => true).map(({ start, end, surest, odds: score }) => {
    return { start, end, label: labelOf[truth[start]], suggestion: labelOf[predicted[surest]], score };
  });
  // The same dispute again and again is more often a layout that the model does not know.
  const kindOf = ({ label, suggestion }: Slip): string => `${label} ${suggestion}`;
  const repeats = frequencies(disputes.map(kindOf));
  return disputes
    .filter(({ score }) => score >= FIRM)
    .map((slip) => ({ ...slip, score: slip.score / Math.sqrt(repeats.get(kindOf(slip))!) }));
}

/** Copies of a document stay in one fold, or a model would know their slips by heart. */
function documentsOfFold(lessons: readonly Lesson[], fold: number, foldCount: number): Set<number> {
  const texts = lessons.map(({ lines }) => lines);
  const copies = findDuplicates(texts.flat(), startsOf(texts.map(({ length }) => length)));
  return new Set(
    groupsOf(copies, texts.length).flatMap((group, at) => (at % foldCount === fold ? group : [])),
  );
}

/** Each document's slips, for those of one fold. The judge starts from nothing, as a given model may have seen them. */
export async function slipsOfFold(
  lessons: readonly Lesson[],
  { fold, foldCount, names }: Omit<Extract<TrainingTask, { kind: 'slips' }>, 'lessons'>,
  options: FitOptions,
): Promise<Slip[][]> {
  const slips: Slip[][] = lessons.map(() => []);
  const heldOut = documentsOfFold(lessons, fold, foldCount);
  const others = lessons.filter((_, at) => !heldOut.has(at));
  if (heldOut.size === 0 || labelsIn(others).length < 2) return slips;
  const isLarge = sum(others.map(({ lines }) => lines.length)) > LARGE_CORPUS.lines;
  const judge = await trainOn(others, undefined, {
    ...JUDGE_OPTIONS,
    ...(isLarge && { epochs: LARGE_CORPUS.epochs }),
    ...options,
  });
  const own = judge.labels;
  for (const at of heldOut) {
    const { lines, labels } = lessons[at];
    const predictions = await predict(judge, { lines }, { threads: 1 });
    const comparison = {
      // A label that the judge has never seen counts as none, and so is no slip.
      truth: Int32Array.from(predictions, ({ line }) => own.indexOf(labels[line - 1] ?? '')),
      predicted: Int32Array.from(predictions, ({ label }) => own.indexOf(label)),
      probabilities: Float64Array.from(
        predictions.flatMap(({ probabilities }) => own.map((label) => probabilities[label])),
      ),
    };
    slips[at] = slipsAmong(
      comparison,
      own.map((label) => names.indexOf(label)),
    );
  }
  return slips;
}
