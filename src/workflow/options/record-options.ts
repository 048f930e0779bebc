import { OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { quote, suggest } from '../../core/wording.js';
import { type Capture, checkCaptures, withCaptures } from '../../formats/records/captures.js';
import { labelsNamedBy, type RecordRule } from '../../formats/records/record.js';

/** How labelled lines become records. A model remembers those that it was trained with. */
export const recordOptions = {
  startLabel: option.string('For records: each passage of this label starts a record.'),
  furnitureLabels: option.list(
    'For records: labels such as running heads, which records leave out and passages run on across.',
    option.string('A label.'),
  ),
  entryLabels: option.list(
    'Labels whose neighbouring spans are separate entries, such as references. Training learns where they start.',
    option.string('A label.'),
  ),
  captures: option.custom<readonly Capture[]>(
    "For records: patterns whose named groups become columns, besides the model's.",
    {
      expected: 'a list of { label, pattern }, or as a flag the JSON file that holds it',
      isJsonFile: true,
      accepts: (value) => Array.isArray(value) && (checkCaptures(value) ?? true),
    },
  ),
  keepLineBreaks: option.boolean(
    'For records: keep lines as they are, and do not join them into paragraphs.',
  ),
  wholeLines: option.boolean("For records: never move a passage's end to a sentence inside a line."),
};

export const columnsOption = option.list(
  'The only columns of a table, in this order: labels, captures, id, confidence…',
  option.string('A column.'),
);

export type RecordSettings = option.Given<typeof recordOptions>;

/** What is given, and otherwise what a model was trained with, as far as that agrees with it. */
export function recordRuleOf(given: RecordSettings, own?: RecordRule): RecordRule {
  checkCaptures(own?.captures ?? []);
  const {
    startLabel = own?.startLabel,
    entryLabels = own?.entryLabels,
    keepLineBreaks = own?.keepLineBreaks,
    wholeLines = own?.wholeLines,
  } = given;
  const kept = [startLabel, ...(given.entryLabels ?? [])];
  const { furnitureLabels = own?.furnitureLabels.filter((label) => !kept.includes(label)) ?? [] } = given;
  if (furnitureLabels.includes(startLabel!))
    throw new OptionError(`${quote(startLabel)} cannot both start a record and be left out of it`, {
      remedy: 'Take it out of furnitureLabels.',
    });
  const captures = withCaptures(own?.captures, given.captures);
  const optional = Object.entries({
    entryLabels,
    captures: captures.length > 0 ? captures : undefined,
    keepLineBreaks,
    wholeLines,
  });
  return { startLabel, furnitureLabels, ...Object.fromEntries(optional.filter(([, value]) => value)) };
}

export function unknownLabel(option: string, label: string, labels: readonly string[]): OptionError {
  return new OptionError(`${option} names ${quote(label)}, which is not one of the model's labels`, {
    remedy: suggest(label, labels),
  });
}

export function checkRecordLabels(settings: RecordSettings, labels: readonly string[]): void {
  const unknown = labelsNamedBy(recordRuleOf(settings)).find(([, label]) => !labels.includes(label));
  if (unknown) throw unknownLabel(...unknown, labels);
}
