// A record while its lines come in.
import { groupBy } from '../../core/arrays.js';
import { recordConfidence, shortfallOf } from '../../core/doubt.js';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { counted } from '../../core/wording.js';
import type { Captured } from './captures.js';
import type { ExtractedRecord, RecordPlace, RecordRule } from './record.js';
import { isByPerson, type SetLine } from './set-lines.js';
import { type PassageText, Unwrapper, Verbatim } from './unwrap.js';

/** In lines. */
const NEAR_START = 2;

interface OpenPassage {
  readonly first: SetLine;
  last: SetLine;
  readonly text: PassageText;
  /** Of its lines' probabilities. */
  total: number;
  lineCount: number;
}

export type Finished = Pick<ExtractedRecord, 'fields'> & { with(captured: Captured): ExtractedRecord };

function placeOf(first: SetLine, last: SetLine): RecordPlace {
  return {
    ...(first.page !== undefined && { startPage: first.page, endPage: last.page }),
    startLine: first.line,
    endLine: last.line,
  };
}

export class OpenRecord {
  private readonly passages: OpenPassage[] = [];
  private isChecked: boolean = true;
  /** Whether a model has left out lines since the record's last one. They count once it goes on. */
  private hasGuessedGap: boolean = false;
  private characters: number = 0;
  private lineCount: number = 0;
  private shortfall: number = 0;
  private missedStart: number = 0;

  constructor(
    private readonly document: string,
    private readonly id: string,
    private readonly rule: RecordRule,
    /** The model's commonest label, which may stand anywhere. */
    private readonly plainLabel?: string,
  ) {}

  /** @param startChance The line's probability of the start label. */
  add(line: SetLine, probability: number, startChance: number, startsPassage: boolean): void {
    const open = this.passages.at(-1);
    if (open && !startsPassage) {
      open.text.add((open.last = line));
      open.total += probability;
      open.lineCount++;
    } else {
      const text = this.rule.keepLineBreaks ? new Verbatim(line) : new Unwrapper(line);
      this.passages.push({ first: line, last: line, text, total: probability, lineCount: 1 });
    }
    this.shortfall += shortfallOf(probability);
    // Just below the first passage, that is only doubt of where it ends.
    if (line.line > this.passages[0].last.line + NEAR_START)
      this.missedStart = Math.max(this.missedStart, startChance);
    this.isChecked &&= isByPerson(line) && !this.hasGuessedGap;
    this.checkSize((this.characters += line.text.length), LIMITS.recordCharacters, 'character');
    this.checkSize(++this.lineCount, LIMITS.recordLines, 'line');
  }

  /** @param probability That of any furniture, since it is all left out alike. */
  leaveOut(line: SetLine, probability: number): void {
    this.hasGuessedGap ||= !isByPerson(line);
    this.shortfall += shortfallOf(probability);
  }

  /** Its fields, and how to make the record from what is captured in them. */
  finish(): Finished {
    const {
      document,
      id,
      passages: open,
      isChecked: checked,
      rule,
      missedStart,
      shortfall,
      lineCount,
    } = this;
    const passages = open.map(({ first, last, text, total, lineCount: count }) => ({
      label: first.label!,
      text: text.text(),
      ...placeOf(first, last),
      confidence: Math.min(1, total / count),
    }));
    const texts = Array.from(
      groupBy(open.keys(), (at) => passages[at].label),
      ([label, [first, ...later]]): [string, string] => {
        const [{ text }, hasEntries = false] = [open[first], rule.entryLabels?.includes(label)];
        for (const at of later) text.append(open[at].text, hasEntries);
        return [label, later.length > 0 ? text.text() : passages[first].text];
      },
    );
    const [fields, place] = [Object.fromEntries(texts), placeOf(open[0].first, open[open.length - 1].last)];
    const evidence = {
      start: passages[0].confidence,
      missedStart,
      shortfall,
      lineCount,
      returnCount: this.countReturns(),
    };
    return {
      fields,
      with({ captures, lacksCapture }) {
        const confidence = checked ? 1 : recordConfidence({ ...evidence, lacksCapture });
        return { document, id, ...place, checked, confidence, fields, captures, passages };
      },
    };
  }

  /** The plain label neither returns nor interrupts, since it holds the running heads of a model without furniture. */
  private countReturns(): number {
    const firsts = this.passages.map(({ first }) => first).filter(({ label }) => label !== this.plainLabel);
    const seen = new Set<string | undefined>();
    return firsts.filter((line, at) => {
      const returns = seen.has(line.label) && line.label !== firsts[at - 1].label;
      seen.add(line.label);
      return returns && !isByPerson(line) && !this.rule.entryLabels?.includes(line.label!);
    }).length;
  }

  private checkSize(size: number, limit: number, unit: string): void {
    if (size <= limit) return;
    throw new LinetagError(`the record that starts here has more than ${counted(limit, unit)}`, {
      code: 'LIMIT_EXCEEDED',
      file: this.document,
      line: this.passages[0].first.line,
      remedy: 'Name a start label that the text has, or split the file.',
    });
  }
}
