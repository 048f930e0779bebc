import { batch, computed, type ReadonlySignal, signal, type Signal } from '@preact/signals';
import { counted } from '../../../core/wording.js';
import type { Roles } from '../../../formats/drafts/spans.js';
import {
  type DocumentContent,
  type DocumentSummary,
  type ExportReport,
  type ExportRequest,
  FORBIDDEN,
  type Guesses,
  type ListedSlip,
  type Overview,
  type Status,
} from '../../protocol.js';
import { type Request, RequestError, sentenceOf } from './api.js';
import { Editor } from './editor.js';
import type { Place } from './place.js';
import { Search } from './search.js';
import { includes, type Range, selectionOf } from './selection.js';
import { runsOfRead } from './shown-guesses.js';

export type Dialog = 'keys' | 'add label' | 'rename label' | 'unlabelled' | 'check annotated' | 'exported';

export interface Message {
  readonly text: string;
  readonly isError?: boolean;
}

/** A document is shown without its guesses if they take longer than this. */
const PATIENCE_MS = 300;

const naturally = new Intl.Collator(undefined, { numeric: true });

/** All that the page knows, kept in step with the server. */
export class Workspace {
  readonly status: Signal<Status>;
  readonly overview: Signal<Overview>;
  readonly editor: Signal<Editor | undefined> = signal(undefined);
  /** Why the server could not be asked, until it answers again. */
  readonly outage: Signal<string | undefined> = signal(undefined);
  readonly message: Signal<Message | undefined> = signal(undefined);
  readonly dialog: Signal<Dialog | undefined> = signal(undefined);
  readonly tab: Signal<Place['tab']> = signal('documents');
  readonly query: Signal<string> = signal('');
  readonly search: ReadonlySignal<Search | undefined> = computed(
    () => this.editor.value && new Search(this.editor.value, this.query),
  );
  readonly showsPicture: Signal<boolean> = signal(true);
  readonly showsRecords: Signal<boolean> = signal(true);
  readonly showsReasons: Signal<boolean> = signal(false);
  readonly exportFormat: Signal<ExportRequest['format']> = signal('xlsx');
  readonly isExporting: Signal<boolean> = signal(false);
  /** The page downloads the file whenever this changes. */
  readonly exported: Signal<ExportReport | undefined> = signal(undefined);
  /** The picture's width, as a multiple of its pane's. */
  readonly zoom: Signal<number> = signal(1);
  readonly isSavingModel: Signal<boolean> = signal(false);
  /** The documents in the order of their names. */
  readonly order: ReadonlySignal<number[]> = computed(() => {
    const { documents } = this.overview.value;
    return [...documents.keys()].sort((a, b) => naturally.compare(documents[a].name, documents[b].name));
  });
  /** The one most worth checking, besides the open one. */
  readonly next: ReadonlySignal<number | undefined> = computed(() =>
    this.overview.value.queue.find((id) => id !== this.editor.value?.id),
  );
  /** Those of the open document. */
  readonly slips: ReadonlySignal<readonly ListedSlip[]> = computed(
    () => this.overview.value.slips?.filter(({ document }) => document === this.editor.value?.id) ?? [],
  );
  /** The one that the cursor is in. */
  readonly slip: ReadonlySignal<ListedSlip | undefined> = computed(() =>
    this.slips.value.find((slip) => includes(slip, this.editor.value!.selection.value.cursor)),
  );
  /** Keys and buttons are ignored while this is above 0, or they would land in the document that is being left. */
  pendingOpenings: number = 0;
  /** Set once another run of the server has answered. It never accepts this page. */
  isCutOff: boolean = false;
  /** The document that checking has just led away from, and the slip that was visited last. */
  lastChecked?: Editor;
  lastSlip?: ListedSlip;
  /** By way of its text, so that it changes only when its content does. */
  private readonly rolesText: ReadonlySignal<string> = computed(() =>
    JSON.stringify(this.overview.value.roles),
  );
  private readonly roles: ReadonlySignal<Roles> = computed(() => JSON.parse(this.rolesText.value) as Roles);
  /** They are kept, so that a document can be undone and read on after a visit to another. */
  private readonly editors: Map<number, Editor> = new Map();
  /** The edition of the model that each has heard from. */
  private readonly guessEditions: WeakMap<Editor, number> = new WeakMap();
  private lastOpening: number = 0;
  /** While the server changes documents at this page's request, that is no news from elsewhere. */
  private isChangingAll: boolean = false;

  constructor(
    readonly request: Request,
    status: Status,
    overview: Overview,
    private readonly earlier?: Place,
  ) {
    [this.status, this.overview] = [signal(status), signal(overview)];
    if (!earlier) return;
    [this.tab.value, this.query.value] = [earlier.tab, earlier.query];
    [this.showsRecords.value, this.showsReasons.value] = [earlier.showsRecords, earlier.showsReasons];
    [this.showsPicture.value, this.zoom.value] = [earlier.showsPicture, earlier.zoom];
  }

  get place(): Place {
    const bookmarks = { ...this.earlier?.bookmarks };
    for (const { id, digest, bookmark } of this.editors.values()) bookmarks[`${id} ${digest}`] = bookmark;
    return {
      document: this.editor.value?.id ?? this.earlier?.document,
      bookmarks,
      tab: this.tab.value,
      query: this.query.value,
      showsPicture: this.showsPicture.value,
      showsRecords: this.showsRecords.value,
      showsReasons: this.showsReasons.value,
      zoom: this.zoom.value,
    };
  }

  summaryOf({ id }: Editor): DocumentSummary {
    return this.overview.value.documents[id];
  }

  hasPicture(editor: Editor): boolean {
    return this.summaryOf(editor).hasPictures && editor.rows[0]?.page !== undefined;
  }

  isInOpenSlip(row: number): boolean {
    return this.slips.value.some((slip) => !slip.isSettled && includes(slip, row));
  }

  hasHeardFromModel(editor: Editor): boolean {
    return this.guessEditions.has(editor) || this.status.value.model.edition === 0;
  }

  say(text: string): void {
    this.message.value = { text };
  }

  /** Does something that a person asked for, and tells them if it fails. */
  async attempt(action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.message.value = { text: sentenceOf(error), isError: true };
    }
  }

  /** Fetches the status, and the overview if that has changed. */
  async refresh(): Promise<void> {
    const status = await this.request<Status>('GET', 'status');
    const isNews = status.edition !== this.status.value.edition;
    const overview = isNews ? await this.request<Overview>('GET', 'overview') : this.overview.value;
    if (status.edition < this.status.value.edition) return;
    batch(() => {
      if (JSON.stringify(status) !== JSON.stringify(this.status.value)) this.status.value = status;
      if (isNews) this.overview.value = overview;
    });
  }

  /** One round of catching up with the server: its news, a save that failed, edits from elsewhere and new guesses. */
  async keepUp(): Promise<void> {
    try {
      await this.refresh();
      this.outage.value = undefined;
      const editor = this.editor.value;
      if (editor === undefined) return;
      if (editor.saver.state.value.kind === 'failed') await editor.saver.save();
      if (this.summaryOf(editor).revision > editor.saver.stored.revision) await this.lookForChanges();
      await this.fetchGuesses(editor);
    } catch (error) {
      this.outage.value = sentenceOf(error);
      this.isCutOff = error instanceof RequestError && error.status === FORBIDDEN;
    }
  }

  /** Shows what another tab or program has done to the open document, unless an edit of this one is unsaved. */
  async lookForChanges(): Promise<void> {
    const editor = this.editor.value;
    const isSaved = (): boolean => editor?.saver.state.value.kind === 'saved';
    if (!editor || !isSaved()) return;
    const content = await this.contentOf(editor.id);
    if (editor !== this.editor.value || !isSaved()) return;
    if (content.revision <= editor.saver.stored.revision) return;
    this.editor.value = this.editorFor(editor.id, content);
    if (!this.isChangingAll) this.announce('This document was changed elsewhere, and is shown as it is now.');
  }

  async checkAnnotated(): Promise<void> {
    await this.saveOpen('so nothing was marked');
    this.isChangingAll = true;
    try {
      await this.request('POST', 'annotated/check');
      await this.lookForChanges();
      this.say('All annotated documents are now checked.');
    } finally {
      this.isChangingAll = false;
    }
  }

  async exportRecords(): Promise<void> {
    if (this.isExporting.value) return;
    this.isExporting.value = true;
    try {
      await this.saveOpen('so nothing was exported');
      const read = Object.entries(this.place.bookmarks).flatMap(([key, bookmark]) =>
        bookmark.read.length > 0 ? [[key, runsOfRead(bookmark.read)] as const] : [],
      );
      const asked: ExportRequest = { format: this.exportFormat.value, read: Object.fromEntries(read) };
      const report = (this.exported.value = await this.request<ExportReport>('POST', 'export', asked));
      if (report.remarks.length > 0) this.dialog.value = 'exported';
      else this.say(report.summary);
    } finally {
      this.isExporting.value = false;
    }
  }

  async settleConflict(editor: Editor, keepsEdits: boolean): Promise<void> {
    const content = await this.contentOf(editor.id);
    if (keepsEdits && content.digest !== editor.digest)
      throw new Error('Its text has changed too, so your last edits no longer fit it.');
    this.editor.value = this.editorFor(editor.id, content, keepsEdits);
  }

  /** Leaves the open document only once it is saved. */
  async open(id: number, rows?: Range): Promise<void> {
    const opening = ++this.lastOpening;
    this.lastChecked = undefined;
    this.pendingOpenings++;
    try {
      const open = this.editor.value;
      const editor = open?.id === id ? open : await this.load(id);
      if (opening !== this.lastOpening) return;
      batch(() => {
        this.editor.value = editor;
        if (rows) editor.select(selectionOf(rows));
        if (open && open !== editor) editor.arrivedAt = Date.now();
      });
    } finally {
      this.pendingOpenings--;
    }
  }

  /** For news that nobody asked for. It joins the message that is shown, which may tell of a failure. */
  private announce(news: string): void {
    const shown = this.message.value;
    if (!shown?.text.includes(news))
      this.message.value = { ...shown, text: shown ? `${shown.text} ${news}` : news };
  }

  private async saveOpen(otherwise: string): Promise<void> {
    const saver = this.editor.value?.saver;
    if (saver && saver.state.value.kind !== 'saved' && !(await saver.save()))
      throw new Error(`This document is not saved, ${otherwise}.`);
  }

  private async load(id: number): Promise<Editor> {
    await this.saveOpen('so it stays open');
    const editor = this.editorFor(id, await this.contentOf(id));
    const guessed = this.attempt(() => this.fetchGuesses(editor));
    await Promise.race([guessed, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
    return editor;
  }

  /** With an overview that is at least as new, since the document may have brought a new label. */
  private async contentOf(id: number): Promise<DocumentContent> {
    const content = await this.request<DocumentContent>('GET', `documents/${id}`);
    await this.refresh();
    return content;
  }

  private editorFor(id: number, content: DocumentContent, keepsEdits: boolean = false): Editor {
    const known = this.editors.get(id);
    const bookmark = this.earlier?.bookmarks[`${id} ${content.digest}`];
    if (known?.digest !== content.digest)
      this.editors.set(id, new Editor(id, content, this.request, this.roles, bookmark));
    else if (content.revision !== known.saver.stored.revision) known.rebase(content, keepsEdits);
    return this.editors.get(id)!;
  }

  private async fetchGuesses(editor: Editor): Promise<void> {
    const { edition } = this.status.value.model;
    if (edition <= (this.guessEditions.get(editor) ?? 0)) return;
    const guesses = await this.request<Guesses | null>('GET', `documents/${editor.id}/guesses`).catch(
      (error: unknown) => {
        // Labelling can go on without them.
        this.guessEditions.set(editor, edition);
        throw error;
      },
    );
    if ((guesses?.edition ?? edition) < (this.guessEditions.get(editor) ?? 0)) return;
    this.guessEditions.set(editor, guesses?.edition ?? edition);
    const changedCount = guesses?.labels.length === editor.rows.length ? editor.receive(guesses) : 0;
    const { waiting } = editor.counts.value;
    if (editor !== this.editor.value) return;
    if (changedCount > 0)
      this.announce(
        `The model has learned, and changed its guess at ${counted(changedCount, 'line')} on this screen.`,
      );
    else if (waiting > 0)
      this.announce(
        `The model now guesses otherwise at ${counted(waiting, 'line')} that you have seen. They stay until you press =.`,
      );
  }
}
