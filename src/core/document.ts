/** A stretch of a document that has a label. Lines count from 1. Columns are indices into a line, as `slice` takes them. */
export interface Passage {
  readonly label: string;
  readonly startLine: number;
  readonly startColumn: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** Where a model gave the label: its mean probability over the passage's lines. */
  readonly confidence?: number;
}

export type Face = 'bold' | 'italic' | 'bold italic';

/** Words of a line that are not in regular type. */
export type Emphasis = { readonly text: string; readonly face: Face };

/** Where text stands, in points, on a page turned so that the text runs to the right. `baseline` grows downwards. */
export interface Box {
  readonly left: number;
  readonly right: number;
  readonly baseline: number;
  /** The font size, which is the unit of every distance called an em. */
  readonly size: number;
}

export interface LineBox extends Box {
  /** In radians, against the clock: how the line runs on the page as it is stored. */
  readonly angle: number;
  /** How far from the margin of its column it starts and ends, in the direction of reading. */
  readonly indent: number;
  readonly extent: number;
  /** Whether wide gaps part it into three cells or more. */
  readonly isTableRow: boolean;
}

/** How a line is printed, as far as its source tells. */
export type Print = { readonly box?: LineBox; readonly emphases?: readonly Emphasis[] };

/** A line's values in further columns, by their names. */
export type LineCells = Readonly<Record<string, string>>;

/** A text as its physical lines, blank ones included. */
export interface Document {
  /** The path as the user gave it, or a name made up for text that came from memory. */
  readonly name: string;
  readonly lines: readonly string[];
  /** By their starts, so an outer one comes before those inside it. Where they overlap, the later one counts. */
  readonly passages?: readonly Passage[];
  /** What followed each line in the source, so that it can be written back exactly. `\n` when left out. */
  readonly endings?: readonly string[];
  /** For a PDF or a scan, the page of each line, counted from 1. */
  readonly pages?: readonly number[];
  readonly prints?: readonly (Print | undefined)[];
  /** For rows of lines: the further columns that a model learns from. */
  readonly cells?: readonly (LineCells | undefined)[];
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
  /** Only for a line with one of the model's entry labels: whether it is the first of its entry. */
  readonly startsEntry?: boolean;
  readonly probabilities: Readonly<Record<string, number>>;
  /** Only a table's row has one, which tells the two apart. */
  readonly prediction?: undefined;
}

export function faceOf(isBold: boolean, isItalic: boolean): Face | undefined {
  return isBold ? (isItalic ? 'bold italic' : 'bold') : isItalic ? 'italic' : undefined;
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
