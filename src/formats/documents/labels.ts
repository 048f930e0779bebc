import { type Context, warn } from '../../core/context.js';
import { LinetagError, type Place } from '../../core/errors.js';
import { labelText } from '../../core/label-text.js';
import { LIMITS } from '../../core/limits.js';
import { quote, thousands } from '../../core/wording.js';

/** Gives each label of a corpus one spelling, and counts them. */
export class LabelReader {
  private readonly bySpelling: Map<unknown, string | null> = new Map();
  private readonly byLowerCase: Map<string, string> = new Map();
  private readonly labels: Set<string> = new Set();

  constructor(private readonly context: Context) {}

  /** The label in its one spelling, or null for an empty or missing one. */
  read(value: unknown, place: Place): string | null {
    let label = this.bySpelling.get(value);
    if (label === undefined) {
      label = spell(value, place);
      if (label !== null && !this.labels.has(label)) this.admit(label, place);
      this.bySpelling.set(value, label);
    }
    return label;
  }

  private admit(label: string, place: Place): void {
    if (this.labels.size === LIMITS.labels) {
      const problem = `${quote(label)} is one label more than the ${thousands(LIMITS.labels)} allowed`;
      const remedy = 'Check that the labels are classes, not text or identifiers.';
      throw new LinetagError(problem, { code: 'LIMIT_EXCEEDED', ...place, remedy });
    }
    const twin = this.byLowerCase.get(label.toLowerCase());
    if (twin !== undefined) {
      const problem = `the labels ${quote(label)} and ${quote(twin)} differ only in letter case`;
      const remedy = 'They count as two labels; spell them alike if they are one.';
      warn(this.context, 'AMBIGUOUS_LABEL', problem, { ...place, remedy });
    }
    this.byLowerCase.set(label.toLowerCase(), label);
    this.labels.add(label);
  }
}

function spell(value: unknown, place: Place): string | null {
  if (value === null || value === undefined || Number.isNaN(value)) return null;
  const text = scalarText(value);
  if (text === undefined) {
    throw new LinetagError(`the label is ${quote(value)}`, {
      ...place,
      remedy: 'Give each line one label, as text or a number.',
    });
  }
  return labelText(text) || null;
}

/** A string, number or boolean as text. */
export function scalarText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  const isScalar = typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
  return isScalar ? String(value) : undefined;
}
