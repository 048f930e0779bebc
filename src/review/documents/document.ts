import { describeProblem, LinetagError } from '../../core/errors.js';
import { counted } from '../../core/wording.js';
import { areSameMarks, fromRuns, isCorrection, toRuns } from '../../formats/drafts/marks.js';
import type { DocumentContent, DocumentState, DocumentSummary, SavedWork } from '../protocol.js';
import { titleOf } from './file-names.js';
import type { PdfSource } from './read-documents.js';
import { runsFit, UNFIT_MARKS } from '../../formats/drafts/schemas.js';
import { paragraphStartsOf, withPagesOf } from './text.js';
import type { Work, WorkFiles } from './work-files.js';

/** A save that would overwrite what its author has not seen. */
export class Conflict extends LinetagError {}

function tally({ marks, isChecked }: Work): Pick<DocumentSummary, 'state' | 'correctedCount'> {
  const isAnnotated = marks.some((mark) => mark?.origin === 'file');
  return {
    state: isChecked ? 'checked' : isAnnotated ? 'annotated' : marks.some(Boolean) ? 'draft' : 'new',
    correctedCount: marks.filter(isCorrection).length,
  };
}

/** One document under review. Its work changes only once the change is on disk. */
export class ReviewDocument {
  /** Rises with each change. */
  revision: number = 0;
  pdf?: PdfSource;
  readonly notices: string[] = [];
  /** What its input holds. A document in the output folder may have none among this run's. */
  input?: Work;
  /** What records call it. */
  name: string;
  private tallied: ReturnType<typeof tally>;

  constructor(
    readonly fileName: string,
    private readonly files: WorkFiles,
    public work: Work,
  ) {
    [this.name, this.tallied] = [titleOf(fileName), tally(work)];
  }

  get state(): DocumentState {
    return this.tallied.state;
  }

  /** Whether the model learns from it. */
  get teaches(): boolean {
    return this.state === 'checked' || this.state === 'annotated';
  }

  get summary(): DocumentSummary {
    const { revision, notices, work } = this;
    return {
      ...this.tallied,
      name: titleOf(this.fileName),
      revision,
      rowCount: work.marks.length,
      checkedAt: work.checkedAt,
      hasPictures: this.pdf !== undefined,
      notices,
    };
  }

  get content(): DocumentContent {
    const { text, marks, isChecked } = this.work;
    return {
      revision: this.revision,
      marks: toRuns(marks),
      isChecked,
      lines: text.lines,
      pages: text.pages,
      paragraphStarts: paragraphStartsOf(text),
      digest: text.digest,
    };
  }

  /** Links it to the input that it was made from. Work that was saved earlier wins over that. */
  attach(input: Work, name: string, pdf: PdfSource | undefined): void {
    const { work } = this;
    [this.input, this.name, this.pdf] = [input, name, pdf];
    this.work = { ...work, text: withPagesOf(input.text, work.text) };
    if (input.text.digest !== work.text.digest) return;
    const differing = work.marks.filter(
      (mark, row) => mark?.origin === 'file' && input.marks[row] && input.marks[row].label !== mark.label,
    );
    if (differing.length === 0) return;
    const problem = `The input has other labels on ${counted(differing.length, 'line')}`;
    this.notices.push(describeProblem(problem, { remedy: 'These are the ones in the output folder.' }));
  }

  /** Takes in what another program has done to its files. */
  async refresh(): Promise<void> {
    if (!(await this.files.haveChanged())) return;
    const { text, sourceDigest } = this.work;
    const unmarked = {
      text,
      sourceDigest,
      spans: [],
      marks: text.rows.map(() => undefined),
      isChecked: false,
    };
    const work = (await this.files.load()) ?? this.input ?? unmarked;
    this.adopt({ ...work, text: withPagesOf(this.input?.text ?? work.text, work.text) });
  }

  /** @throws Conflict unless the change was made to the latest revision. */
  async save({ revision, marks: runs, isChecked }: SavedWork, labelCount: number): Promise<void> {
    await this.refresh();
    const { work } = this;
    const marks = runsFit(runs, work.text.lines, labelCount) ? fromRuns(runs) : undefined;
    // A save whose answer was lost is sent again.
    if (marks && isChecked === work.isChecked && areSameMarks(marks, work.marks)) return;
    if (revision !== this.revision) throw new Conflict('the document was changed elsewhere');
    if (marks === undefined) throw new LinetagError(UNFIT_MARKS);
    const checkedAt = !isChecked ? undefined : this.teaches ? work.checkedAt : Date.now();
    const changed = { ...work, marks, isChecked, checkedAt };
    await this.files.save(changed);
    this.adopt(changed);
  }

  /** Writes its files again, if they hold the name of this label. */
  async respell(label: number): Promise<void> {
    await this.refresh();
    const { marks, spans } = this.work;
    const isUsed =
      [...marks, ...marks.flatMap((mark) => mark?.parts ?? []), ...spans].some(
        (each) => each?.label === label,
      ) || marks.some((mark) => mark?.before === label);
    if (this.files.exist && isUsed) await this.files.save(this.work);
  }

  private adopt(work: Work): void {
    [this.work, this.tallied] = [work, tally(work)];
    this.revision++;
  }
}
