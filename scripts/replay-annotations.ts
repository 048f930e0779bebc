// Takes annotated documents through a review, with their labels in place of a person's.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { isBlank } from '../src/core/document.js';
import { NO_LABEL } from '../src/core/examples.js';
import { runsAsPassages } from '../src/core/passages.js';
import { markedText } from '../src/formats/yedda/yedda.js';
import { type Mark, toRuns } from '../src/formats/drafts/marks.js';
import type { Guesses, Overview, SavedWork } from '../src/review/protocol.js';
import type { Annotated } from './models/annotated.js';
import type { RunningReview } from './start-review.js';

export function titleOf({ name }: Annotated): string {
  return basename(name, '.ann');
}

function rowLabelsOf({ lines, labels }: Annotated): (string | null)[] {
  return labels.filter((_, index) => !isBlank(lines[index]));
}

export function writeDocuments(folder: string, documents: readonly Annotated[], hasLabels: boolean): string {
  mkdirSync(folder, { recursive: true });
  for (const document of documents) {
    const text = hasLabels
      ? [
          ...markedText({ lines: document.lines, passages: runsAsPassages(document.lines, document.labels) }),
        ].join('')
      : document.lines.join('\n');
    writeFileSync(`${folder}/${titleOf(document)}${hasLabels ? '.ann' : ''}`, text);
  }
  return folder;
}

/** Waits until the model has looked at every document, then corrects and checks the first of `pool` that is offered. */
export async function checkNext(review: RunningReview, pool: readonly Annotated[]): Promise<void> {
  const guesses: (Guesses | null)[] = [];
  for (const id of (await review.get<Overview>('overview')).documents.keys())
    guesses.push(await review.get(`documents/${id}/guesses`));
  const { documents, labels, queue } = await review.get<Overview>('overview');
  const answerTo = (id: number): Annotated | undefined =>
    pool.find((each) => titleOf(each) === documents[id].name);
  const id = queue.find(answerTo)!;
  const marks = rowLabelsOf(answerTo(id)!).map((label, row): Mark | undefined =>
    label === null
      ? undefined
      : { label: labels.indexOf(label), origin: 'person', before: guesses[id]?.labels[row] ?? NO_LABEL },
  );
  const work: SavedWork = { revision: documents[id].revision, marks: toRuns(marks), isChecked: true };
  await review.send('PUT', `documents/${id}`, work);
}
