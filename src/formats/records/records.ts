// From labelled lines to records.
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { counted } from '../../core/wording.js';
import type { LabelledDocument } from '../predictions.js';
import { type SetLine, setLinesOf } from './set-lines.js';
import { Unwrapper } from './unwrap.js';

/** The text of each label, from one passage of the start label up to the next. */
export interface ExtractedRecord {
  readonly document: string;
  /** Only for a PDF or a scan. They count from 1. */
  readonly startPage?: number;
  readonly endPage?: number;
  /** They count from 1, blank lines included, as in `predict`. */
  readonly startLine: number;
  readonly endLine: number;
  /** The probability of its least sure line, since one wrong line can spoil a record. Check the lowest first. */
  readonly confidence: number;
  /** For each label that the record has, in the order of the text. A blank line stands between paragraphs. */
  readonly fields: Readonly<Record<string, string>>;
}

export type RecordRule = {
  /** Without one, a document is one record. */
  readonly startLabel?: string;
  /** These are left out, and a passage runs on across them. */
  readonly furnitureLabels: readonly string[];
};

/** The labels that records can have. */
export interface RecordColumns {
  readonly labels: readonly string[];
  readonly startLabel?: string;
}

export function recordColumnsOf(labels: readonly string[], rule: RecordRule): RecordColumns {
  return {
    labels: labels.filter((label) => !rule.furnitureLabels.includes(label)),
    startLabel: rule.startLabel,
  };
}

class OpenRecord {
  private readonly fields: Map<string, Unwrapper> = new Map();
  private last: SetLine;
  private confidence: number = 1;
  private characters: number = 0;
  private lineCount: number = 0;

  constructor(
    private readonly document: string,
    private readonly first: SetLine,
  ) {
    this.last = first;
  }

  add(line: SetLine, label: string, probability: number): void {
    const field = this.fields.get(label);
    if (field) field.add(line, label !== this.last.label);
    else this.fields.set(label, new Unwrapper(line));
    this.confidence = Math.min(this.confidence, probability);
    this.last = line;
    this.checkSize((this.characters += line.text.length), LIMITS.recordCharacters, 'character');
    this.checkSize(++this.lineCount, LIMITS.recordLines, 'line');
  }

  finish(): ExtractedRecord {
    const { document, first, last, confidence, fields } = this;
    return {
      document,
      ...(first.page !== undefined && { startPage: first.page, endPage: last.page }),
      startLine: first.line,
      endLine: last.line,
      confidence,
      fields: Object.fromEntries(Array.from(fields, ([label, field]) => [label, field.text()])),
    };
  }

  private checkSize(size: number, limit: number, unit: string): void {
    if (size <= limit) return;
    throw new LinetagError(`the record that starts here has more than ${counted(limit, unit)}`, {
      code: 'LIMIT_EXCEEDED',
      file: this.document,
      line: this.first.line,
      remedy: 'Name a start label that the text has, or split the file.',
    });
  }
}

/** Cuts one document into records, a section at a time. What comes before the first start is in none. */
export class RecordCutter {
  private open?: OpenRecord;
  private lastLabel?: string;
  private formFeeds: number = 0;

  constructor(private readonly rule: RecordRule) {}

  /** The records that end in this section. */
  recordsOf(section: LabelledDocument): ExtractedRecord[] {
    const { startLabel, furnitureLabels } = this.rule;
    const finished: ExtractedRecord[] = [];
    for (const line of setLinesOf(section.document, this.formFeeds)) {
      this.formFeeds = line.formFeeds;
      const { label, row } = line;
      if (label === undefined || furnitureLabels.includes(label)) continue;
      const starts =
        startLabel === undefined ? !this.open : label === startLabel && this.lastLabel !== startLabel;
      if (starts && this.open) finished.push(this.open.finish());
      if (starts) this.open = new OpenRecord(section.document.name, line);
      this.open?.add(
        line,
        label,
        section.probabilities[row * section.labels.length + section.decisions[row]],
      );
      this.lastLabel = label;
    }
    if (!section.continues && this.open) finished.push(this.open.finish());
    return finished;
  }
}
