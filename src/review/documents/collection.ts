import { groupBy, sum } from '../../core/arrays.js';
import { type Context, warn, yieldToEventLoop } from '../../core/context.js';
import {
  describeProblem,
  type ErrorDetails,
  isInputError,
  LinetagError,
  messageOf,
} from '../../core/errors.js';
import type { Input } from '../../formats/input/find-inputs.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { markOf, toRuns } from '../../formats/drafts/marks.js';
import type { DocumentContent, SavedWork } from '../protocol.js';
import { ReviewDocument } from './document.js';
import { fileNamesFor, storedFileNames, tagged } from './file-names.js';
import { InputReader } from './input-reader.js';
import type { Labels } from './labels.js';
import type { ReadDocument, Reading } from './read-documents.js';
import { type Work, WorkFiles, workFrom } from './work-files.js';

export type InputOptions = ReadOptions & { readonly background?: string };

const MOST_NOTICES = 20;

/** The documents of a review: those in the output folder, and those of the inputs. It makes one change at a time. */
export class Collection {
  readonly documents: ReviewDocument[] = [];
  /** Those that have an input, in its order. */
  readonly inputOrder: ReviewDocument[] = [];
  readonly problems: string[] = [];
  unreadCount: number;
  private readonly fileNames: ReadonlyMap<string, string>;
  /** The file names that inputs would have, and those in use. The latter are in lower case, as some disks see them. */
  private readonly wanted: ReadonlySet<string>;
  private readonly taken: Set<string> = new Set();
  /** Documents from the output folder for which no input has come yet. */
  private readonly unclaimed: Set<ReviewDocument> = new Set();
  private lastChange: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly folder: string,
    private readonly inputs: readonly Input[],
    readonly labels: Labels,
    private readonly context: Context,
  ) {
    this.unreadCount = inputs.length;
    this.fileNames = fileNamesFor(inputs.map(({ name }) => name));
    this.wanted = new Set(inputs.map(({ name }) => this.fileNames.get(name)!));
  }

  /** Rises with each change. */
  get edition(): number {
    const ofDocuments = sum(this.documents.map(({ revision }) => revision + 1));
    return ofDocuments + this.labels.edition + this.problems.length - this.unreadCount;
  }

  async loadStored(): Promise<void> {
    for (const fileName of await storedFileNames(this.folder)) {
      const files = this.filesOf(fileName);
      const work = await files.load().catch((error: unknown) => this.setAside(error));
      if (work) this.unclaimed.add(this.add(new ReviewDocument(fileName, files, work)));
      await yieldToEventLoop(this.context);
    }
    await this.finishRenaming();
  }

  /** An input that cannot be read becomes a problem, and the rest go on. */
  async readInputs(options: InputOptions, afterEach: () => void): Promise<void> {
    const reader = new InputReader(options, this.context.signal);
    for (const input of this.inputs) {
      await reader
        .read(input)
        .then((reading) => this.admitAll(input, reading, options))
        .catch((error: unknown) => this.setAside(error));
      this.unreadCount--;
      afterEach();
    }
    reader.close();
  }

  contentOf(document: ReviewDocument): Promise<DocumentContent> {
    return this.change(() => document.refresh().then(() => document.content));
  }

  /** Gives the new revision, once the work is on disk. */
  save(document: ReviewDocument, work: SavedWork): Promise<number> {
    return this.change(async () => {
      await this.labels.rememberOrder();
      await document.save(work, this.labels.names.length);
      return document.revision;
    });
  }

  /** Checks the annotated documents as they stand. Nobody has seen the guesses at them, so those are left out. */
  async checkAnnotated(): Promise<void> {
    for (const document of this.documents) {
      const { state, revision, work } = document;
      if (state === 'annotated')
        await this.save(document, { revision, marks: toRuns(work.marks), isChecked: true });
    }
  }

  /** Takes in what other programs have done to the checked files. */
  async refreshChecked(): Promise<void> {
    for (const document of this.documents.filter(({ state }) => state === 'checked'))
      await this.change(() => document.refresh());
  }

  addLabel(name: string): Promise<void> {
    return this.change(async () => {
      await this.finishRenaming();
      await this.labels.add(name);
    });
  }

  renameLabel(label: number, name: string): Promise<void> {
    return this.change(async () => {
      await this.finishRenaming();
      await this.labels.startRenaming(label, name);
      await this.finishRenaming();
    });
  }

  /** Tells the page and the terminal of something that has gone wrong, but lets the review go on. */
  addProblem(problem: string, details: ErrorDetails = {}): void {
    this.problems.push(describeProblem(problem, details));
    warn(this.context, 'REVIEW_PROBLEM', problem, details);
  }

  /** The same for work in the background. It also fails when the review is stopped, which is no news. */
  addFailure(work: string, error: unknown): void {
    if (!this.context.signal?.aborted)
      this.addProblem(`${work} has failed: ${messageOf(error).replace(/\.$/, '')}`);
  }

  private async finishRenaming(): Promise<void> {
    const label = this.labels.halfRenamed;
    if (label === undefined) return;
    for (const document of this.documents) await document.respell(label);
    await this.labels.finishRenaming();
  }

  private change<Result>(make: () => Result | Promise<Result>): Promise<Result> {
    const result = this.lastChange.then(make);
    this.lastChange = result.catch(() => {});
    return result;
  }

  private async admitAll(input: Input, { documents, events }: Reading, options: InputOptions): Promise<void> {
    events.forEach(this.context.report);
    const warnings = groupBy(
      events.filter((event) => event.type === 'warning'),
      ({ file }) => file,
    );
    const withText = documents.filter(({ text }) => text.rows.length > 0);
    if (withText.length === 0) throw new LinetagError('there is no text to review', { file: input.name });
    for (const read of withText) {
      const document = await this.change(() => this.admit(input, read, options, documents.length > 1));
      document.notices.push(
        ...(warnings.get(read.name) ?? []).slice(0, MOST_NOTICES).map(({ message }) => message),
      );
      await yieldToEventLoop(this.context);
    }
  }

  private admit(
    input: Input,
    read: ReadDocument,
    options: InputOptions,
    hasSiblings: boolean,
  ): ReviewDocument {
    const { text, name, pdf } = read;
    const given = workFrom(read, (label) => this.labels.fromSource(label));
    const background = given.marks.some(Boolean) ? options.background : undefined;
    const marks = given.marks.map(
      (mark) =>
        mark ?? (background ? markOf({ label: this.labels.fromSource(background) }, 'file') : undefined),
    );
    const work = { ...given, marks };
    const ofInput = this.fileNames.get(input.name)!;
    const fileName = hasSiblings ? tagged(ofInput, name.replace(input.name, '')) : ofInput;
    const document = this.claim(fileName, text.digest) ?? this.create(fileName, work);
    document.attach(work, name, pdf);
    this.inputOrder.push(document);
    return document;
  }

  /** Earlier work is known by its text, so it is found again after its input has been moved or renamed. */
  private claim(fileName: string, digest: string): ReviewDocument | undefined {
    const same = [...this.unclaimed].filter(({ work }) =>
      [work.sourceDigest, work.text.digest].includes(digest),
    );
    const document =
      same.find((each) => each.fileName === fileName) ?? same.find((each) => !this.wanted.has(each.fileName));
    if (document) this.unclaimed.delete(document);
    return document;
  }

  private create(wanted: string, work: Work): ReviewDocument {
    let fileName = wanted;
    for (let count = 2; this.taken.has(fileName.toLowerCase()); count++) fileName = tagged(wanted, count);
    const document = this.add(new ReviewDocument(fileName, this.filesOf(fileName), work));
    if (fileName !== wanted)
      document.notices.push(
        `${wanted} holds another text, perhaps an earlier version. This one goes to ${fileName}.`,
      );
    return document;
  }

  private filesOf(fileName: string): WorkFiles {
    this.taken.add(fileName.toLowerCase());
    return new WorkFiles(this.folder, fileName, this.labels, this.context);
  }

  private add(document: ReviewDocument): ReviewDocument {
    this.documents.push(document);
    return document;
  }

  private setAside(error: unknown): undefined {
    if (!isInputError(error)) throw error;
    this.addProblem(error.problem, error);
  }
}
