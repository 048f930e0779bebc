import { OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { quote, suggest } from '../../core/wording.js';

/** How labelled lines become records. A model remembers those that it was trained with. */
export const recordOptions = {
  startLabel: option.string('For extract: each passage of this label starts a record.'),
  furnitureLabels: option.list(
    'For extract: labels such as running heads, which records leave out and passages run on across.',
    option.string('A label.'),
  ),
};

export type RecordSettings = option.Given<typeof recordOptions>;

export function checkRecordLabels(
  { startLabel, furnitureLabels = [] }: RecordSettings,
  labels: readonly string[],
): void {
  for (const [name, named] of Object.entries({ startLabel, furnitureLabels })) {
    const unknown = [named ?? []].flat().find((label) => !labels.includes(label));
    if (unknown === undefined) continue;
    throw new OptionError(`${name} names ${quote(unknown)}, which is not one of the model's labels`, {
      remedy: suggest(unknown, labels),
    });
  }
  if (startLabel === undefined || !furnitureLabels.includes(startLabel)) return;
  throw new OptionError(`${quote(startLabel)} cannot both start a record and be left out of it`, {
    remedy: 'Take it out of furnitureLabels.',
  });
}
