// What the nested and the flat layout of an export have in common.
import type { Place } from '../../../core/errors.js';
import type { Fields } from '../../format.js';

/** A task in either layout. */
export interface TaskEntry {
  readonly place: Place;
  readonly data: Fields;
  /** The values of each control. Undefined if nobody has annotated the task. */
  readonly results?: ReadonlyMap<string, readonly Fields[]>;
}

export function isSpan(value: Fields): boolean {
  return Array.isArray(value.labels) && 'start' in value;
}

/** Choices with offsets are about a span, not about the text. */
export function isChoice(value: Fields): boolean {
  return Array.isArray(value.choices) && !('start' in value);
}

/** The kind of a result that labels something other than a `Text`, such as paragraphs, HTML or an image. */
export function unreadKindOf(value: Fields): string | undefined {
  const kind = Object.keys(value).find((key) => /^(?:[a-z]+labels|taxonomy)$/.test(key));
  return kind ?? (isSpan(value) && 'startOffset' in value ? 'labels on HyperText or Paragraphs' : undefined);
}

/** Of several annotations of one task, the ground truth or else the latest. */
export function preferred<Item>(
  items: readonly Item[],
  annotationOf: (item: Item) => Fields,
): Item | undefined {
  const rank = (item: Item): string => {
    const { ground_truth: isTruth, updated_at: time } = annotationOf(item);
    return `${Number(isTruth === true)}${typeof time === 'string' ? time : ''}`;
  };
  return items.reduce<Item | undefined>(
    (best, item) => (best && rank(best) > rank(item) ? best : item),
    undefined,
  );
}
