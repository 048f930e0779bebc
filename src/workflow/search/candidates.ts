import type { Plain } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import type { Split } from '../../evaluation/hold-out.js';
import { checkDecision } from '../../labels/decision.js';
import { warnOfIneffectiveOptions } from '../../labels/ineffective-options.js';
import { countLabels } from '../../labels/label-index.js';
import { resampleOptions } from '../../labels/resample.js';
import { classWeights } from '../../labels/weights.js';
import { modelKind } from '../../models/registry.js';
import type { Labelled } from '../data/corpus.js';
import {
  type CheckedOptions,
  checkFitOptions,
  ownersOf,
  type Recipe,
  recipeFor,
} from '../options/fit-options.js';
import { fitObjective, type FitScore } from './objectives.js';
import { type Candidate, search, type Tried } from './search.js';
import type { Study } from './study.js';
import { describeOptions } from './tables.js';

export interface FitCandidate extends Candidate<FitScore> {
  /** The options that set it apart from the others. */
  readonly varied: CheckedOptions;
  readonly recipe: Recipe;
}

/** The options that only some weight strategies read. */
const STRATEGIES_READING: ReadonlyMap<string, readonly unknown[]> = new Map([
  ['minWeight', ['inverse', 'aggressive']],
  ['maxWeight', ['inverse', 'aggressive']],
  ['ratioBounds', ['ratio']],
  ['balanceRatio', ['ratio']],
]);

function uses(options: CheckedOptions, name: string, kind: Labelled['kind']): boolean {
  const { modelType, common } = recipeFor({ modelType: options.modelType, features: options.features }, kind);
  const owners = ownersOf(name);
  if (owners.length > 0) return owners.includes(modelType) || owners.includes(common.features);
  if (Object.hasOwn(resampleOptions, name)) return !modelKind(modelType).sequential;
  return STRATEGIES_READING.get(name)?.includes(options.weightStrategy) ?? true;
}

/**
 * Puts each variation over the study's own options, and makes every check that needs no training. An option that
 * only some of them use goes to those; one that none uses is left for the checks of `fit` to refuse.
 */
export function candidatesFor(
  { corpus, fixed, metric }: Study,
  variations: readonly CheckedOptions[],
  isTest: boolean,
): FitCandidate[] {
  const { kind, classes } = corpus.training;
  const { names } = classes.labelling;
  const counts = countLabels(classes.indices, names.length);
  const wholes = variations.map((varied) => ({ ...fixed, ...varied }));
  const used = new Set(
    wholes.flatMap((whole) => Object.keys(whole).filter((name) => uses(whole, name, kind))),
  );
  const distinct = new Map<string, FitCandidate>();
  wholes.forEach((whole, index) => {
    const own = (options: CheckedOptions): [string, unknown][] =>
      Object.entries(options).filter(
        ([name, value]) => value !== undefined && (uses(whole, name, kind) || !used.has(name)),
      );
    const options = checkFitOptions(Object.fromEntries(own(whole)), 'fit') as Record<string, Plain>;
    const recipe = recipeFor(options, kind);
    checkDecision(recipe.common.decision, names);
    classWeights(names, counts, recipe.common);
    const varied = Object.fromEntries(own(variations[index]));
    const spec = { options, metric, isTest };
    const { modelType, common, featureSettings } = recipe;
    distinct.set(JSON.stringify(Object.entries(options).sort()), {
      name: describeOptions(varied),
      featuresKey: JSON.stringify([
        modelKind(modelType).sequential,
        common.features,
        featureSettings,
        common.hints,
        common.featureColumns,
        common.categoricalColumns,
      ]),
      objective: fitObjective(spec),
      spec,
      varied,
      recipe,
    });
  });
  return [...distinct.values()];
}

/** Scores the candidates on `splits` of the training data, or else on the test data. */
export function searchStudy(
  { corpus: { training, test }, fixed, settings, metric }: Study,
  candidates: readonly FitCandidate[],
  splits: readonly Split[] | undefined,
  context: Context,
): Promise<Record<'results' | 'ranking', Tried<FitCandidate, FitScore>[]>> {
  const varied = candidates.flatMap((candidate) => Object.keys(candidate.varied));
  if (varied.every((name) => name === 'modelType' || ownersOf(name).length > 0))
    warnOfIneffectiveOptions(fixed, settings, context);
  const isLargerBetter = metric !== 'logLoss';
  if (splits)
    return search({ training, splits }, candidates, { isLargerBetter, relayed: ['warning'] }, context);
  // Runs on the test data are timed against each other, so they take turns, each with every thread.
  return search(
    { training, test },
    candidates,
    { isLargerBetter, parallelism: 1, relayed: ['warning', 'note'] },
    context,
  );
}
