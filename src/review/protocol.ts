// What the page and the server tell each other, as JSON. Documents, rows and labels are counted from 0.
import type { MarkRun } from '../formats/drafts/marks.js';
import type { BriefPart } from '../formats/drafts/parts.js';
import type { Roles } from '../formats/drafts/spans.js';
import type { RecordFormat } from '../formats/registry.js';

/** Small, so that the page can keep asking for it. */
export interface Status {
  /** Rises whenever the overview changes. */
  readonly edition: number;
  readonly unreadInputs: number;
  readonly model: ModelStatus;
  /** From 0 to 1, while slips are being looked for. */
  readonly slipProgress?: number;
}

export interface ModelStatus {
  /** Rises whenever the guesses change. */
  readonly edition: number;
  /** How many documents it has learned from. */
  readonly documentCount: number;
  /** From 0 to 1, while the next one trains. */
  readonly progress?: number;
  /** Why there is no newer one. */
  readonly obstacle?: string;
}

export interface Overview {
  readonly labels: readonly string[];
  /** What each label was called before any renaming, so that its key stays. */
  readonly firstNames: readonly string[];
  /** The label for all that is of no interest, which gets no colour. */
  readonly plainLabel: number;
  readonly roles: Roles;
  /** Each of its passages starts a record. */
  readonly startLabel?: string;
  readonly documents: readonly DocumentSummary[];
  /** Those that are not checked, the one most worth checking first. */
  readonly queue: readonly number[];
  /** The likeliest first. Absent where there are no annotations to look through. */
  readonly slips?: readonly ListedSlip[];
  /** Inputs that could not be read, and the like. */
  readonly problems: readonly string[];
}

export type DocumentState = 'new' | 'draft' | 'annotated' | 'checked';

export interface DocumentSummary {
  readonly name: string;
  readonly state: DocumentState;
  readonly revision: number;
  readonly rowCount: number;
  readonly correctedCount: number;
  /** When a person checked the model's guesses at it, in milliseconds since 1970. */
  readonly checkedAt?: number;
  readonly hasPictures: boolean;
  /** What to know before checking it, such as that some of its pages gave no text. */
  readonly notices: readonly string[];
}

/** Rows whose label a model that did not train on their document firmly disputes. */
export interface Slip {
  readonly start: number;
  readonly end: number;
  readonly label: number;
  readonly suggestion: number;
  /** Only for ranking. */
  readonly score: number;
}

export interface ListedSlip extends Slip {
  readonly document: number;
  readonly line: number;
  readonly excerpt: string;
  /** Whether a person has since changed or confirmed all of its rows. */
  readonly isSettled: boolean;
}

/** What a person has done with a document. `revision` names the state that it was done to. */
export interface SavedWork {
  readonly revision: number;
  readonly marks: readonly MarkRun[];
  readonly isChecked: boolean;
}

export interface DocumentContent extends SavedWork {
  /** Blank ones included, each with its page, counted from 1. */
  readonly lines: readonly string[];
  readonly pages?: readonly number[];
  /** The rows that start a paragraph. */
  readonly paragraphStarts: readonly number[];
  /** Differs where the text does. */
  readonly digest: string;
}

/** For each row. */
export interface Guesses {
  readonly edition: number;
  readonly labels: readonly number[];
  /** By the row, for those that are cut or start an entry. */
  readonly parts?: Readonly<Record<number, readonly BriefPart[]>>;
  /** The next likeliest label where the model is in doubt, and else NO_LABEL. */
  readonly rivals: readonly number[];
}

/** Why the latest model labels a row as it does. */
export interface GuessReasons {
  readonly edition: number;
  readonly label: number;
  readonly probability: number;
  /** The weightiest first. A weight above 0 counts for the label. */
  readonly reasons: readonly { readonly feature: string; readonly weight: number }[];
}

/** All that a page shows of a document, saved or not. */
export interface ShownWork {
  readonly marks: readonly MarkRun[];
  /** The marks that checking would give. A checked document has none. */
  readonly guesses?: readonly MarkRun[];
}

/** Lines count from 1, blank ones included. */
export interface LineRange {
  readonly startLine: number;
  readonly endLine: number;
}

export interface ListedPassage extends LineRange {
  readonly label: number;
  readonly excerpt: string;
}

export interface ListedRecord extends LineRange {
  readonly title: string;
  /** That it is checked, or how sure it is. */
  readonly status: string;
  readonly isDoubtful: boolean;
  readonly captures: readonly (readonly [name: string, excerpt: string])[];
  readonly passages: readonly ListedPassage[];
}

export interface RecordList {
  readonly records: readonly ListedRecord[];
  /** Why something is missing from them. */
  readonly problem?: string;
}

export interface ExportRequest {
  readonly format: RecordFormat;
  /** The guesses that a person has read, by a document's number and digest. They win over a newer model's. */
  readonly read: Readonly<Record<string, readonly MarkRun[]>>;
}

export interface ExportReport {
  /** Of the file. */
  readonly name: string;
  readonly summary: string;
  /** What the file lacks, or has that a person may not expect. */
  readonly remarks: readonly string[];
}

/** As shares of a page's width and height. */
export type PictureBox = readonly [left: number, top: number, width: number, height: number];

/** Where a row stands in the picture of its page. */
export interface RowPlace {
  readonly row: number;
  readonly box: PictureBox;
}

export interface Failure {
  readonly message: string;
}

/** The HTTP status of a save that would overwrite a change from elsewhere. */
export const CONFLICT = 409;
/** That of a request with the wrong token, such as one from the page of an earlier run. */
export const FORBIDDEN = 403;
