import type { Plain } from '../core/arrays.js';
import { LinetagError } from '../core/errors.js';
import * as option from '../core/option.js';
import { quote } from '../core/wording.js';
import type { FeatureSet, OpenFeatures } from './feature-set.js';
import { layout } from './layout/layout.js';
import { skol } from './skol.js';

export const FEATURE_SETS = { layout, skol } as const;
export type FeatureSetName = keyof typeof FEATURE_SETS;

export const featuresOption: option.Option<FeatureSetName> = option
  .choice('The features of a line.', Object.keys(FEATURE_SETS) as FeatureSetName[])
  .or('layout');

/** A fitted feature set as a model holds it. `features` names the set and its version, as in `layout.v2`. */
export type StoredFeatures = { readonly features: string; readonly vocabulary: Plain };

/** Format 1 names no version. Its second layout is known by a flag. */
function versionedName({ features, vocabulary }: StoredFeatures): string {
  if (!Object.hasOwn(FEATURE_SETS, features)) return features;
  return `${features}.${Object.hasOwn(vocabulary as object, 'ignoresSpacing') ? 'v2' : 'v1'}`;
}

export function openFeatures(stored: StoredFeatures): OpenFeatures {
  const name = versionedName(stored);
  const owner = Object.values(FEATURE_SETS).find(({ versions }) => Object.hasOwn(versions, name));
  if (owner) return (owner as unknown as FeatureSet).versions[name](stored.vocabulary);
  throw new LinetagError(`the model has features of the unknown kind ${quote(name)}`, {
    code: 'NEWER_MODEL',
    remedy: 'Upgrade linetag.',
  });
}
