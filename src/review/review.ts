import { setTimeout as delay } from 'node:timers/promises';
import { type Context, note } from '../core/context.js';
import { LinetagError } from '../core/errors.js';
import { counted, quote, quoteSome } from '../core/wording.js';
import type { Labelling } from '../formats/drafts/parts.js';
import { describeLocation, type ModelLocation } from '../storage/location.js';
import { saveModel } from '../storage/models.js';
import type { Collection, InputOptions } from './documents/collection.js';
import type { ReviewDocument } from './documents/document.js';
import { warnOfUnknownLabels } from './documents/record-rule.js';
import type { GivenModel } from './learning/given-model.js';
import { Learner } from './learning/learner.js';
import { SlipSearch } from './learning/slip-search.js';
import type { TrainingTask } from './learning/training-task.js';
import { Pictures } from './pictures/pictures.js';
import type {
  DocumentState,
  ExportReport,
  ExportRequest,
  Guesses,
  Overview,
  SavedWork,
  ShownWork,
  Status,
} from './protocol.js';
import { type Exported, exportRecords } from './records/export.js';
import { RecordsThread } from './records/records-thread.js';
import { Thread } from './thread.js';

/** How long the page may be kept waiting for more documents, once there is one. */
const PATIENCE_MS = 1500;
/** Work that was begun comes first, and annotations last. */
const TURNS: readonly DocumentState[] = ['draft', 'new', 'annotated'];

/** The loop: documents that a person checks, and a model that learns from them. Its threads end with the context's signal. */
export class Review {
  readonly learner: Learner;
  readonly pictures: Pictures;
  /** The last export, which the page fetches as a download. */
  exported?: Exported;
  private readonly records: RecordsThread;
  private reading?: Promise<void>;
  private readonly slips: SlipSearch;
  private listsSlips: boolean = false;

  constructor(
    readonly collection: Collection,
    private readonly given: GivenModel | undefined,
    private readonly modelLocation: ModelLocation,
    private readonly context: Context,
  ) {
    const training = new Thread<TrainingTask>('review-training', context.signal);
    this.learner = new Learner(collection, given, training, context);
    this.slips = new SlipSearch(training, context);
    this.records = new RecordsThread(context.signal);
    this.pictures = new Pictures(context.signal);
  }

  get status(): Status {
    const { collection, learner, slips } = this;
    return {
      edition: collection.edition + learner.rankings + slips.foldsDone + Number(this.listsSlips),
      unreadInputs: collection.unreadCount,
      model: learner.status,
      slipProgress: slips.progress,
    };
  }

  get overview(): Overview {
    const { documents, labels, problems } = this.collection;
    const slips = this.listsSlips ? this.slips.list(documents) : undefined;
    // A model is unsure of garbled text too, but has nothing to learn from it.
    const doubts = documents.map((document) =>
      document.teaches || document.notices.length > 0 ? 0 : (this.learner.doubts.get(document)?.doubt ?? 0),
    );
    for (const { document, isSettled } of slips ?? []) if (!isSettled) doubts[document]++;
    const turnOf = (id: number): number => TURNS.indexOf(documents[id].state);
    return {
      labels: labels.names,
      firstNames: labels.firstNames,
      plainLabel: this.given?.labelOf[0] ?? labels.findSource(labels.folding.otherLabel),
      roles: labels.terms.roles,
      startLabel: labels.terms.rule.startLabel,
      documents: documents.map(({ summary }) => summary),
      queue: [...documents.keys()]
        .filter((id) => turnOf(id) >= 0)
        .sort((a, b) => turnOf(a) - turnOf(b) || doubts[b] - doubts[a]),
      slips,
      problems,
    };
  }

  /** Resolves once there is something to show. The rest of a long list of inputs is read afterwards. */
  async begin(options: InputOptions): Promise<void> {
    const { collection } = this;
    const reading = (this.reading = this.readAll(options));
    do await Promise.race([reading, delay(PATIENCE_MS, undefined, { ref: false })]);
    while (collection.unreadCount > 0 && collection.documents.length === 0);
    if (collection.documents.length === 0)
      throw new LinetagError('none of the inputs holds a document to review');
    reading
      .then(() => this.study())
      .catch((error: unknown) => collection.addFailure('Work in the background', error));
  }

  /** Gives the document's new revision. */
  async save(document: ReviewDocument, work: SavedWork): Promise<number> {
    const wasChecked = document.work.isChecked;
    const revision = await this.collection.save(document, work);
    if (wasChecked || work.isChecked) void this.learner.update();
    return revision;
  }

  async guessesAt(document: ReviewDocument): Promise<Guesses | undefined> {
    const [{ text }, guessed] = [document.work, await this.learner.guess(document)];
    if (guessed === undefined) return undefined;
    const [{ edition, scores, labels, rivals }, { terms }] = [guessed, this.collection.labels];
    const rows = await this.records.runOn<Labelling[]>(text, { kind: 'guess', scores, terms });
    return {
      edition,
      labels: rows.map(({ label }) => label),
      parts: Object.fromEntries(rows.flatMap(({ parts }, row) => (parts ? [[row, parts]] : []))),
      // A cut may give most of a line to its runner-up.
      rivals: Array.from(rivals, (rival, row) => (rival === rows[row].label ? labels[row] : rival)),
    };
  }

  /** Gives a `RecordList` as JSON. */
  async listRecords(document: ReviewDocument, { marks, guesses }: ShownWork): Promise<string> {
    const [{ text }, { name }, { terms }] = [document.work, document.summary, this.collection.labels];
    const scores = guesses && (await this.learner.guess(document).catch(() => undefined))?.scores;
    return this.records.runOn(text, {
      kind: 'list',
      name,
      terms,
      marks,
      spans: [],
      guesses,
      scores,
      plainLabel: this.learner.plainLabel,
    });
  }

  /** Waits for the inputs that are still to be read. */
  async export(request: ExportRequest): Promise<ExportReport> {
    const { collection, learner, context } = this;
    await this.reading;
    await collection.refreshChecked();
    const { name, summary, remarks } = (this.exported = await exportRecords(
      collection,
      learner,
      request,
      context.signal,
    ));
    return { name, summary, remarks };
  }

  /** Gives the place that it was saved in. */
  async saveModel(): Promise<string> {
    await saveModel(await this.learner.finishedModel(), this.modelLocation);
    note(this.context, `Saved the model to ${describeLocation(this.modelLocation)}.`);
    return describeLocation(this.modelLocation);
  }

  private async readAll(options: InputOptions): Promise<void> {
    const { collection, learner, context } = this;
    if (collection.documents.some(({ teaches }) => teaches)) void learner.update();
    await collection.readInputs(options, () => learner.rank());
    warnOfUnknownLabels(collection);
    const { folded, folding, names } = collection.labels;
    const other = quote(folding.otherLabel);
    if (folded.size > 0) note(context, `Counting ${quoteSome([...folded])} as ${other}.`);
    for (const name of folded) {
      const twin = names.find((each) => each.toLowerCase() === name.toLowerCase());
      if (twin === undefined) continue;
      const problem = `${quote(name)} counts as ${other}, though it differs from ${quote(twin)} only in letter case`;
      collection.addProblem(problem, { remedy: 'Spell them alike if they are one label.' });
    }
  }

  private async study(): Promise<void> {
    const { collection, learner, context } = this;
    const teaching = collection.documents.filter(({ teaches }) => teaches);
    // Where all is annotated, slips are what people have come for, and the model can wait.
    if (teaching.length < collection.documents.length) void learner.update();
    if (teaching.some(({ work }) => work.marks.some((mark) => mark?.origin === 'file'))) {
      this.listsSlips = teaching.length > 1;
      note(
        context,
        this.listsSlips
          ? `Looking for slips in ${counted(teaching.length, 'document')}.`
          : 'Looking for slips takes at least two annotated documents.',
      );
      if (this.listsSlips) await this.slips.run(collection.documents, collection.labels.names);
    }
    await learner.update();
  }
}
