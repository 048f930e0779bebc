// From labelled lines to records.
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';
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
  /** From 0 to 1. Check the records with the least first. */
  readonly confidence: number;
  /** For each label that the record has, in the order of the text. A blank line stands between paragraphs. */
  readonly fields: Readonly<Record<string, string>>;
}

export interface RecordRule {
  /** Without one, a document is one record. */
  readonly startLabel?: string;
  /** These are left out, and a passage runs on across them. */
  readonly furnitureLabels: readonly string[];
}

/** One label's share of a record. */
interface Field {
  readonly unwrapper: Unwrapper;
  totalProbability: number;
  lineCount: number;
}

class OpenRecord {
  private readonly fields: Map<string, Field> = new Map();
  private last: SetLine;
  private characters: number = 0;

  constructor(
    private readonly document: string,
    private readonly first: SetLine,
  ) {
    this.last = first;
  }

  add(line: SetLine): void {
    const field = this.fields.get(line.label) ?? {
      unwrapper: new Unwrapper(line),
      totalProbability: 0,
      lineCount: 0,
    };
    if (field.lineCount === 0) this.fields.set(line.label, field);
    else field.unwrapper.add(line, line.label !== this.last.label);
    field.totalProbability += line.probability;
    field.lineCount++;
    this.last = line;
    if ((this.characters += line.text.length) <= LIMITS.recordCharacters) return;
    throw new LinetagError(
      `the record that starts here has more than ${thousands(LIMITS.recordCharacters)} characters`,
      {
        file: this.document,
        line: this.first.line,
        remedy: 'Name a start label that the text has, or split the file.',
      },
    );
  }

  finish(): ExtractedRecord {
    const { document, first, last, fields } = this;
    return {
      document,
      ...(first.page !== undefined && { startPage: first.page, endPage: last.page }),
      startLine: first.line,
      endLine: last.line,
      confidence: [...fields.values()].reduce(
        (all, field) => (all * field.totalProbability) / field.lineCount,
        1,
      ),
      fields: Object.fromEntries(Array.from(fields, ([label, { unwrapper }]) => [label, unwrapper.text()])),
    };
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
    for (const line of setLinesOf(section, this.formFeeds)) {
      this.formFeeds = line.formFeeds;
      if (furnitureLabels.includes(line.label)) continue;
      const starts =
        startLabel === undefined ? !this.open : line.label === startLabel && this.lastLabel !== startLabel;
      if (starts && this.open) finished.push(this.open.finish());
      if (starts) this.open = new OpenRecord(section.document.name, line);
      this.open?.add(line);
      this.lastLabel = line.label;
    }
    if (!section.continues && this.open) finished.push(this.open.finish());
    return finished;
  }
}
