import { sum } from '../../core/arrays.js';
import type { Passage } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import { transferFrom } from '../../formats/annotations/transfer.js';
import { fromRuns, type MarkRun, withGuesses } from '../../formats/drafts/marks.js';
import { runsFit, UNFIT_MARKS } from '../../formats/drafts/schemas.js';
import { joinedSpans, passageOf, passagesOf, rowsOf, type Span } from '../../formats/drafts/spans.js';
import type { Decided } from '../../formats/predictions.js';
import { Capturer } from '../../formats/records/captures.js';
import { RecordCutter } from '../../formats/records/record-cutter.js';
import type { ExtractedRecord } from '../../formats/records/record.js';
import { sectionsOf } from '../../formats/text/sections.js';
import type { Text } from '../documents/text.js';
import { guessedLabellings } from './guessed-labellings.js';
import { type Cutting, namesIn, type TextTask } from './records-task.js';

type Task = Cutting & Pick<TextTask, 'kind'>;

/** The passages that a page shows, and scores that agree with them. One with a guess in it has a confidence. */
function asShown(
  text: Text,
  task: Task,
  shown: readonly MarkRun[],
): { passages: Passage[]; scores: Decided } {
  const { kind, scores, terms } = task;
  const unseen = kind === 'gather' && scores ? guessedLabellings(text, scores, terms) : [];
  const [marks, guesses] = [fromRuns(task.marks), fromRuns(shown)];
  const all = withGuesses(
    marks,
    marks.map((_, row) => guesses[row] ?? unseen[row]),
    terms.roles,
  );
  const [width, ofModel] = [terms.names.length, scores ? namesIn(scores, terms).length : 0];
  const probabilities = new Float64Array(all.length * width);
  all.forEach((labelling, row) => {
    const own = probabilities.subarray(row * width, (row + 1) * width);
    if (scores && !marks[row]) own.set(scores.probabilities.subarray(row * ofModel, (row + 1) * ofModel));
    // A model shares the probability of a line that is cut among its labels.
    const labels = (labelling?.parts ?? [labelling]).map((part) => part?.label ?? NO_LABEL);
    const chance = marks[row] ? 1 : sum(labels.map((label) => own[label]));
    for (const label of labels) own[label] = chance;
  });
  const guessed = new Set<Span>();
  const spans = joinedSpans(text.lines, all, terms.roles, (span, row) => marks[row] ?? guessed.add(span));
  return {
    passages: spans.map((span) => ({
      ...passageOf(span, terms.names),
      ...(guessed.has(span) && { confidence: 0 }),
    })),
    scores: { probabilities, decisions: new Int32Array(all.length).fill(NO_LABEL) },
  };
}

/** A document's records, cut in the sections that `extract` reads, as their ids depend on those. */
export function recordsOf(
  text: Text,
  task: Task,
  capturer: Capturer = new Capturer(),
): { records: ExtractedRecord[]; unlabelledCount: number } {
  const { name, marks, spans, guesses, source, terms, plainLabel } = task;
  // The guesses that were read may end early.
  const rest = Math.max(0, text.rows.length - sum(guesses?.map(([length]) => length) ?? []));
  if (
    ![marks, [...(guesses ?? []), [rest] as const]].every((runs) =>
      runsFit(runs, text.lines, terms.names.length),
    )
  )
    throw new LinetagError(UNFIT_MARKS);
  const { passages, scores } = guesses
    ? asShown(text, task, guesses)
    : { passages: passagesOf(text.lines, fromRuns(marks), spans, terms), scores: task.scores };
  const [annotated, labels] = [{ ...text, name, passages }, scores ? namesIn(scores, terms) : []];
  const [cutter, transfer] = [new RecordCutter(terms.rule, capturer), transferFrom(annotated)];
  let end = 0;
  const records = sectionsOf({ ...(source ?? text), name }).flatMap(({ document, continues }) => {
    const start = end;
    end += rowsOf(document.lines).length;
    const filling = scores && {
      labels,
      plainLabel,
      probabilities: scores.probabilities.subarray(start * labels.length, end * labels.length),
      decisions: scores.decisions.subarray(start, end),
      entryStarts: scores.entryStarts?.subarray(start, end),
    };
    const section = { document: { ...document, passages: transfer(document).passages }, continues };
    return cutter.recordsOf(section, filling);
  });
  return { records, unlabelledCount: cutter.unlabelledCount };
}
