// A record while its lines come in.
import { groupBy, mean } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { counted } from '../../core/wording.js';
import type { ExtractedRecord, RecordPlace, RecordRule } from './record.js';
import type { SetLine } from './set-lines.js';
import { type PassageText, Unwrapper, Verbatim } from './unwrap.js';

interface OpenPassage {
  readonly first: SetLine;
  last: SetLine;
  readonly text: PassageText;
  readonly probabilities: number[];
}

function placeOf(first: SetLine, last: SetLine): RecordPlace {
  return {
    ...(first.page !== undefined && { startPage: first.page, endPage: last.page }),
    startLine: first.line,
    endLine: last.line,
  };
}

function isByPerson({ given }: SetLine): boolean {
  return given !== undefined && given.confidence === undefined;
}

export class OpenRecord {
  private readonly passages: OpenPassage[] = [];
  private isChecked: boolean = true;
  /** Whether a model has left out lines since the record's last one. They count once it goes on. */
  private hasGuessedGap: boolean = false;
  private characters: number = 0;
  private lineCount: number = 0;
  furniture: number[] = [];

  constructor(
    private readonly document: string,
    private readonly id: string,
    private readonly rule: RecordRule,
  ) {}

  add(line: SetLine, probability: number, startsPassage: boolean): void {
    const open = this.passages.at(-1);
    if (open && !startsPassage) {
      open.text.add((open.last = line));
      open.probabilities.push(probability);
    } else {
      const text = this.rule.keepLineBreaks ? new Verbatim(line) : new Unwrapper(line);
      this.passages.push({ first: line, last: line, text, probabilities: [probability] });
    }
    this.isChecked &&= isByPerson(line) && !this.hasGuessedGap;
    this.checkSize((this.characters += line.text.length), LIMITS.recordCharacters, 'character');
    this.checkSize(++this.lineCount, LIMITS.recordLines, 'line');
  }

  leaveOut(line: SetLine, probability: number): void {
    this.hasGuessedGap ||= !isByPerson(line);
    this.furniture.push(probability);
  }

  /** It has no captures yet. */
  finish(): ExtractedRecord {
    const { document, id, passages: open, isChecked: checked, rule } = this;
    const passages = open.map(({ first, last, text, probabilities }) => ({
      label: first.label!,
      text: text.text(),
      ...placeOf(first, last),
      confidence: mean(probabilities),
    }));
    const fields = Array.from(
      groupBy(open.keys(), (at) => passages[at].label),
      ([label, [first, ...later]]): [string, string] => {
        const { text } = open[first];
        for (const at of later) text.append(open[at].text, rule.entryLabels?.includes(label) ?? false);
        return [label, later.length > 0 ? text.text() : passages[first].text];
      },
    );
    return {
      document,
      id,
      ...placeOf(open[0].first, open[open.length - 1].last),
      checked,
      confidence: checked ? 1 : Math.min(...passages.map(({ confidence }) => confidence)),
      fields: Object.fromEntries(fields),
      captures: {},
      passages,
    };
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
