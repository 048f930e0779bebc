// What a record is, and the rule by which records are made.
import type { Capture } from './captures.js';

/** Where something stands in its document. */
export interface RecordPlace {
  /** Only for a PDF or a scan. They count from 1. */
  readonly startPage?: number;
  readonly endPage?: number;
  /** They count from 1, blank lines included, as in `predict`. */
  readonly startLine: number;
  readonly endLine: number;
}

/** A stretch of a record with one label, or one entry. */
export interface RecordPassage extends RecordPlace {
  readonly label: string;
  readonly text: string;
  /** How sure the model is of it. It is 1 where a person gave the label. */
  readonly confidence: number;
}

/** The text from one passage of the start label up to the next. */
export interface ExtractedRecord extends RecordPlace {
  readonly document: string;
  /** It stays the same when files move, when others come, and when other lines get other labels. */
  readonly id: string;
  /** Whether a person gave or accepted all its labels. */
  readonly checked: boolean;
  /** From 0 to 1, and 1 if it is checked. Check the lowest first. */
  readonly confidence: number;
  /** For each label that the record has, in the order of the text. A blank line stands between paragraphs. */
  readonly fields: Readonly<Record<string, string>>;
  /** What the named groups of its patterns matched. */
  readonly captures: Readonly<Record<string, string>>;
  /** In the order of the text. */
  readonly passages: readonly RecordPassage[];
}

export type RecordRule = {
  /** Without one, a document is one record. */
  readonly startLabel?: string;
  /** These are left out, and a passage runs on across them. */
  readonly furnitureLabels: readonly string[];
  /** Neighbouring passages of these stay apart. */
  readonly entryLabels?: readonly string[];
  readonly captures?: readonly Capture[];
  readonly keepLineBreaks?: boolean;
  /** Set where no line is to be cut. */
  readonly wholeLines?: boolean;
};

/** The labels that a rule names, by the option that names them. */
export function labelsNamedBy({
  startLabel,
  furnitureLabels,
  entryLabels,
  captures,
}: Partial<RecordRule>): [option: string, label: string][] {
  const named = { startLabel, furnitureLabels, entryLabels, captures: captures?.map(({ label }) => label) };
  return Object.entries(named).flatMap(([name, labels]) =>
    [labels ?? []].flat().map((label): [string, string] => [name, label]),
  );
}

/** The rule for labels with other names. One that gets none is no longer in it. */
export function renamedRule(rule: RecordRule, renamed: (label: string) => string | undefined): RecordRule {
  const { startLabel, furnitureLabels, entryLabels = [], captures = [] } = rule;
  const entries = entryLabels.flatMap((label) => renamed(label) ?? []);
  const kept = captures.flatMap((capture) =>
    renamed(capture.label) ? { ...capture, label: renamed(capture.label)! } : [],
  );
  return {
    ...rule,
    startLabel: startLabel && renamed(startLabel),
    furnitureLabels: furnitureLabels.flatMap((label) => renamed(label) ?? []),
    entryLabels: entries.length > 0 ? entries : undefined,
    captures: kept.length > 0 ? kept : undefined,
  };
}
