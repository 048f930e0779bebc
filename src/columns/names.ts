import { LinetagError, type Place } from '../core/errors.js';
import type { Frame } from '../core/frame.js';
import { quote } from '../core/wording.js';

/** Where labels are looked for, unless an option names their column. */
export const USUAL_LABEL_COLUMNS: readonly string[] = ['label', 'class', 'target'];

export interface ExpectedNames {
  /** The columns that a table without a header may have. The first list of the right length names them. */
  readonly layouts?: readonly (readonly string[])[];
  /** The names that will be looked up in a table with these columns. Unless it is given, any of them may be. */
  readonly wantedAmong?: (names: readonly string[]) => readonly string[];
}

export function bareName(name: string): string {
  return name.trim().normalize().toLowerCase();
}

/** `name` if it is among `names`, or else the only one that differs just in letter case or surrounding space. */
export function findName(names: readonly string[], name: string): string | undefined {
  return names.includes(name) ? name : nameFinder(names)(name);
}

/** `findName` for many names, in a time that does not grow with their number. */
export function nameFinder(names: readonly string[]): (name: string) => string | undefined {
  const exact = new Set(names);
  const alike = new Map<string, string | undefined>();
  for (const name of names) alike.set(bareName(name), alike.has(bareName(name)) ? undefined : name);
  return (name) => (exact.has(name) ? name : alike.get(bareName(name)));
}

/** The frame's own spelling of a column's name. */
export function findColumn(frame: Frame, name: string): string | undefined {
  return frame.columns.has(name) ? name : findName(frame.names, name);
}

/** The names of the columns that hold text. */
export function textColumnsOf(frame: Frame): string[] {
  return frame.names.filter((name) => frame.column(name).type === 'string');
}

/** `name`, with as many underscores after it as it takes to differ from the frame's columns. */
export function freeName(frame: Frame, name: string): string {
  while (frame.columns.has(name)) name += '_';
  return name;
}

/** The names, of which one that recurs is numbered: `charge`, `charge_2`. Throws if it is unclear which is wanted. */
export function distinctNames(
  names: readonly string[],
  { wantedAmong = (all) => all, layouts = [] }: ExpectedNames,
  place: Place,
): readonly string[] {
  const taken = new Set(names);
  if (taken.size === names.length) return names;
  const given = [...taken];
  const asked = wantedAmong(given);
  const wanted = new Set(asked.map(nameFinder(given)));
  // Whoever knows the second column by its number means the first by the bare name.
  const known = new Set([...asked, ...(layouts[0] ?? [])].map(bareName));
  const earlier = new Map<string, { first: number; number: number }>();
  return names.map((name, position) => {
    const own = earlier.get(name);
    if (own === undefined) {
      earlier.set(name, { first: position, number: 1 });
      return name;
    }
    let numbered = name;
    while (taken.has(numbered)) numbered = `${name}_${++own.number}`;
    taken.add(numbered);
    if (!wanted.has(name) || known.has(bareName(numbered))) return numbered;
    throw new LinetagError(
      `columns ${own.first + 1} and ${position + 1} are both named ${quote(name)}, so it is unclear which is meant`,
      { ...place, remedy: 'Rename one of them.' },
    );
  });
}
