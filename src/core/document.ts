/** A text as its physical lines, blank ones included. */
export interface Document {
  /** The path as the user gave it, or a name made up for text that came from memory. */
  readonly name: string;
  readonly lines: readonly string[];
  /** One for each line; null for a blank line and for one that no annotation covers. */
  readonly labels?: readonly (string | null)[];
  /** What followed each line in the source, so that it can be written back exactly. `\n` when left out. */
  readonly endings?: readonly string[];
  /** For a PDF or a scan, the page of each line, counted from 1. */
  readonly pages?: readonly number[];
  /** The number of `lines[0]` when this is one section of a very long document. 1 when left out. */
  readonly firstLine?: number;
}

/** What a model says of one line that is not blank. */
export interface LinePrediction {
  readonly document: string;
  /** Only for a PDF or a scan. Counts from 1. */
  readonly page?: number;
  /** Counts from 1, blank lines included. */
  readonly line: number;
  readonly text: string;
  readonly label: string;
  readonly probabilities: Readonly<Record<string, number>>;
}

const VISIBLE = /\S/;

export function isBlank(line: string): boolean {
  // Most lines start with visible ASCII, which is quicker to see than to match.
  const first = line === '' ? 0 : line.charCodeAt(0);
  return !(first > 0x20 && first < 0x7f) && !VISIBLE.test(line);
}

/** A number for each label, taken from `values` at `start`. */
export function byLabel(
  labels: readonly string[],
  values: ArrayLike<number>,
  start: number = 0,
): Record<string, number> {
  // Assigning is much faster, but to this one name it would not make a property.
  if (labels.includes('__proto__'))
    return Object.fromEntries(labels.map((label, i) => [label, values[start + i]]));
  const record: Record<string, number> = {};
  for (let i = 0; i < labels.length; i++) record[labels[i]] = values[start + i];
  return record;
}
