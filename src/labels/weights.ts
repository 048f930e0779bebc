import { sum } from '../core/arrays.js';
import { OptionError } from '../core/errors.js';
import { type Examples, NO_LABEL } from '../core/examples.js';
import * as option from '../core/option.js';
import { isRecord } from '../core/resolve-options.js';
import { quote } from '../core/wording.js';
import { findLabel } from './label-index.js';

export const WEIGHT_STRATEGIES = ['sqrt', 'inverse', 'aggressive', 'balanced', 'ratio', 'none'] as const;
export type WeightStrategy = (typeof WEIGHT_STRATEGIES)[number];

type GivenWeights = Readonly<Record<string, number>>;

function weightsFromText(text: string): unknown {
  if (text.trimStart().startsWith('{')) return option.jsonFromText(text);
  const pairs = text.split(',').map((pair) => /^(.+)=([^=]+)$/.exec(pair));
  if (!pairs.every((pair) => pair !== null)) return text;
  const entries = pairs.map(([, label, weight]) => [label.trim(), option.numberFromText(weight)] as const);
  return new Map(entries).size === entries.length ? Object.fromEntries(entries) : text;
}

const shares = option.list('', option.number('', { min: 0, max: 1 }));

export const weightOptions = {
  weightStrategy: option.choice('How rare labels are weighted up.', WEIGHT_STRATEGIES).or('sqrt'),
  classWeights: option.custom<GivenWeights>('A weight for each label, in place of a strategy.', {
    expected: 'labels with one number each, such as {"A": 2, "B": 0.5} or, as a flag, A=2,B=0.5',
    accepts: (value) =>
      isRecord(value) &&
      !(value instanceof Map) &&
      Object.values(value).every((weight) => typeof weight === 'number'),
    fromText: weightsFromText,
  }),
  minWeight: option.number('The least weight that inverse and aggressive give.', { above: 0 }).or(0.1),
  maxWeight: option.number('The greatest weight that inverse and aggressive give.', { above: 0 }).or(100),
  ratioBounds: option
    .custom<readonly number[]>("The range that the ratio strategy clamps each label's share to.", {
      expected: 'two rising numbers, at least 0 and below 1, such as 0.001,0.999',
      accepts: (value) =>
        Array.isArray(value) &&
        value.length === 2 &&
        shares.accepts(value) &&
        value[0] <= value[1] &&
        value[1] < 1,
      fromText: (text) => shares.fromText(text),
    })
    .or([0.001, 0.999]),
  balanceRatio: option.number('For two classes: r weights the rarer by 2r and the other by 2(1 − r).', {
    above: 0,
    below: 1,
  }),
};

export type WeightSettings = option.Settings<typeof weightOptions>;

/** The strategy in force: `balanceRatio` turns the default into `ratio`. */
export function strategyOf({ weightStrategy, balanceRatio }: WeightSettings): WeightStrategy {
  const isDefault = weightStrategy === weightOptions.weightStrategy.default;
  return balanceRatio !== undefined && isDefault ? 'ratio' : weightStrategy;
}

/** The checks that need no data, so that they can be made before any is read. */
export function checkWeightSettings(settings: WeightSettings): void {
  const { classWeights: given, minWeight, maxWeight, balanceRatio, weightStrategy } = settings;
  for (const [label, weight] of Object.entries(given ?? {})) {
    if (Number.isFinite(weight) && weight >= 0) continue;
    throw new OptionError(`classWeights gives ${quote(label)} the weight ${weight}`, {
      remedy: 'A weight must be finite and not negative.',
    });
  }
  if (minWeight > maxWeight) {
    throw new OptionError(`minWeight ${minWeight} is above maxWeight ${maxWeight}`, {
      remedy: 'Lower minWeight or raise maxWeight.',
    });
  }
  if (balanceRatio !== undefined && strategyOf(settings) !== 'ratio') {
    throw new OptionError(`balanceRatio has no meaning for weightStrategy ${quote(weightStrategy)}`, {
      remedy: 'Remove one of them.',
    });
  }
}

function givenWeights(names: readonly string[], counts: readonly number[], given: GivenWeights): number[] {
  const weights = names.map(() => 1);
  for (const [label, weight] of Object.entries(given))
    weights[findLabel(label, names, 'classWeights')] = weight;
  if (weights.some((weight, label) => weight > 0 && counts[label] > 0)) return weights;
  throw new OptionError('classWeights gives every label the weight 0', {
    remedy: 'Give at least one label a weight above 0.',
  });
}

function balancedPair(counts: readonly number[], balanceRatio: number): number[] {
  if (counts.length !== 2) {
    throw new OptionError(`balanceRatio is for two classes, and there are ${counts.length}`, {
      remedy: 'Use weightStrategy or classWeights, or keep one label with --labels.',
    });
  }
  const rarer = counts[0] < counts[1] ? 0 : 1;
  return counts.map((_, label) => 2 * (label === rarer ? balanceRatio : 1 - balanceRatio));
}

function rescaled(values: readonly number[], { minWeight, maxWeight }: WeightSettings): number[] {
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  if (least === greatest) return values.map(() => Math.min(Math.max(1, minWeight), maxWeight));
  return values.map((value) => {
    const position = (value - least) / (greatest - least);
    return (1 - position) * minWeight + position * maxWeight;
  });
}

/** The weights of classes that all have rows. */
function strategyWeights(counts: readonly number[], settings: WeightSettings): number[] {
  const total = sum(counts);
  const balanced = counts.map((count) => total / (counts.length * count));
  const [lowest, highest] = settings.ratioBounds;
  switch (settings.weightStrategy) {
    case 'sqrt':
      return balanced.map(Math.sqrt);
    case 'inverse':
      return rescaled(balanced, settings);
    case 'aggressive':
      return rescaled(
        balanced.map((weight) => weight ** 2),
        settings,
      );
    case 'balanced':
      return balanced;
    case 'ratio':
      return counts.map((count) => 2 * (1 - Math.min(Math.max(count / total, lowest), highest)));
    case 'none':
      return counts.map(() => 1);
  }
}

/** One weight for each class. A class without rows gets 1 and changes nothing for the others. */
export function classWeights(
  names: readonly string[],
  counts: readonly number[],
  settings: WeightSettings,
): number[] {
  checkWeightSettings(settings);
  if (settings.classWeights) return givenWeights(names, counts, settings.classWeights);
  if (settings.balanceRatio !== undefined) return balancedPair(counts, settings.balanceRatio);
  const weights = strategyWeights(
    counts.filter((count) => count > 0),
    settings,
  );
  let next = 0;
  return counts.map((count) => (count > 0 ? weights[next++] : 1));
}

/** Weights that are meant to move the decision keep the plain argmax; those that only help learning are tuned. */
export function defaultDecision(settings: WeightSettings): 'tuned' | 'argmax' {
  const isTuned = ['sqrt', 'inverse', 'aggressive'].includes(strategyOf(settings));
  return isTuned && !settings.classWeights ? 'tuned' : 'argmax';
}

/** Each row's class weight times its own; 0 for a row without a label. */
export function rowWeights(
  labels: Int32Array,
  weightsByClass: readonly number[],
  columnWeights?: Float64Array,
): Float64Array {
  const weights = new Float64Array(labels.length);
  labels.forEach((label, row) => {
    if (label !== NO_LABEL) weights[row] = weightsByClass[label] * (columnWeights?.[row] ?? 1);
  });
  return weights;
}

/** The summed weight of each class's rows. */
export function classTotals(
  { labels, weights }: Pick<Examples, 'labels' | 'weights'>,
  classCount: number,
): Float64Array {
  const totals = new Float64Array(classCount);
  for (let row = 0; row < labels.length; row++)
    if (labels[row] !== NO_LABEL) totals[labels[row]] += weights[row];
  return totals;
}
