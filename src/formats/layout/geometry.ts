import type { Box, Emphasis } from '../../core/document.js';

/** Text on one line with no gap wider than a space, as a PDF drew it or as OCR found it. */
export interface Run extends Box {
  readonly text: string;
  /** Its place in the file. */
  readonly order: number;
  readonly afterSpace: boolean;
  readonly rightToLeft: boolean;
  /** On a PDF's page with right-to-left script: its glyphs and spaces from the left. Without this, `text` is in reading order. */
  readonly shapes?: readonly string[];
  readonly emphases?: readonly Emphasis[];
  /** The line that an OCR file puts it in. The runs of one line share this very object. */
  readonly zone?: { readonly block: number };
}

/** In ems: the narrowest gap that is a space, and the widest that surely is one, and so cannot part two columns. */
export const SPACE = 0.135;
export const WIDEST_SPACE = 0.6;

/** In ems: the least that a sub- or superscript is off its line. */
export const SCRIPT_SHIFT = 0.1;

export function topOf({ baseline, size }: Box): number {
  return baseline - 0.75 * size;
}

export function bottomOf({ baseline, size }: Box): number {
  return baseline + 0.2 * size;
}

export function widthOf({ left, right }: Box): number {
  return right - left;
}

/** How much of the smaller box's height lies beside the other. */
export function sharedHeight(a: Box, b: Box): number {
  const shared = Math.min(bottomOf(a), bottomOf(b)) - Math.max(topOf(a), topOf(b));
  return shared / Math.min(bottomOf(a) - topOf(a), bottomOf(b) - topOf(b));
}

/** Sub- and superscripts share at least this much of their height with their line. */
export const SAME_LINE = 0.45;

/** The box around pieces of one line, with the baseline and size of the widest. */
export function enclose(boxes: readonly Box[]): Box {
  let [widest] = boxes;
  let { left, right } = widest;
  for (const box of boxes) {
    if (widthOf(box) > widthOf(widest)) widest = box;
    left = Math.min(left, box.left);
    right = Math.max(right, box.right);
  }
  return { left, right, baseline: widest.baseline, size: widest.size };
}

/** In ems: how far below one line's baseline the next one's is. */
export function leadingBetween(above: Box, below: Box): number {
  return (below.baseline - above.baseline) / Math.max(above.size, below.size);
}
