// The network tells where passages start and end, as well as their labels: the BIOES tags of named-entity recognition.
import { boundsOf, type Examples, NO_LABEL } from '../../../core/examples.js';

/** A label's tags, in order: inside a passage, its first line, its last line, and its only line. */
export const TAGS_PER_LABEL = 4;
export const [STARTS, ENDS] = [1, 2];

/** The log-odds of a start or an end are counted in units of this size, so that their factors fit in a small table. */
export const BOUNDARY_UNIT = 1 / 8;
/** They are held within this many units, since a network that is surer still is not right more often. */
export const SUREST_BOUNDARY = 72;
const LEAST_LIKELY = -60;
/** Below these log-odds a label is as good as ruled out, and how far below says little. */
export const RULED_OUT = -7;

/** What the network says of consecutive lines. */
export interface Evidence {
  readonly labelCount: number;
  /** Lines × labels × tags. */
  readonly tagLogits: ArrayLike<number>;
  /** Lines × labels: the log-odds of each label against the line's likeliest. */
  readonly labels: Float64Array;
}

/** Consecutive lines with their true labels. */
export interface Sample {
  readonly evidence: Evidence;
  readonly truth: Int32Array;
}

/** Each row's tag. A passage runs on across `interrupting` labels, and is known to start or end only beside another. */
export function boundaryTags(examples: Examples, interrupting: readonly number[]): Int32Array {
  const { labels } = examples;
  const tags = labels.map((label) => (label === NO_LABEL ? NO_LABEL : label * TAGS_PER_LABEL));
  const differ = (a: number, b: number): boolean =>
    labels[a] !== labels[b] && labels[a] !== NO_LABEL && labels[b] !== NO_LABEL;
  const interrupts = (row: number): boolean => interrupting.includes(labels[row]);
  const bounds = boundsOf(examples);
  for (let document = 1; document < bounds.length; document++) {
    for (let row = bounds[document - 1], outer = -1; row < bounds[document]; row++) {
      if (row > bounds[document - 1] && differ(row - 1, row)) {
        if (interrupts(row - 1)) tags[row - 1] += ENDS;
        if (interrupts(row)) tags[row] += STARTS;
      }
      if (interrupts(row)) continue;
      if (outer >= 0 && differ(outer, row)) {
        tags[outer] += ENDS;
        tags[row] += STARTS;
      }
      outer = row;
    }
  }
  return tags;
}

/** Without the branches that `Math.max` takes for NaN and −0, which slow these loops. */
const greater = (a: number, b: number): number => 0.5 * (a + b + Math.abs(a - b));

/** ln(eᵃ + eᵇ) to within 0.06, by a parabola. The exact form would take longer than all the rest of decoding. */
function logSum(a: number, b: number): number {
  const nearness = greater(0, 1 - Math.abs(a - b) * (1 / 3.2));
  return greater(a, b) + Math.LN2 * nearness * nearness;
}

/** The log-odds, in units, that a passage `STARTS` or `ENDS` on a line, given its label. */
export function boundaryOdds(
  { labelCount, tagLogits }: Evidence,
  line: number,
  label: number,
  boundary: number,
): number {
  const inside = (line * labelCount + label) * TAGS_PER_LABEL;
  const other = STARTS + ENDS - boundary;
  const logOdds =
    logSum(tagLogits[inside + boundary], tagLogits[inside + boundary + other]) -
    logSum(tagLogits[inside], tagLogits[inside + other]);
  return Math.max(-SUREST_BOUNDARY, Math.min(SUREST_BOUNDARY, Math.floor(logOdds / BOUNDARY_UNIT + 0.5) | 0));
}

/** @param logWeights Training with a class weight multiplies that label's odds by it, which is undone here. */
export function evidenceOf(tagLogits: ArrayLike<number>, logWeights: readonly number[]): Evidence {
  const labelCount = logWeights.length;
  const labels = new Float64Array(tagLogits.length / TAGS_PER_LABEL);
  for (let first = 0; first < labels.length; first += labelCount) {
    let greatest = -Infinity;
    for (let at = first, tag = at * TAGS_PER_LABEL; at < first + labelCount; at++, tag += TAGS_PER_LABEL) {
      const starting = logSum(tagLogits[tag + STARTS], tagLogits[tag + STARTS + ENDS]);
      const continuing = logSum(tagLogits[tag], tagLogits[tag + ENDS]);
      labels[at] = logSum(starting, continuing) - logWeights[at - first];
      if (labels[at] > greatest) greatest = labels[at];
    }
    for (let at = first; at < first + labelCount; at++)
      labels[at] = greater(LEAST_LIKELY, labels[at] - greatest);
  }
  return { labelCount, tagLogits, labels };
}
