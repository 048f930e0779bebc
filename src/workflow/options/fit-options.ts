import { queueOptions } from '../../cluster/options.js';
import { bareName, findName } from '../../columns/names.js';
import { OptionError } from '../../core/errors.js';
import { canonicalName } from '../../core/option-aliases.js';
import * as option from '../../core/option.js';
import { checkOptions, withDefaults } from '../../core/resolve-options.js';
import { quote } from '../../core/wording.js';
import { hintsOption } from '../../features/hints/hint.js';
import { FEATURE_SETS, type FeatureSetName, featuresOption } from '../../features/registry.js';
import type { Data } from '../../formats/input/find-inputs.js';
import { type Dataset, readOptions } from '../../formats/read.js';
import { resampleOptions } from '../../labels/resample.js';
import { checkWeightSettings } from '../../labels/weights.js';
import { type MODEL_KINDS, MODEL_TYPES, modelKind, type ModelType } from '../../models/registry.js';
import { learningOptions } from '../../pipeline/classifier/classifier.js';
import { ENTRY_COLUMN } from '../../pipeline/documents.js';
import { columnOptions } from '../training/column-kinds.js';
import { presetDefaults, presetOptions } from './presets.js';
import { recordOptions } from './record-options.js';
import { workflowRunOptions } from './run.js';
import { skolStorageOptions, storageOptions } from './storage-options.js';

function dataOption(describe: string): option.OptionalOption<Data> {
  return option.custom(describe, {
    expected: 'paths or data',
    accepts: (value) => ['string', 'object'].includes(typeof value),
  });
}

/** What a run reads, and how it divides it. */
const corpusOptions = {
  test: dataOption('Test on these inputs, and train on all the others.'),
  testSize: option.number('The share of the data held out for testing.', { min: 0, below: 1 }).or(0.2),
  ...readOptions,
  weightColumn: option.string("A table's column that multiplies each row's class weight."),
  ...columnOptions,
  filePaths: dataOption('More inputs, as SKOL names them.'),
  inputSource: option.choice('As in SKOL; the inputs say what they are.', ['files', 'strings']),
};

/** The options of every type of model and data. */
export const commonOptions = {
  modelType: option.choice('The model: rnn for documents and logistic for tables unless given.', MODEL_TYPES),
  features: featuresOption,
  hints: hintsOption,
  ...learningOptions,
  ...recordOptions,
  ...corpusOptions,
  ...storageOptions,
  ...skolStorageOptions,
  ...workflowRunOptions,
  ...queueOptions,
};

type GivenFor<Owner> = Owner extends { options: infer Spec extends option.OptionSpec }
  ? option.Given<Spec>
  : never;
type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type SnakeCase<Name> = Name extends `${infer Head}${infer Tail}`
  ? `${Head extends Lowercase<Head> ? Head : `_${Lowercase<Head>}`}${SnakeCase<Tail>}`
  : Name;

/** The options under their own names. */
export type NamedFitOptions = option.Given<typeof commonOptions & typeof presetOptions> &
  AllOf<GivenFor<(typeof MODEL_KINDS)[ModelType] | (typeof FEATURE_SETS)[FeatureSetName]>>;

/** Options, which may also be spelled as SKOL and Spark do. */
export type FitOptions = NamedFitOptions & {
  readonly [Name in keyof NamedFitOptions as SnakeCase<Name>]?: NamedFitOptions[Name];
} & {
  /** Spark's name for `nEstimators`. */
  readonly numTrees?: number;
  /** Spark's name for `weightColumn`. */
  readonly weightCol?: string;
  /** Spark's name for `labelColumn`. */
  readonly labelCol?: string;
};

/** Options under their own names, each of which some model accepts. */
export type CheckedOptions = Readonly<Record<string, unknown>>;
export type CommonSettings = option.Settings<typeof commonOptions>;

/** Everything that shapes one model. */
export interface Recipe {
  readonly modelType: ModelType;
  readonly common: CommonSettings;
  readonly modelSettings: option.Settings<option.OptionSpec>;
  /** Empty for a table. */
  readonly featureSettings: option.Settings<option.OptionSpec>;
}

/** Who owns each option that not every run takes: models by their type, feature sets by their name. */
export const OWNED_OPTIONS: ReadonlyMap<string, option.OptionSpec> = new Map<string, option.OptionSpec>([
  ...MODEL_TYPES.map(
    (type) => [type, { ...(type === 'rnn' && presetOptions), ...modelKind(type).options }] as const,
  ),
  ...Object.entries(FEATURE_SETS).map(([name, { options }]) => [name, options] as const),
]);

export function ownersOf(name: string): string[] {
  return [...OWNED_OPTIONS].filter(([, spec]) => Object.hasOwn(spec, name)).map(([owner]) => owner);
}

/** Every option of `fit`. One that several models have accepts what any of them does, until the model is known. */
export const fitOptions: option.OptionSpec = [...OWNED_OPTIONS.values()].reduce<
  Record<string, option.Option<unknown>>
>(
  (all, spec) => {
    for (const [name, own] of Object.entries(spec)) {
      const other = all[name] as option.Option<unknown> | undefined;
      all[name] = other ? { ...other, accepts: (value) => other.accepts(value) || own.accepts(value) } : own;
    }
    return all;
  },
  { ...commonOptions },
);

function refuse(
  checked: CheckedOptions,
  names: readonly string[],
  user: string,
  remedy: (name: string) => string,
): void {
  const name = names.find((each) => checked[each] !== undefined);
  if (name !== undefined) throw new OptionError(`${user} does not use ${name}`, { remedy: remedy(name) });
}

function settingsOf(
  checked: CheckedOptions,
  owner: string,
  rivals: readonly string[],
  user: string,
): option.Settings<option.OptionSpec> {
  const spec = OWNED_OPTIONS.get(owner) ?? {};
  const foreign = rivals
    .flatMap((rival) => Object.keys(OWNED_OPTIONS.get(rival) ?? {}))
    .filter((name) => !Object.hasOwn(spec, name));
  refuse(checked, foreign, user, (name) => `Remove it; it is an option of ${ownersOf(name).join(', ')}.`);
  const own = Object.entries(checked).filter(([name]) => Object.hasOwn(spec, name));
  const given = checkOptions(spec, Object.fromEntries(own), user);
  return withDefaults(spec, { ...presetDefaults(checked.preset, spec), ...given });
}

function modelSettingsOf(checked: CheckedOptions, modelType: ModelType): option.Settings<option.OptionSpec> {
  const { sequential, resumable } = modelKind(modelType);
  if (sequential)
    refuse(
      checked,
      Object.keys(resampleOptions),
      modelType,
      () => 'It reads lines in order, so use class weights.',
    );
  if (!resumable) refuse(checked, ['checkpoint', 'initFrom'], modelType, () => 'Remove it, or train an rnn.');
  return settingsOf(checked, modelType, MODEL_TYPES, modelType);
}

/** All the checks that need no data. `spec` is `fitOptions` or a variation of it. */
export function checkFitOptions(
  given: unknown,
  owner: string,
  spec: option.OptionSpec = fitOptions,
): CheckedOptions {
  const checked = checkOptions(spec, given, owner);
  const common = withDefaults(commonOptions, checked);
  checkWeightSettings(common);
  if (checked.test !== undefined)
    refuse(checked, ['testSize'], 'a run with test data of its own', () => 'Remove one of them.');
  if (checked.entryLabels !== undefined)
    refuse(checked, ['resample'], 'a model with entries', () => 'Use class weights.');
  if (checked.initFrom === undefined)
    refuse(checked, ['retention'], 'training from nothing', () => 'Remove it, or add initFrom.');
  if (common.modelType) modelSettingsOf(checked, common.modelType);
  return checked;
}

/** Rows of lines may have further columns, but the three that make them lines are no features. */
function checkLineColumns(settings: CommonSettings): void {
  const { featureColumns = [], categoricalColumns = [] } = settings;
  const { textColumn = 'text', labelColumn = 'label', documentColumn = 'document' } = settings;
  const own = [textColumn, labelColumn, documentColumn, 'text', 'label', 'document', ENTRY_COLUMN];
  const taken = featureColumns.find((name) => own.map(bareName).includes(bareName(name)));
  if (taken !== undefined)
    throw new OptionError(`in rows of lines, ${quote(taken)} cannot be one of featureColumns`, {
      remedy: 'Name only the further columns. The text is always learned from.',
    });
  const unused = categoricalColumns.find((name) => findName(featureColumns, name) === undefined);
  if (unused !== undefined)
    throw new OptionError(`a corpus of documents does not use categoricalColumns such as ${quote(unused)}`, {
      remedy: 'Name it in featureColumns too.',
    });
}

/** Chooses the model for this kind of data, and refuses options that it would not use. */
export function recipeFor(checked: CheckedOptions, data: Dataset['kind']): Recipe {
  const common = withDefaults(commonOptions, checked);
  const { modelType = data === 'documents' ? 'rnn' : 'logistic', features } = common;
  const featureSets = Object.keys(FEATURE_SETS);
  if (data === 'documents') {
    refuse(checked, ['weightColumn'], 'a corpus of documents', () => 'Use classWeights.');
    refuse(checked, ['ignoreColumns'], 'a corpus of documents', () => 'Remove it; it is for tables.');
    checkLineColumns(common);
  } else {
    const remedy = 'If the rows are lines of documents, name documentColumn and textColumn.';
    refuse(
      checked,
      ['features', 'hints', ...Object.keys(recordOptions)],
      'a table of independent rows',
      () => remedy,
    );
    if (modelKind(modelType).sequential)
      throw new OptionError(`${modelType} reads documents, and this is a table of independent rows`, {
        remedy,
      });
  }
  return {
    modelType,
    common,
    modelSettings: modelSettingsOf(checked, modelType),
    featureSettings:
      data === 'documents'
        ? settingsOf(checked, features, featureSets, `the ${features} feature set`)
        : settingsOf(checked, '', featureSets, 'a table'),
  };
}

/** Whether this is a whole SKOL configuration, which names its own inputs, rather than data. */
export function namesItsInputs(value: object): boolean {
  return (
    !Array.isArray(value) &&
    Object.keys(value).some((key) => canonicalName(key, (name) => name === 'filePaths') === 'filePaths')
  );
}
