import { sum } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { shortened } from '../../core/wording.js';
import type { ReviewDocument } from '../documents/document.js';
import type { Text } from '../documents/text.js';
import type { ListedSlip, Slip } from '../protocol.js';
import type { Thread } from '../thread.js';
import { lessonOf, sharedProgress, teachingAmong, type TrainingTask } from './training-task.js';

const MOST_LISTED = 1000;
const LONGEST_EXCERPT = 80;
/** Up to this many rows, more folds are quick, and each model needs all the documents that it can get. */
const SMALL_CORPUS = 50_000;

type Found = Slip & { readonly document: ReviewDocument; readonly text: Text };

/** Looks for slips in the annotations, a fold of the documents at a time. */
export class SlipSearch {
  foldsDone: number = 0;
  private found: Found[] = [];
  private foldCount: number = 0;
  private ofFold?: Float32Array;

  constructor(
    private readonly thread: Thread<TrainingTask>,
    private readonly context: Context,
  ) {}

  /** From 0 to 1, while it runs. */
  get progress(): number | undefined {
    return this.ofFold && (this.foldsDone + this.ofFold[0]) / this.foldCount;
  }

  async run(all: readonly ReviewDocument[], names: readonly string[]): Promise<void> {
    const { threads } = this.context;
    const documents = teachingAmong(all);
    const [lessons, texts] = [
      documents.map((each) => lessonOf(each, names)),
      documents.map(({ work }) => work.text),
    ];
    const isSmall = sum(texts.map(({ rows }) => rows.length)) <= SMALL_CORPUS;
    const foldCount = (this.foldCount = Math.min(documents.length, isSmall ? 5 : 3));
    try {
      for (; this.foldsDone < foldCount; this.foldsDone++) {
        const progress = (this.ofFold = sharedProgress());
        const task: TrainingTask = {
          kind: 'slips',
          names,
          fold: this.foldsDone,
          foldCount,
          lessons,
          progress,
          threads,
        };
        const found = (await this.thread.run<Slip[][]>(task)).flatMap((slips, at) =>
          slips.map((slip) => ({ ...slip, document: documents[at], text: texts[at] })),
        );
        this.found = [...this.found, ...found].sort((a, b) => b.score - a.score);
      }
    } finally {
      this.ofFold = undefined;
    }
  }

  /** The likeliest first. One that is settled keeps its place, so that the list stands still under a person's hands. */
  list(all: readonly ReviewDocument[]): ListedSlip[] {
    const ids = new Map(all.map((document, id) => [document, id]));
    const listed: ListedSlip[] = [];
    for (let at = 0, openCount = 0; at < this.found.length && openCount < MOST_LISTED; at++) {
      const { document, text, ...slip } = this.found[at];
      if (document.work.text.digest !== text.digest) continue;
      const isSettled = document.work.marks
        .slice(slip.start, slip.end)
        .every((mark) => mark?.origin === 'person' || mark?.label !== slip.label);
      const index = text.rows[slip.start];
      const excerpt = shortened(text.lines[index].trim(), LONGEST_EXCERPT);
      listed.push({ ...slip, document: ids.get(document)!, line: index + 1, excerpt, isSettled });
      if (!isSettled) openCount++;
    }
    return listed;
  }
}
