import { mean, sum } from '../../core/arrays.js';
import type { Passage } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { transferFrom } from '../../formats/annotations/transfer.js';
import { fromRuns, type MarkRun, withGuesses } from '../../formats/drafts/marks.js';
import { runsFit, UNFIT_MARKS } from '../../formats/drafts/schemas.js';
import { joinedSpans, passageOf, passagesOf, rowsOf, type Span } from '../../formats/drafts/spans.js';
import { Capturer } from '../../formats/records/captures.js';
import { RecordCutter } from '../../formats/records/record-cutter.js';
import type { ExtractedRecord } from '../../formats/records/record.js';
import { sectionsOf } from '../../formats/text/sections.js';
import type { Text } from '../documents/text.js';
import { guessedLabellings } from './guessed-labellings.js';
import { type Cutting, namesIn, type TextTask } from './records-task.js';

type Task = Cutting & Pick<TextTask, 'kind'>;

/** The passages that a page shows. One with a guess in it has a confidence. */
function shownPassages(text: Text, task: Task, shown: readonly MarkRun[]): Passage[] {
  const { kind, scores, terms } = task;
  const unseen = kind === 'gather' && scores ? guessedLabellings(text, scores, terms) : [];
  const [marks, guesses] = [fromRuns(task.marks), fromRuns(shown)];
  const all = withGuesses(
    marks,
    marks.map((_, row) => guesses[row] ?? unseen[row]),
    terms.roles,
  );
  const width = scores ? namesIn(scores, terms).length : 0;
  // A model shares the probability of a line that is cut among its labels.
  const chanceAt = (row: number): number =>
    sum(
      (all[row]!.parts ?? [all[row]!]).map(({ label }) =>
        label < width ? scores!.probabilities[row * width + label] : 0,
      ),
    );
  const rows = new Map<Span, number[]>();
  const spans = joinedSpans(text.lines, all, terms.roles, (span, row) =>
    (rows.get(span) ?? rows.set(span, []).get(span)!).push(row),
  );
  return spans.map((span) => {
    const [passage, own] = [passageOf(span, terms.names), rows.get(span)!];
    if (own.every((row) => marks[row])) return passage;
    return { ...passage, confidence: mean(own.map((row) => (marks[row] ? 1 : Math.min(1, chanceAt(row))))) };
  });
}

/** A document's records without their captures, cut in the sections that `extract` reads, as their ids depend on those. */
export function recordsOf(text: Text, task: Task): { records: ExtractedRecord[]; unlabelledCount: number } {
  const { name, marks, spans, guesses, scores, source, terms } = task;
  // The guesses that were read may end early.
  const rest = Math.max(0, text.rows.length - sum(guesses?.map(([length]) => length) ?? []));
  if (
    ![marks, [...(guesses ?? []), [rest] as const]].every((runs) =>
      runsFit(runs, text.lines, terms.names.length),
    )
  )
    throw new LinetagError(UNFIT_MARKS);
  const passages = guesses
    ? shownPassages(text, task, guesses)
    : passagesOf(text.lines, fromRuns(marks), spans, terms);
  const [annotated, labels] = [{ ...text, name, passages }, scores ? namesIn(scores, terms) : []];
  const [cutter, transfer] = [new RecordCutter(terms.rule, new Capturer()), transferFrom(annotated)];
  let end = 0;
  const records = sectionsOf({ ...(source ?? text), name }).flatMap(({ document, continues }) => {
    const start = end;
    end += rowsOf(document.lines).length;
    const filling = scores &&
      !guesses && {
        labels,
        probabilities: scores.probabilities.subarray(start * labels.length, end * labels.length),
        decisions: scores.decisions.subarray(start, end),
        entryStarts: scores.entryStarts?.subarray(start, end),
      };
    const section = { document: { ...document, passages: transfer(document).passages }, continues };
    return cutter.recordsOf(section, filling || undefined);
  });
  return { records, unlabelledCount: cutter.unlabelledCount };
}
