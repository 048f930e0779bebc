import type { MarkRun } from '../../formats/drafts/marks.js';
import type { Roles, Span } from '../../formats/drafts/spans.js';
import type { Decided } from '../../formats/predictions.js';
import type { RecordColumns } from '../../formats/records/record-table.js';
import type { RecordRule } from '../../formats/records/record.js';
import type { RecordFormat } from '../../formats/registry.js';
import type { Text } from '../documents/text.js';
import type { ShownWork } from '../protocol.js';

/** The labels, and what records make of them, at one moment. */
export interface Terms {
  readonly names: readonly string[];
  readonly rule: RecordRule;
  readonly roles: Roles;
}

/** Scores have no column for the labels after the model's last. */
export function namesIn({ probabilities, decisions }: Decided, { names }: Terms): string[] {
  return names.slice(0, probabilities.length / decisions.length);
}

/** A document to make records of. */
export interface Cutting extends Pick<ShownWork, 'marks'> {
  readonly name: string;
  readonly terms: Terms;
  readonly spans: readonly Span[];
  /** The guesses that a page shows. Without them it is checked, and `scores` fill it in as they do in `extract`. */
  readonly guesses?: readonly MarkRun[];
  /** By the review's labels. In an export, they also give the guesses that no page has shown. */
  readonly scores?: Decided;
  /** The given model's commonest label. */
  readonly plainLabel?: string;
  /** The text of its input, if its checked file has another. */
  readonly source?: Text;
}

/** Without a `text`, it is about that of the task before. */
export type TextTask = { readonly text?: Text } & (
  | { readonly kind: 'guess'; readonly scores: Decided; readonly terms: Terms }
  | ({ readonly kind: 'list' | 'gather' } & Cutting)
);

export type RecordsTask =
  TextTask | { readonly kind: 'write'; readonly format: RecordFormat; readonly columns: RecordColumns };
