import { type Labelling, labellingOf, type Part } from '../../formats/drafts/parts.js';
import { type Decided, startsEntry } from '../../formats/predictions.js';
import { labelledLines } from '../../formats/records/record-cutter.js';
import type { Text } from '../documents/text.js';
import { namesIn, type Terms } from './records-task.js';

/** For each row, what `extract` makes of a model's scores: its cuts inside lines, and the starts of its entries. */
export function guessedLabellings(text: Text, scores: Decided, terms: Terms): Labelling[] {
  const [{ rule, roles }, names] = [terms, namesIn(scores, terms)];
  const parts = text.rows.map((): Part[] => []);
  for (const line of labelledLines({ ...text, name: '' }, { ...scores, labels: names }, rule)) {
    const [{ row, from, to }, label] = [line, names.indexOf(line.label!)];
    const starts = roles.entries.includes(label) && startsEntry(scores, row) === true;
    parts[row].push({ label, from, to, starts, depth: 0 });
  }
  return text.rows.map((index, row) => labellingOf(text.lines[index], parts[row]));
}
