// The file in which review keeps a document's text and all its marks.
import * as v from 'valibot';
import { fromRuns, type Marks, toRuns } from './marks.js';
import { integerFrom, parseJson, runsFit, runsSchema } from './schemas.js';
import { labellingsFrom, type Roles, type Span } from './spans.js';

export interface Draft {
  /** Of the input's text. The checked file's may have been edited since. */
  readonly sourceDigest: string;
  readonly checkedAt?: number;
  /** The names of the labels in all the rest. */
  readonly labels: readonly string[];
  readonly roles: Roles;
  readonly marks: Marks;
  /** As its annotated file had them. */
  readonly spans: readonly Span[];
  readonly lines: readonly string[];
  readonly endings?: readonly string[];
  readonly pages?: readonly number[];
}

export const UNUSABLE_DRAFT = 'this draft is damaged, or from a later version, and is not used';
const VERSION = 2;

const [label, line, column] = [integerFrom(0), integerFrom(1), integerFrom(0)];
const spanSchema = v.object({
  label,
  startLine: line,
  startColumn: column,
  endLine: line,
  endColumn: column,
});
const draftSchema = v.object({
  version: v.picklist([1, VERSION]),
  sourceDigest: v.string(),
  checkedAt: v.optional(v.number()),
  labels: v.array(v.string()),
  roles: v.optional(v.object({ entries: v.array(label), furniture: v.array(label) })),
  marks: v.pipe(runsSchema, v.nonEmpty()),
  spans: v.optional(v.array(spanSchema)),
  lines: v.array(v.string()),
  endings: v.optional(v.array(v.string())),
  pages: v.optional(v.array(v.number())),
});

/** The marks of version 1 have no parts. A row kept those of the spans while it had the label that they gave. */
function migrated(draft: Draft): Draft {
  const given = labellingsFrom(draft.lines, draft.spans);
  const marks = draft.marks.map((mark, row) =>
    mark && mark.label === given[row]?.label ? { ...mark, ...given[row] } : mark,
  );
  return { ...draft, marks };
}

/** Undefined for one that cannot be used. */
export function parseDraft(content: Buffer): Draft | undefined {
  const stored = parseJson(content, draftSchema);
  if (stored === undefined) return undefined;
  const { version, marks, spans = [], roles = { entries: [], furniture: [] }, lines, labels } = stored;
  if (spans.some(({ label }) => label >= labels.length) || !runsFit(marks, lines, labels.length))
    return undefined;
  const draft = { ...stored, spans, roles, marks: fromRuns(marks) };
  return version === VERSION ? draft : migrated(draft);
}

export function draftText(draft: Draft): string {
  return JSON.stringify({ version: VERSION, ...draft, marks: toRuns(draft.marks) });
}
