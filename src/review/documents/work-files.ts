// The two files of a document. Its draft holds its text and all its marks. Its YEDDA file is there just while it is
// checked, and is then the truth: the draft is written first, so a kill between the two leaves the older state.
import { join } from 'node:path';
import { type Context, warn } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import type { Passage } from '../../core/document.js';
import { type Draft, draftText, parseDraft, UNUSABLE_DRAFT } from '../../formats/drafts/draft.js';
import { markOf, renumbered, withoutAccepted } from '../../formats/drafts/marks.js';
import { draftPath } from '../../formats/drafts/paths.js';
import { labellingsFrom, passagesOf, spansOf } from '../../formats/drafts/spans.js';
import { markedText } from '../../formats/yedda/yedda.js';
import type { Labels } from './labels.js';
import { type ReadDocument, readForReview } from './read-documents.js';
import { indexedText, type Text, withPagesOf } from './text.js';
import { WatchedFile } from './watched-file.js';

export interface Work extends Pick<Draft, 'sourceDigest' | 'spans' | 'marks' | 'checkedAt'> {
  readonly text: Text;
  readonly isChecked: boolean;
}

/** A document as its file has it. */
export function workFrom({ text, passages }: ReadDocument, labelOf: (name: string) => number): Work {
  const spans = spansOf(passages, labelOf);
  const marks = labellingsFrom(text.lines, spans).map((each) => each && markOf(each, 'file'));
  return { text, sourceDigest: text.digest, spans, marks, isChecked: false };
}

export function passagesIn({ text, marks, spans }: Work, labels: Labels): Passage[] {
  return passagesOf(text.lines, marks, spans, labels.terms);
}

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
    const merged = checked.marks.map((mark, row) =>
      mark && mark.label === known[row]?.label ? markOf(mark, known[row].origin, known[row].before) : mark,
    );
    const { spans, marks } =
      this.yeddaOf(draft) === this.yeddaOf(checked) ? draft : { ...checked, marks: merged };
    return { ...draft, text: withPagesOf(draft.text, checked.text), spans, marks, isChecked: true };
  }

  async save(work: Work): Promise<void> {
    const { text, sourceDigest, marks, spans, checkedAt } = work;
    const [{ lines, endings, pages }, { names: labels, roles }] = [text, this.labels.terms];
    await this.draft.write(
      draftText({ sourceDigest, checkedAt, labels, roles, marks, spans, lines, endings, pages }),
    );
    if (work.isChecked) await this.checked.write(this.yeddaOf(work));
    else if (this.checked.exists) await this.checked.remove();
  }

  private yeddaOf(work: Work): string {
    return [...markedText({ ...work.text, passages: passagesIn(work, this.labels) })].join('');
  }

  private parseDraft(content: Buffer): Work | undefined {
    const draft = parseDraft(content);
    if (!draft) {
      this.draft.isForeign = true;
      const remedy = 'If you edit its document, it is kept as a .bak file.';
      warn(this.context, 'REVIEW_PROBLEM', UNUSABLE_DRAFT, { file: this.draft.path, remedy });
      return undefined;
    }
    const labelAt = (place: number): number =>
      place === NO_LABEL ? NO_LABEL : this.labels.fromStore(draft.labels[place]);
    const { sourceDigest, checkedAt } = draft;
    const marks = draft.marks.map((mark) => mark && renumbered(mark, labelAt));
    const spans = draft.spans.map((span) => ({ ...span, label: labelAt(span.label) }));
    return { text: indexedText(draft), sourceDigest, spans, marks, isChecked: false, checkedAt };
  }

  private async parseChecked(bytes: Buffer): Promise<Work> {
    const input = { kind: 'bytes', name: this.checked.path, bytes } as const;
    const { documents, events } = await readForReview(input, { format: 'yedda', purpose: 'completing' });
    if (documents[0].text.rows.length === 0)
      throw new LinetagError('this checked file has no text', { file: input.name, remedy: 'Delete it.' });
    events.forEach(this.context.report);
    const work = { ...workFrom(documents[0], (name) => this.labels.fromStore(name)), isChecked: true };
    // Slips in the markup, for one, would not be written again.
    this.checked.isForeign = !bytes.equals(Buffer.from(this.yeddaOf(work)));
    return work;
  }
}
