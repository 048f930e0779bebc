// From labelled lines to records.
import { pickItems } from '../../core/arrays.js';
import type { Document, Passage } from '../../core/document.js';
import { WORD_CHARACTER } from '../../core/word-boundaries.js';
import { type Decided, startsEntry } from '../predictions.js';
import type { Section } from '../text/sections.js';
import { Capturer } from './captures.js';
import { Chances } from './chances.js';
import { withCuts } from './cuts.js';
import { withWholeParagraphs } from './furniture.js';
import { RecordIds } from './ids.js';
import { type Finished, OpenRecord } from './open-record.js';
import type { ExtractedRecord, RecordRule } from './record.js';
import { isByPerson, type SetLine, setLinesOf } from './set-lines.js';

/** What a model says of each line that is not blank. */
export type LineGuesses = Decided & {
  readonly labels: readonly string[];
  /** The model's commonest label, unless that is the first. */
  readonly plainLabel?: string;
};

/** A document's lines with the labels that records take: those of its passages, and elsewhere the model's. */
export function labelledLines(
  document: Document,
  guesses: LineGuesses | undefined,
  rule: RecordRule,
  formFeeds: number = 0,
): SetLine[] {
  if (!guesses) return setLinesOf(document, formFeeds);
  const lines = setLinesOf(document, formFeeds, pickItems(guesses.labels, guesses.decisions));
  const chances = new Chances(guesses);
  const whole = withWholeParagraphs(lines, chances, rule);
  return rule.wholeLines ? whole : withCuts(whole, guesses.labels, chances, rule);
}

/** That a line has any of these labels. An earlier model's passage is judged by this one, if there is one. */
function probabilityOf(line: SetLine, labels: readonly (string | undefined)[], chances?: Chances): number {
  return isByPerson(line) ? 1 : (chances?.ofAny(line, labels) ?? line.given!.confidence!);
}

/** Cuts one document into records, a section at a time. What comes before the first start is in none. */
export class RecordCutter {
  /** How many lines have had words but no label. */
  unlabelledCount: number = 0;
  /** The first line that may start an entry, by a model that has not learned those of its label. */
  unsplit?: SetLine;
  private open?: OpenRecord;
  /** The last line that is not furniture, unless words without a label have come since. */
  private above?: SetLine;
  /** The span that started the open record. It may go on after one inside it. */
  private firstSpan?: Passage;
  private hasSkipped: boolean = false;
  private formFeeds: number = 0;

  constructor(
    private readonly rule: RecordRule,
    private readonly capturer: Capturer = new Capturer(rule.captures),
  ) {}

  /** The records that end in this section. Its passages are annotations, and `guesses` fill in the rest. */
  recordsOf({ document, continues }: Section, guesses?: LineGuesses): ExtractedRecord[] {
    const { rule } = this;
    const { startLabel, furnitureLabels } = rule;
    const chances = guesses && new Chances(guesses);
    const ids = new RecordIds(document);
    const plainLabel = guesses?.plainLabel ?? guesses?.labels[0];
    const finished: Finished[] = [];
    for (const line of labelledLines(document, guesses, rule, this.formFeeds)) {
      this.formFeeds = line.formFeeds;
      if (line.label === undefined) this.skip(line);
      else if (furnitureLabels.includes(line.label))
        this.open?.leaveOut(line, probabilityOf(line, furnitureLabels, chances));
      else {
        const isNew = this.isNewSubject(line, guesses);
        if (this.startsRecord(line, isNew)) {
          if (this.open) finished.push(this.open.finish());
          const id = ids.at(startLabel === undefined ? undefined : line.line);
          [this.open, this.firstSpan] = [new OpenRecord(document.name, id, rule, plainLabel), line.given];
        }
        const startChance = isByPerson(line) ? 0 : (chances?.of(line, startLabel) ?? 0);
        this.open?.add(
          line,
          probabilityOf(line, [line.label, line.cutFrom], chances),
          startChance,
          isNew || this.isAtSpanEnd(line),
        );
        this.above = line;
        this.hasSkipped = false;
      }
    }
    if (!continues && this.open) finished.push(this.open.finish());
    const captured = this.capturer.capturesOf(
      finished.map(({ fields }) => fields),
      document.name,
    );
    return finished.map((each, at) => each.with(captured[at]));
  }

  /** Whether a line has another label than the one above, or starts another entry. */
  private isNewSubject(line: SetLine, guesses: LineGuesses | undefined): boolean {
    const { label, given, row } = line;
    const { above } = this;
    if (above === undefined || label !== above.label) return true;
    if (!this.rule.entryLabels?.includes(label!)) return false;
    if (given || above.given) return given !== above.given;
    const starts = startsEntry(guesses!, row);
    if (starts === undefined) this.unsplit ??= line;
    return starts ?? false;
  }

  private startsRecord({ label, given }: SetLine, isNew: boolean): boolean {
    const { startLabel } = this.rule;
    if (startLabel === undefined) return this.open === undefined;
    return isNew && label === startLabel && (given === undefined || given !== this.firstSpan);
  }

  /** Whether an annotated span has ended inside a line just before, which no passage runs on across. */
  private isAtSpanEnd({ line, given }: SetLine): boolean {
    return this.hasSkipped || (line === this.above?.line && given !== this.above.given);
  }

  private skip({ text }: SetLine): void {
    this.hasSkipped = true;
    if (!WORD_CHARACTER.test(text)) return;
    this.above = undefined;
    this.unlabelledCount++;
  }
}
