// The network tells where passages start and end, as well as their labels: the BIOES tags of named-entity recognition.
import { boundsOf, type Examples, NO_LABEL } from '../../../core/examples.js';

/** A label's tags, in order: inside a passage, its first line, its last line, and its only line. */
export const TAGS_PER_LABEL = 4;
const [STARTS, ENDS] = [1, 2];

/** Log-odds are held within these, since a network that is surer still is not right more often. */
const SUREST_BOUNDARY = 9;
const LEAST_LIKELY = -60;
/** Below these log-odds a label is as good as ruled out, and how far below says little. */
export const RULED_OUT = -7;

/** What the network says of consecutive lines. Each array is lines × labels. */
export interface Evidence {
  readonly labelCount: number;
  /** The log-odds of each label against the line's likeliest. */
  readonly labels: Float64Array;
  /** The log-odds that a passage starts at the line, given that it has the label. */
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

/** Consecutive lines with their true labels. */
export interface Sample {
  readonly evidence: Evidence;
  readonly truth: Int32Array;
}

/** Each row's tag. A passage is known to start or end only beside a line with another label. */
export function boundaryTags(examples: Examples): Int32Array {
  const { labels } = examples;
  const tags = labels.map((label) => (label === NO_LABEL ? NO_LABEL : label * TAGS_PER_LABEL));
  const bounds = boundsOf(examples);
  for (let document = 1; document < bounds.length; document++) {
    for (let row = bounds[document - 1] + 1; row < bounds[document]; row++) {
      if (labels[row] === labels[row - 1] || labels[row] === NO_LABEL || labels[row - 1] === NO_LABEL)
        continue;
      tags[row] += STARTS;
      tags[row - 1] += ENDS;
    }
  }
  return tags;
}

/** ln(eᵃ + eᵇ) to within 0.06, by a parabola. The exact form would take longer than all the rest of decoding. */
function logSum(a: number, b: number): number {
  const nearness = Math.max(0, 1 - Math.abs(a - b) / 3.2);
  return Math.max(a, b) + Math.LN2 * nearness * nearness;
}

function held(logOdds: number): number {
  return Math.max(-SUREST_BOUNDARY, Math.min(SUREST_BOUNDARY, logOdds));
}

/** @param logWeights Training with a class weight multiplies that label's odds by it, which is undone here. */
export function evidenceOf(tagLogits: ArrayLike<number>, logWeights: readonly number[]): Evidence {
  const labelCount = logWeights.length;
  const [labels, starts, ends] = [0, 1, 2].map(() => new Float64Array(tagLogits.length / TAGS_PER_LABEL));
  for (let first = 0; first < labels.length; first += labelCount) {
    let greatest = -Infinity;
    for (let at = first; at < first + labelCount; at++) {
      const inside = tagLogits[at * TAGS_PER_LABEL];
      const opening = tagLogits[at * TAGS_PER_LABEL + STARTS];
      const closing = tagLogits[at * TAGS_PER_LABEL + ENDS];
      const alone = tagLogits[at * TAGS_PER_LABEL + STARTS + ENDS];
      const starting = logSum(opening, alone);
      const continuing = logSum(inside, closing);
      starts[at] = held(starting - continuing);
      ends[at] = held(logSum(closing, alone) - logSum(inside, opening));
      labels[at] = logSum(starting, continuing) - logWeights[at - first];
      greatest = Math.max(greatest, labels[at]);
    }
    for (let at = first; at < first + labelCount; at++)
      labels[at] = Math.max(LEAST_LIKELY, labels[at] - greatest);
  }
  return { labelCount, labels, starts, ends };
}

/** The lines from `start` up to `end`, without a copy. */
export function linesOf(
  { labelCount, labels, starts, ends }: Evidence,
  start: number,
  end: number,
): Evidence {
  const part = (values: Float64Array): Float64Array => values.subarray(start * labelCount, end * labelCount);
  return { labelCount, labels: part(labels), starts: part(starts), ends: part(ends) };
}
