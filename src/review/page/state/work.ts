// A person's work on a document, and the changes that concern all of it.
import { NO_LABEL } from '../../../core/examples.js';
import {
  fromRuns,
  isSameMark,
  type Mark,
  markOf,
  type Marks,
  withoutAccepted,
} from '../../../formats/drafts/marks.js';
import { labellingOf, partsOf } from '../../../formats/drafts/parts.js';
import type { DocumentContent } from '../../protocol.js';
import type { Sheet } from './sheet.js';

/** It never changes, so an earlier one serves for undoing. */
export interface Work {
  readonly marks: Marks;
  readonly isChecked: boolean;
}

export function workIn({ marks, isChecked }: DocumentContent): Work {
  return { marks: fromRuns(marks), isChecked };
}

/** Accepts the guesses that the sheet shows. Text that has no label gets the label `rest`, if any. */
export function checkedWork(work: Work, { texts, labellings }: Sheet, rest: number): Work {
  const marks = work.marks.map((mark, row): Mark | undefined => {
    const shown = labellings[row];
    if (!shown) return rest === NO_LABEL ? undefined : markOf({ label: rest }, 'accepted', NO_LABEL);
    if (rest === NO_LABEL || mark?.origin !== 'person') return mark ?? markOf(shown, 'accepted');
    const parts = partsOf(texts[row], shown).map((part) =>
      part.label === NO_LABEL ? { ...part, label: rest } : part,
    );
    return markOf(labellingOf(texts[row], parts), mark.origin, mark.before);
  });
  return { marks, isChecked: true };
}

/** Makes the edits that led from `base` to `mine` again, on top of `theirs`. */
export function mergedWork(base: Work, mine: Work, theirs: Work): Work {
  const marks = mine.marks.map((mark, row) => {
    const isMine = !isSameMark(mark, base.marks[row]) && !(mark?.origin === 'accepted' && theirs.marks[row]);
    return isMine ? mark : theirs.marks[row];
  });
  const isChecked = mine.isChecked === base.isChecked ? theirs.isChecked : mine.isChecked;
  return { marks: isChecked ? marks : withoutAccepted(marks), isChecked };
}
