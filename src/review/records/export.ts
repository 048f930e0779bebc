// The records of all documents as one file.
import { pickItems } from '../../core/arrays.js';
import { NO_LABEL } from '../../core/examples.js';
import { counted, quote, quoteSome } from '../../core/wording.js';
import { type Mark, toRuns } from '../../formats/drafts/marks.js';
import { recordColumnsOf } from '../../formats/records/record-table.js';
import type { Collection } from '../documents/collection.js';
import type { ReviewDocument } from '../documents/document.js';
import type { Learner } from '../learning/learner.js';
import type { ExportReport, ExportRequest } from '../protocol.js';
import { RecordsThread } from './records-thread.js';

export interface Exported extends ExportReport {
  readonly bytes: Uint8Array;
}

type Gathered = { readonly recordCount: number; readonly unlabelledCount: number };

function hasGap(mark: Mark | undefined): boolean {
  return mark === undefined || (mark.parts?.some(({ label }) => label === NO_LABEL) ?? false);
}

/** In the order of the inputs, as `extract` gives them. */
export async function exportRecords(
  { documents, labels, inputOrder, problems }: Collection,
  learner: Learner,
  { format, read }: ExportRequest,
  signal: AbortSignal | undefined,
): Promise<Exported> {
  const { terms } = labels;
  const { names, rule, roles } = terms;
  /** The documents of which each thing is to be said. */
  const remarks = new Map<string, string[]>();
  const thread = new RecordsThread(signal);

  async function gather(document: ReviewDocument): Promise<number> {
    const { work, name, input, summary } = document;
    const { text, marks, spans, isChecked } = work;
    const remark = (what: string): unknown =>
      (remarks.get(what) ?? remarks.set(what, []).get(what)!).push(summary.name);
    const source = isChecked && input?.text.digest !== text.digest ? input?.text : undefined;
    const guessing = isChecked
      ? (source || marks.some(hasGap)) && learner.guessAsGiven(source ?? text)
      : marks.includes(undefined) && learner.guess(document);
    const guessed = (await guessing) || undefined;
    const scores = guessed?.scores;
    const guesses = isChecked ? undefined : (read[`${documents.indexOf(document)} ${text.digest}`] ?? []);
    const task = {
      kind: 'gather',
      name,
      terms,
      marks: toRuns(marks),
      spans,
      guesses,
      scores,
      source,
      plainLabel: learner.plainLabel,
    } as const;
    const { recordCount, unlabelledCount } = await thread.runOn<Gathered>(text, task);

    if (!input) remark('These are in the output folder but not among the inputs, and come last');
    if (recordCount === 0)
      remark(
        `These gave no record, since no line has ${rule.startLabel ? `the label ${quote(rule.startLabel)}` : 'a label'}`,
      );
    else if (unlabelledCount > 0) remark('These have text without a label, which is in no record');
    if (isChecked && scores && marks.some(hasGap))
      remark('These are checked but have text without a label, which --model has labelled, as in extract');
    const isGuessedEntry = (label: number, row: number): boolean =>
      !marks[row] && roles.entries.includes(label) && Number.isNaN(scores?.entryStarts?.[row] ?? NaN);
    if (scores?.decisions.some(isGuessedEntry))
      remark('The model has not learned where entries start, so in these it takes a whole list for one');
    return recordCount;
  }

  try {
    let recordCount = 0;
    for (const document of new Set([...inputOrder, ...documents])) recordCount += await gather(document);
    const columns = recordColumnsOf(pickItems(names, [...new Set(learner.given?.labelOf)]), rule);
    const file = await thread.run<Pick<Exported, 'name' | 'bytes'>>({ kind: 'write', format, columns });
    const checkedCount = documents.filter(({ work }) => work.isChecked).length;
    return {
      ...file,
      summary: `Exported ${counted(recordCount, 'record')} of ${counted(documents.length, 'document')} (${checkedCount} checked) as ${file.name}.`,
      remarks: [...Array.from(remarks, ([what, which]) => `${what}: ${quoteSome(which)}.`), ...problems],
    };
  } finally {
    thread.close();
  }
}
