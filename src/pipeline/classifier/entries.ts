// A model learns the first lines of each entry label as a class of their own, as B in BIO tagging, which helps it to
// find the lists. Those classes come after the labels, and are folded back into them once they are scored.
import { boundsOf, type Examples } from '../../core/examples.js';
import type { Scores } from '../../models/model-kind.js';

/** The places of the labels that have entries. */
export type EntryLabels = readonly number[];

/** The name of each class that a model with these labels has. */
export function classNames(labels: readonly string[], entryLabels: EntryLabels = []): string[] {
  return [...labels, ...entryLabels.map((label) => `${labels[label]} (first line)`)];
}

/** Whether any entry follows another at once. */
export function hasNeighbouringEntries(examples: Examples): boolean {
  const [{ labels, startsEntry = [] }, firstRows] = [examples, new Set(boundsOf(examples))];
  return labels.some(
    (label, row) => startsEntry[row] === 1 && labels[row - 1] === label && !firstRows.has(row),
  );
}

export function withFirstLines<Part extends Examples>(
  examples: Part,
  labelCount: number,
  entryLabels: EntryLabels,
): Part {
  const { labels, startsEntry } = examples;
  const classOf = (label: number, row: number): number =>
    startsEntry![row] === 1 && entryLabels.includes(label) ? labelCount + entryLabels.indexOf(label) : label;
  return entryLabels.length === 0 ? examples : { ...examples, labels: labels.map(classOf) };
}

/** The scores of the labels, from those of the classes. */
export function folded(scores: Scores, labelCount: number, entryLabels: EntryLabels = []): Scores {
  if (entryLabels.length === 0) return scores;
  const classCount = labelCount + entryLabels.length;
  const fold = (values: Float64Array, join: (a: number, b: number) => number): Float64Array => {
    const result = new Float64Array((values.length / classCount) * labelCount);
    for (let from = 0, to = 0; from < values.length; from += classCount, to += labelCount) {
      for (let label = 0; label < labelCount; label++) result[to + label] = values[from + label];
      for (let at = 0; at < entryLabels.length; at++)
        result[to + entryLabels[at]] = join(result[to + entryLabels[at]], values[from + labelCount + at]);
    }
    return result;
  };
  return {
    raw: () => fold(scores.raw(), Math.max),
    probabilities: fold(scores.probabilities, (a, b) => a + b),
  };
}
