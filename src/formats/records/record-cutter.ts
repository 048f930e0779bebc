// From labelled lines to records.
import type { Document, Passage } from '../../core/document.js';
import { type Decided, startsEntry } from '../predictions.js';
import type { Section } from '../text/sections.js';
import { Capturer } from './captures.js';
import { type Chance, withCuts } from './cuts.js';
import { withWholeParagraphs } from './furniture.js';
import { recordIds } from './ids.js';
import { type Finished, OpenRecord } from './open-record.js';
import type { ExtractedRecord, RecordRule } from './record.js';
import { isByPerson, type SetLine, setLinesOf, WORD_CHARACTER } from './set-lines.js';

/** What a model says of each line that is not blank. */
export type LineGuesses = Decided & {
  readonly labels: readonly string[];
  /** The model's commonest label, unless that is the first. */
  readonly plainLabel?: string;
};

function chanceIn(guesses: LineGuesses | undefined): Chance {
  const { labels = [], probabilities = [] } = guesses ?? {};
  const places = new Map(labels.map((label, at) => [label, at]));
  return ({ row }, label) =>
    places.has(label) ? probabilities[row * labels.length + places.get(label)!] : 0;
}

/** A document's lines with the labels that records take: those of its passages, and elsewhere the model's. */
export function labelledLines(
  document: Document,
  guesses: LineGuesses | undefined,
  rule: RecordRule,
  formFeeds: number = 0,
): SetLine[] {
  const lines = setLinesOf(document, formFeeds, guesses && ((row) => guesses.labels[guesses.decisions[row]]));
  if (!guesses) return lines;
  const chance = chanceIn(guesses);
  const whole = withWholeParagraphs(lines, chance, rule);
  return rule.wholeLines ? whole : withCuts(whole, guesses.labels, chance, rule);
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
    const [chance, idAt, plainLabel] = [
      chanceIn(guesses),
      recordIds(document),
      guesses?.plainLabel ?? guesses?.labels[0],
    ];
    // An earlier model's passage is judged by this one, if there is one.
    const probabilityOf = (line: SetLine, labels: readonly (string | undefined)[]): number =>
      isByPerson(line)
        ? 1
        : guesses
          ? labels.reduce((total, label) => total + chance(line, label!), 0)
          : line.given!.confidence!;
    const finished: Finished[] = [];
    for (const line of labelledLines(document, guesses, rule, this.formFeeds)) {
      this.formFeeds = line.formFeeds;
      if (line.label === undefined) this.skip(line);
      else if (furnitureLabels.includes(line.label))
        this.open?.leaveOut(line, probabilityOf(line, furnitureLabels));
      else {
        const isNew = this.isNewSubject(line, guesses);
        if (this.startsRecord(line, isNew)) {
          if (this.open) finished.push(this.open.finish());
          const id = idAt(startLabel === undefined ? undefined : line.line);
          [this.open, this.firstSpan] = [new OpenRecord(document.name, id, rule, plainLabel), line.given];
        }
        const startChance = isByPerson(line) ? 0 : chance(line, startLabel!);
        this.open?.add(
          line,
          probabilityOf(line, [line.label, line.cutFrom]),
          startChance,
          isNew || this.isAtSpanEnd(line),
        );
        [this.above, this.hasSkipped] = [line, false];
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
    const [{ label, given, row }, { above }] = [line, this];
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
