// From labelled lines to records.
import type { Document, Passage } from '../../core/document.js';
import { type Decided, startsEntry } from '../predictions.js';
import type { Section } from '../text/sections.js';
import { Capturer } from './captures.js';
import { type Chance, withCuts } from './cuts.js';
import { recordIds } from './ids.js';
import { type Finished, OpenRecord } from './open-record.js';
import type { ExtractedRecord, RecordRule } from './record.js';
import { type SetLine, setLinesOf, WORD_CHARACTER } from './set-lines.js';

/** What a model says of each line that is not blank. */
export type LineGuesses = Decided & {
  readonly labels: readonly string[];
  /** The model's commonest label, unless that is the first. */
  readonly plainLabel?: string;
};

function chanceIn(guesses: LineGuesses | undefined): Chance {
  const { labels = [], probabilities = [] } = guesses ?? {};
  const places = new Map(labels.map((label, at) => [label, at]));
  return ({ row }, label) => probabilities[row * labels.length + places.get(label)!] ?? 0;
}

/** A document's lines with the labels that records take: those of its passages, and elsewhere the model's. */
export function labelledLines(
  document: Document,
  guesses: LineGuesses | undefined,
  rule: RecordRule,
  formFeeds: number = 0,
): SetLine[] {
  const lines = setLinesOf(document, formFeeds, guesses && ((row) => guesses.labels[guesses.decisions[row]]));
  return !guesses || rule.wholeLines ? lines : withCuts(lines, guesses.labels, chanceIn(guesses), rule);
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
    const { startLabel, furnitureLabels, entryLabels = [] } = this.rule;
    const [chance, idAt] = [chanceIn(guesses), recordIds(document)];
    const finished: Finished[] = [];
    for (const line of labelledLines(document, guesses, this.rule, this.formFeeds)) {
      const [{ label, given, cutFrom }, { above }] = [line, this];
      this.formFeeds = line.formFeeds;
      if (label === undefined) {
        this.skip(line);
        continue;
      }
      const isFurniture = furnitureLabels.includes(label);
      const rightLabels = isFurniture ? furnitureLabels : cutFrom === undefined ? [label] : [label, cutFrom];
      // An earlier model's passage is judged by this one, if there is one.
      const probability =
        given && (given.confidence === undefined || !guesses)
          ? (given.confidence ?? 1)
          : rightLabels.reduce((total, each) => total + chance(line, each), 0);
      if (isFurniture) {
        this.open?.leaveOut(line, probability);
        continue;
      }
      const isOtherSpan = given !== above?.given;
      const isNew =
        label !== above?.label ||
        (entryLabels.includes(label) &&
          (given || above.given ? isOtherSpan : this.guessesStart(guesses!, line)));
      if (
        startLabel === undefined
          ? !this.open
          : label === startLabel && isNew && !(given && given === this.firstSpan)
      ) {
        this.firstSpan = given;
        if (this.open) finished.push(this.open.finish());
        this.open = new OpenRecord(
          document.name,
          idAt(startLabel === undefined ? undefined : line.line),
          this.rule,
          guesses?.plainLabel ?? guesses?.labels[0],
        );
      }
      const isSettled = startLabel === undefined || (given && given.confidence === undefined);
      this.open?.add(
        line,
        probability,
        isSettled ? 0 : chance(line, startLabel),
        isNew || this.hasSkipped || (isOtherSpan && line.line === above.line),
      );
      [this.above, this.hasSkipped] = [line, false];
    }
    if (!continues && this.open) finished.push(this.open.finish());
    const captured = this.capturer.capturesOf(
      finished.map(({ fields }) => fields),
      document.name,
    );
    return finished.map((each, at) => each.with(captured[at]));
  }

  private guessesStart(guesses: LineGuesses, line: SetLine): boolean {
    const starts = startsEntry(guesses, line.row);
    if (starts === undefined) this.unsplit ??= line;
    return starts ?? false;
  }

  private skip({ text }: SetLine): void {
    this.hasSkipped = true;
    if (!WORD_CHARACTER.test(text)) return;
    this.above = undefined;
    this.unlabelledCount++;
  }
}
