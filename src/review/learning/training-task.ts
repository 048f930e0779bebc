import type { Passage } from '../../core/document.js';
import { NO_LABEL } from '../../core/examples.js';
import type { Hint } from '../../features/hints/hint.js';
import type { SavedStage } from '../../pipeline/stage.js';
import type { ReviewDocument } from '../documents/document.js';

/** A document as `fit` takes it. Its labels have the names that they had when it was made. */
export interface Lesson {
  readonly lines: readonly string[];
  readonly labels: readonly (string | null)[];
  /** They give the same labels, and tell entries apart. */
  readonly passages?: readonly Passage[];
}

export type TrainingTask = {
  readonly threads: number;
  readonly lessons: readonly Lesson[];
  /** Shared memory, in which the thread keeps the share of the task that is done. */
  readonly progress: Float32Array;
} & (
  | {
      readonly kind: 'model' | 'calibration';
      readonly base?: SavedStage;
      readonly entryLabels?: readonly string[];
      readonly hints: readonly Hint[];
    }
  | {
      readonly kind: 'slips';
      readonly names: readonly string[];
      readonly fold: number;
      readonly foldCount: number;
    }
);

export function sharedProgress(): Float32Array {
  return new Float32Array(new SharedArrayBuffer(Float32Array.BYTES_PER_ELEMENT));
}

/** Those that the model learns from, in an order that does not depend on how they were found. */
export function teachingAmong(documents: readonly ReviewDocument[]): ReviewDocument[] {
  return documents.filter(({ teaches }) => teaches).sort((a, b) => (a.fileName < b.fileName ? -1 : 1));
}

export function lessonOf({ work: { text, marks } }: ReviewDocument, names: readonly string[]): Lesson {
  const labels = new Array<string | null>(text.lines.length).fill(null);
  text.rows.forEach((index, row) => (labels[index] = names[marks[row]?.label ?? NO_LABEL] ?? null));
  return { lines: text.lines, labels };
}

export function labelsIn(lessons: readonly Lesson[]): string[] {
  return [...new Set(lessons.flatMap(({ labels }) => [...new Set(labels)]))].filter(
    (label) => label !== null,
  );
}
