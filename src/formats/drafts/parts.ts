// A row part by part. Entries, spans inside a line and nested spans are all made of these.
import { isBlank, type Passage } from '../../core/document.js';
import { NO_LABEL } from '../../core/examples.js';
import { mainLabelOf } from '../../core/passages.js';

/** The text between two columns of a row. It is never blank, but may have NO_LABEL. */
export interface Part {
  readonly label: number;
  readonly from: number;
  readonly to: number;
  /** Whether it starts a span even where one of its label could go on. */
  readonly starts: boolean;
  /** How many spans may stay open around it. */
  readonly depth: number;
}

/** Without what a whole row has anyway, so that most rows are alike. */
export type BriefPart = Pick<Part, 'label'> & Partial<Part>;

/** The label on most of a row, which is the one that a model learns, and its parts if there is more to say. */
export interface Labelling {
  readonly label: number;
  readonly parts?: readonly BriefPart[];
}

const FIELDS = ['label', 'from', 'to', 'starts', 'depth'] as const;

export function partsOf(text: string, labelling: Labelling | undefined): Part[] {
  const parts: readonly BriefPart[] = labelling?.parts ?? [{ label: labelling?.label ?? NO_LABEL }];
  return parts.map(({ label, from = 0, to = text.length, starts = false, depth = 0 }) => ({
    label,
    from,
    to,
    starts,
    depth,
  }));
}

export function labellingOf(text: string, given: readonly Part[]): Labelling {
  const parts: Part[] = [];
  for (const part of given) {
    const last = parts.at(-1);
    if (isBlank(text.slice(part.from, part.to))) continue;
    if (last?.label === part.label && last.depth === part.depth && !part.starts)
      parts[parts.length - 1] = { ...last, to: part.to };
    else parts.push(part);
  }
  const [main] = mainLabelOf(
    text,
    parts.map(({ label, from, to }) => ({
      from,
      to,
      passage: label === NO_LABEL ? undefined : ({ label: String(label) } as Passage),
    })),
  );
  const brief = parts.map(({ label, from, to, starts, depth }) => ({
    label,
    ...(from > 0 && { from }),
    ...(to < text.length && { to }),
    ...(starts && { starts }),
    ...(depth > 0 && { depth }),
  }));
  const label = Number(main ?? NO_LABEL);
  return brief.length === 1 && Object.keys(brief[0]).length === 1 ? { label } : { label, parts: brief };
}

export function isSameLabelling(a: Labelling | undefined, b: Labelling | undefined): boolean {
  return (
    a?.label === b?.label &&
    a?.parts?.length === b?.parts?.length &&
    (a?.parts?.every((part, at) => FIELDS.every((field) => part[field] === b!.parts![at][field])) ?? true)
  );
}
