/** Text of one label. Null is a section whose heading says nothing known. */
export interface Span {
  readonly text: string;
  readonly label: string | null;
}

/** `display` stands apart, as a name or a heading does. `hanging` is an entry in a list. */
export type Setting = 'prose' | 'display' | 'hanging' | 'row';

/** A journal may run one section on from another, so a paragraph can have several labels. */
export interface Paragraph {
  readonly spans: readonly Span[];
  readonly setting: Setting;
}

export function paragraphOf(text: string, label: string | null, setting: Setting = 'prose'): Paragraph {
  return { spans: [{ text, label }], setting };
}
