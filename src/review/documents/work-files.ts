// The two files of a document. Its draft holds its text and all its marks. Its YEDDA file is there just while it is
// checked, and is then the truth: the draft is written first, so a kill between the two leaves the older state.
import { join } from 'node:path';
import * as v from 'valibot';
import { type Context, warn } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import { markedText } from '../../formats/yedda/yedda.js';
import { fromRuns, markOf, type MarkRun, type Marks, toRuns, withoutAccepted } from '../marks.js';
import { draftPath } from './file-names.js';
import type { Labels } from './labels.js';
import { readForReview } from './read-documents.js';
import { integerFrom, parseJson, runsFit, runsSchema } from './schemas.js';
import { passagesOf, type Span, spansOf } from './spans.js';
import { indexedText, type Text, withPagesOf } from './text.js';
import { WatchedFile } from './watched-file.js';

export interface Work {
  readonly text: Text;
  /** Of the input's text. The checked file's may have been edited since. */
  readonly sourceDigest: string;
  /** As its annotated file had them. */
  readonly spans: readonly Span[];
  readonly marks: Marks;
  readonly isChecked: boolean;
  readonly checkedAt?: number;
}

const [line, column] = [integerFrom(1), integerFrom(0)];
const spanSchema = v.object({
  label: integerFrom(0),
  startLine: line,
  startColumn: column,
  endLine: line,
  endColumn: column,
});
const draftSchema = v.object({
  version: v.literal(1),
  sourceDigest: v.string(),
  checkedAt: v.optional(v.number()),
  /** The names of the labels in `marks` and `spans`. */
  labels: v.array(v.string()),
  marks: v.pipe(runsSchema, v.nonEmpty()),
  spans: v.optional(v.array(spanSchema)),
  lines: v.array(v.string()),
  endings: v.optional(v.array(v.string())),
  pages: v.optional(v.array(v.number())),
});

export class WorkFiles {
  private readonly draft: WatchedFile;
  private readonly checked: WatchedFile;

  constructor(
    folder: string,
    fileName: string,
    private readonly labels: Labels,
    private readonly context: Context,
  ) {
    this.draft = new WatchedFile(draftPath(folder, fileName));
    this.checked = new WatchedFile(join(folder, fileName));
  }

  get exist(): boolean {
    return this.draft.exists || this.checked.exists;
  }

  async haveChanged(): Promise<boolean> {
    return (await this.checked.hasChanged()) || this.draft.hasChanged();
  }

  async load(): Promise<Work | undefined> {
    const draft = await this.draft.read((content) => this.parseDraft(content));
    const checked = await this.checked.read((content) => this.parseChecked(content));
    if (draft === undefined) return checked;
    if (checked === undefined) return { ...draft, marks: withoutAccepted(draft.marks), checkedAt: undefined };
    const known = draft.text.digest === checked.text.digest ? draft.marks : [];
    const marks = checked.marks.map((mark, row) => (mark?.label === known[row]?.label ? known[row] : mark));
    const { spans } = this.yeddaOf(draft) === this.yeddaOf(checked) ? draft : checked;
    return { ...draft, text: withPagesOf(draft.text, checked.text), spans, marks, isChecked: true };
  }

  async save(work: Work): Promise<void> {
    const { text, sourceDigest, marks, checkedAt } = work;
    const draft: v.InferInput<typeof draftSchema> = {
      version: 1,
      sourceDigest,
      checkedAt,
      labels: this.labels.names,
      marks: toRuns(marks),
      spans: [...work.spans],
      lines: [...text.lines],
      endings: text.endings && [...text.endings],
      pages: text.pages && [...text.pages],
    };
    await this.draft.write(JSON.stringify(draft));
    if (work.isChecked) await this.checked.write(this.yeddaOf(work));
    else if (this.checked.exists) await this.checked.remove();
  }

  private yeddaOf({ text, spans, marks }: Work): string {
    return [...markedText({ ...text, passages: passagesOf(text, spans, marks, this.labels.names) })].join('');
  }

  private parseDraft(content: Buffer): Work | undefined {
    const draft = parseJson(content, draftSchema);
    const text = draft && indexedText(draft);
    const hasStrays = draft?.spans?.some(({ label }) => label >= draft.labels.length);
    if (!draft || !text || hasStrays || !runsFit(draft.marks, text.rows.length, draft.labels.length)) {
      this.draft.isForeign = true;
      const problem = 'this draft is damaged, or from a later version, and is not used';
      const remedy = 'If you edit its document, it is kept as a .bak file.';
      warn(this.context, 'REVIEW_PROBLEM', problem, { file: this.draft.path, remedy });
      return undefined;
    }
    const labelAt = (place: number): number =>
      place === NO_LABEL ? NO_LABEL : this.labels.fromStore(draft.labels[place]);
    const runs = draft.marks.map((run): MarkRun =>
      run.length === 1 ? run : [run[0], run[1], labelAt(run[2]), labelAt(run[3])],
    );
    const { sourceDigest, checkedAt } = draft;
    const spans = (draft.spans ?? []).map((span) => ({ ...span, label: labelAt(span.label) }));
    return { text, sourceDigest, spans, marks: fromRuns(runs), isChecked: false, checkedAt };
  }

  private async parseChecked(bytes: Buffer): Promise<Work> {
    const input = { kind: 'bytes', name: this.checked.path, bytes } as const;
    const { documents, events } = await readForReview(input, { format: 'yedda', purpose: 'reviewing' });
    const [{ text, passages, labels }] = documents;
    if (text.rows.length === 0)
      throw new LinetagError('this checked file has no text', { file: input.name, remedy: 'Delete it.' });
    events.forEach(this.context.report);
    const marks = labels.map((name) =>
      name === null ? undefined : markOf(this.labels.fromStore(name), 'file'),
    );
    const spans = spansOf(passages, (name) => this.labels.fromStore(name));
    const work = { text, sourceDigest: text.digest, spans, marks, isChecked: true };
    // Slips in the markup, for one, would not be written again.
    this.checked.isForeign = !bytes.equals(Buffer.from(this.yeddaOf(work)));
    return work;
  }
}
