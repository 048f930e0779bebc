// Finds likely slips in annotations: passages with which a model that did not train on their document firmly disagrees.
import { argmax, frequencies, startsOf, sum } from '../../core/arrays.js';
import { findDuplicates, groupsOf } from '../../evaluation/duplicates.js';
import type { FitOptions } from '../../workflow/options/fit-options.js';
import { predict } from '../../workflow/predict.js';
import type { Slip } from '../protocol.js';
import { trainOn } from './train.js';
import { labelsIn, type Lesson } from './training-task.js';

/** A CRF is as sure of its mistakes as of slips, so it ranks them worse. Other layouts would only cost time. */
const JUDGE_OPTIONS: FitOptions = { crf: false, reflow: false };
/** Past this many lines, so few epochs are enough. */
const LARGE_CORPUS = { lines: 200_000, epochs: 4 };
/** In log-odds against the annotation: nine to one. */
const FIRM = Math.log(9);
const LEAST_PROBABILITY = 1e-12;

/** A row's label, if it has one, and what the model gives each label that it knows. */
export interface Verdict {
  readonly label: string | null;
  readonly probabilities: Readonly<Record<string, number>>;
}

function oddsAgainst({ label, probabilities }: Verdict): number {
  // A label that the model has never seen is no slip for that.
  if (label === null || !Object.hasOwn(probabilities, label)) return 0;
  return Math.log(
    Math.max(...Object.values(probabilities)) / Math.max(probabilities[label], LEAST_PROBABILITY),
  );
}

function likeliestOf(verdicts: readonly Verdict[]): number {
  const labels = Object.keys(verdicts[0].probabilities).filter((label) => label !== verdicts[0].label);
  return Number(
    labels[argmax(labels.map((label) => sum(verdicts.map(({ probabilities }) => probabilities[label]))))],
  );
}

/** The slips among one document's rows. */
export function slipsAmong(verdicts: readonly Verdict[]): Slip[] {
  const odds = verdicts.map(oddsAgainst);
  const disputes: Slip[] = [];
  for (let start = 0, end = 1; start < verdicts.length; start = end++) {
    if (odds[start] === 0) continue;
    while (odds[end] > 0 && verdicts[end].label === verdicts[start].label) end++;
    const [label, suggestion] = [Number(verdicts[start].label), likeliestOf(verdicts.slice(start, end))];
    disputes.push({ start, end, label, suggestion, score: sum(odds.slice(start, end)) / (end - start) });
  }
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
  { fold, foldCount }: { readonly fold: number; readonly foldCount: number },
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
  for (const at of heldOut) {
    const { lines, labels } = lessons[at];
    const predictions = await predict(judge, { lines }, { threads: 1 });
    slips[at] = slipsAmong(
      predictions.map(({ line, probabilities }) => ({ label: labels[line - 1], probabilities })),
    );
  }
  return slips;
}
