import { type Context, note, type Reporter, warn } from '../core/context.js';
import { camelCase } from '../core/option-aliases.js';
import * as option from '../core/option.js';
import { isRecord } from '../core/resolve-options.js';
import { counted, quote, quoteSome } from '../core/wording.js';
import { type Floor, offsetForFloor } from './decision-floor.js';
import { findLabel } from './label-index.js';
import {
  effectiveCounts,
  firstOfEachRun,
  type LogScores,
  logScores,
  Ranking,
  type Validation,
} from './ranking.js';
import { tuneOffsets } from './tune-offsets.js';

/** How probabilities become labels: for macro F1, as they are, or for macro F1 above a floor for one label. */
export type Decision =
  | 'tuned'
  | 'argmax'
  | { readonly label: string; readonly minRecall: number }
  | { readonly label: string; readonly minPrecision: number };

/** With fewer validation examples than this, a class's F1 is mostly noise. */
const FEWEST_EXAMPLES = 10;

function isDecision(value: unknown): boolean {
  if (!isRecord(value)) return value === 'tuned' || value === 'argmax';
  const floor = value.minRecall ?? value.minPrecision;
  const isShare = typeof floor === 'number' && floor > 0 && floor <= 1;
  return isShare && typeof value.label === 'string' && Object.keys(value).length === 2;
}

function decisionFromText(text: string): unknown {
  if (text.trimStart().startsWith('{')) return option.jsonFromText(text);
  const parts = /^(.+):\s*([\w-]+)\s*=([^:=]+)$/.exec(text);
  return parts ? { label: parts[1], [camelCase(parts[2])]: option.numberFromText(parts[3]) } : text;
}

export const decisionOption = option
  .custom<Decision>(
    'How probabilities become labels: tuned, argmax, LABEL:minRecall=0.9 or LABEL:minPrecision=0.9.',
    {
      expected:
        'tuned, argmax, { label, minRecall } or { label, minPrecision } with a number above 0 and at most 1 ' +
        '(as a flag, LABEL:minRecall=0.9)',
      accepts: isDecision,
      fromText: decisionFromText,
    },
  )
  .orChosen('tuned with sqrt, inverse or aggressive weights, else argmax');

/** Refuses a decision about a label that is not among `names`. */
export function checkDecision(decision: Decision | undefined, names: readonly string[]): void {
  if (typeof decision === 'object') findLabel(decision.label, names, 'decision');
}

export interface OffsetTask {
  readonly decision: Decision;
  readonly names: readonly string[];
  readonly classWeights: readonly number[];
  readonly validation?: Validation;
}

/** Training with weight w multiplies a class's odds by w. A class of weight 0 was not learned and gets no lift. */
function dividedOut(classWeights: readonly number[]): number[] {
  const heaviest = Math.max(...classWeights);
  return classWeights.map((weight) => Math.log(1 / (weight || heaviest)));
}

/** For each class, whether there are too few examples to tune on. */
function areScarce(scores: LogScores): boolean[] {
  return effectiveCounts(scores.runs ? firstOfEachRun(scores) : scores).map(
    (count) => count < FEWEST_EXAMPLES,
  );
}

export async function hasScarceClass(
  validation: Validation,
  classCount: number,
  context: Pick<Context, 'signal'>,
): Promise<boolean> {
  return areScarce(await logScores(validation, classCount, context)).includes(true);
}

function noteUntuned(untuned: readonly string[], hasValidation: boolean, context: Reporter): void {
  if (!hasValidation)
    note(context, 'There is no validation data to tune the decision on, so it is the argmax.');
  else if (untuned.length > 0)
    note(context, `Validation holds too few examples of ${quoteSome(untuned)} to tune the decision on.`);
}

function withFloor(
  ranking: Ranking,
  decision: Exclude<Decision, string>,
  names: readonly string[],
  context: Reporter,
): number[] {
  const { scores, offsets } = ranking;
  const label = findLabel(decision.label, names, 'decision');
  const floor: Floor =
    'minRecall' in decision
      ? { label, metric: 'recall', least: decision.minRecall }
      : { label, metric: 'precision', least: decision.minPrecision };
  const aim = `a ${floor.metric} of ${floor.least} for ${quote(names[label])}`;
  const support = effectiveCounts(scores)[label];
  if (support < FEWEST_EXAMPLES) {
    warn(context, 'TARGET_MISSED', `${aim} cannot be set on ${counted(support, 'validation example')}`, {
      remedy: `It takes at least ${FEWEST_EXAMPLES}: label more data or hold more out for validation.`,
    });
    return [...offsets];
  }
  const { offset, reached } = offsetForFloor(ranking, floor);
  if (reached < floor.least) {
    const problem = `${aim} cannot be reached; the best on validation data, ${reached.toFixed(3)}, is used`;
    warn(context, 'TARGET_MISSED', problem, { remedy: 'Ask for less, or try another model.' });
  }
  return offsets.with(label, offset);
}

/** One offset for each class, which `decide` adds to its log-probabilities. */
export async function fitOffsets(
  { decision, names, classWeights, validation }: OffsetTask,
  context: Pick<Context, 'report' | 'signal'>,
): Promise<number[]> {
  if (decision === 'argmax') return names.map(() => 0);
  const scores = await logScores(
    validation ?? { probabilities: new Float64Array(), labels: new Int32Array() },
    names.length,
    context,
  );
  const isScarce = areScarce(scores);
  noteUntuned(
    names.filter((_, label) => isScarce[label]),
    scores.labels.length > 0,
    context,
  );
  const tunable = [...names.keys()].filter((label) => !isScarce[label] && classWeights[label] > 0);
  const offsets = await tuneOffsets(scores, dividedOut(classWeights), tunable, context);
  return decision === 'tuned'
    ? offsets
    : withFloor(await Ranking.of(scores, offsets, context), decision, names, context);
}

/** For each row, the first class with the greatest log-probability plus offset. */
export function decide(probabilities: Float64Array, offsets: readonly number[]): Int32Array {
  const factors = Float64Array.from(offsets, Math.exp);
  const decided = new Int32Array(probabilities.length / factors.length);
  for (let row = 0; row < decided.length; row++) {
    let greatest = 0;
    for (let label = 0; label < factors.length; label++) {
      const score = probabilities[row * factors.length + label] * factors[label];
      if (score > greatest) {
        greatest = score;
        decided[row] = label;
      }
    }
  }
  return decided;
}
