// `extract` takes a draft's marks and guesses the rest anew, and there a span never runs on from a mark to a guess.
import { NO_LABEL } from '../../../core/examples.js';
import { markOf, type Marks, withGuesses } from '../../../formats/drafts/marks.js';
import { labellingOf, partsOf } from '../../../formats/drafts/parts.js';
import { type JoinedSpan, joinedSpans, type Labellings, type Roles } from '../../../formats/drafts/spans.js';

/** Holds the guesses that a person's edits depend on: the rest of their entry or enclosing span, and a cut beside them. */
export function withHeldGuesses(
  texts: readonly string[],
  marks: Marks,
  guesses: Labellings,
  roles: Roles,
): Marks {
  const shown = [...withGuesses(marks, guesses, roles)];
  const isSet = (row: number): boolean => marks[row]?.origin === 'person';
  const isLoose = (row: number): boolean => (marks[row]?.origin ?? 'held') === 'held';
  const isHeld = new Uint8Array(marks.length);

  shown.forEach((labelling, row) => {
    if (!isLoose(row) || (labelling?.parts?.length ?? 0) < 2) return;
    const parts = partsOf(texts[row], labelling);
    for (const [step, at] of [
      [-1, 0],
      [1, parts.length - 1],
    ]) {
      let near = row + step;
      while (roles.furniture.includes(shown[near]?.label ?? NO_LABEL)) near += step;
      if (!isSet(near)) continue;
      isHeld[row] = 1;
      // A scrap of the passage beside it follows that to its new label, or a false record would live on in it.
      const { label, parts: own = [] } = shown[near]!;
      if (parts[at].label !== labelling!.label && own.length < 2) parts[at] = { ...parts[at], label };
    }
    if (isHeld[row]) shown[row] = labellingOf(texts[row], parts);
  });

  const touched = new Set<JoinedSpan>();
  joinedSpans(texts, shown, roles, (span, row) => isSet(row) && touched.add(span));
  for (const { label, encloses, startLine, endLine } of touched)
    if (encloses || roles.entries.includes(label)) isHeld.fill(1, startLine - 1, endLine);
  return marks.map((mark, row) => {
    if (!isLoose(row)) return mark;
    return isHeld[row] && shown[row]
      ? markOf(shown[row], 'held', mark?.before ?? guesses[row]?.label)
      : undefined;
  });
}
