// Fine-tuning: training that goes on from a saved model.
import { isDeepStrictEqual } from 'node:util';
import { type Context, note, warn } from '../../core/context.js';
import { LinetagError, OptionError } from '../../core/errors.js';
import { isBytes } from '../../core/file-bytes.js';
import { withDefaults } from '../../core/resolve-options.js';
import { quote, quoteSome } from '../../core/wording.js';
import { withHints } from '../../features/hints/hint.js';
import type { Data } from '../../formats/input/find-inputs.js';
import { type Capture, withCaptures } from '../../formats/records/captures.js';
import { type RecordRule, renamedRule } from '../../formats/records/record.js';
import { byFallingFrequency, encodeLabels, renumbered } from '../../labels/label-index.js';
import { weightOptions } from '../../labels/weights.js';
import { MODEL_TYPES, modelKind } from '../../models/registry.js';
import type { ClassifierState } from '../../pipeline/classifier/classifier-model.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { Transformer } from '../../pipeline/stage.js';
import { describeLocation } from '../../storage/location.js';
import { type Indexed, type Labelled, labelsIn, modelledRows, readTraining } from '../data/corpus.js';
import { type CheckedOptions, commonOptions, fitOptions, recipeFor } from '../options/fit-options.js';
import { type ModelSource, pipelineOf } from '../prediction/model-input.js';
import { hintsAmong, hintsOf } from './hints.js';

/** What is built into every trained model. SKOL's vocabulary has a fixed size, so it does not grow. */
const FIXED = ['modelType', 'features', 'otherLabel', 'wordVocabSize', 'suffixVocabSize', 'minDocFreq'];
/** What belongs to one run. All other options stay as they were unless they are given. */
const FOR_ONE_RUN = [
  'seed',
  'validationSize',
  'preset',
  'minEpochs',
  'minSteps',
  'epochs',
  'batchSize',
  'learningRate',
  'earlyStopping',
  'patience',
  'retention',
];
const WEIGHTING = [...Object.keys(weightOptions), 'decision'];
const COLUMNS = ['header', 'textColumn', 'labelColumn', 'documentColumn'];
/** Options that may not suit another value of the one before them, and so go when that is given. */
const DEPENDENTS: Readonly<Record<string, readonly string[]>> = {
  ...Object.fromEntries([...Object.keys(weightOptions), 'labels'].map((name) => [name, WEIGHTING])),
  windowSize: ['predictionStride'],
  predictionStride: ['windowSize'],
};

/** A model that training goes on from. */
interface StartingPoint {
  readonly base: PipelineModel;
  /** The given options, and those that come from the model. */
  readonly checked: CheckedOptions;
}

/** A model's rule for records, without the labels that are no longer kept. */
export function recordRuleAmong(rule: RecordRule, kept?: readonly string[]): RecordRule {
  return renamedRule(rule, (label) => (kept?.includes(label) === false ? undefined : label));
}

async function loadStartingPoint(source: ModelSource, checked: CheckedOptions): Promise<StartingPoint> {
  const base = await pipelineOf(source);
  const { settings: before, records } = base.state;
  const { fineTuning } = modelKind(base.classifier.modelType);
  if (before === undefined || !fineTuning) {
    const types = MODEL_TYPES.filter((type) => modelKind(type).fineTuning).join(' or ');
    throw new LinetagError(`training can go on only from an ${types} that train or fit() made`, {
      code: 'UNSUITABLE_MODEL',
      file: source instanceof Transformer || isBytes(source) ? undefined : describeLocation(source),
      remedy: 'Train a new model on all the annotations.',
    });
  }
  const fixed = [...FIXED, ...fineTuning.fixed];
  const isChanged = (name: string): boolean =>
    checked[name] !== undefined && !isDeepStrictEqual(checked[name], before[name]);
  const changed = fixed.find(isChanged);
  if (changed !== undefined) {
    throw new OptionError(
      `${changed} is ${quote(checked[changed])}, but the model to go on from has ${quote(before[changed] ?? null)}`,
      { remedy: `Leave ${changed} out.` },
    );
  }
  const dropped = Object.keys(DEPENDENTS)
    .filter(isChanged)
    .flatMap((name) => DEPENDENTS[name]);
  const rule = recordRuleAmong(records!, checked.labels as string[] | undefined);
  const inherited = Object.entries({
    ...before,
    // Whether the new labels can stand other layouts is for the new data to tell.
    reflow: before.reflow === false ? false : undefined,
    ...rule,
    ...fineTuning.chosen(base.classifier.state.learned),
  }).filter(
    ([name, value]) =>
      fixed.includes(name) ||
      !([...FOR_ONE_RUN, ...dropped].includes(name) || isDeepStrictEqual(value, fitOptions[name]?.default)),
  );
  const defaults = [...inherited, ...Object.entries(fineTuning.defaults)].filter(
    ([name]) => checked[name] === undefined,
  );
  const captures = checked.captures && withCaptures(rule.captures, checked.captures as Capture[]);
  const options: CheckedOptions = { ...checked, captures, ...Object.fromEntries(defaults) };
  const { labels, otherLabel, hints: given } = withDefaults(commonOptions, options);
  const hints = withHints(hintsAmong(hintsOf(base), labels?.concat(otherLabel)), given);
  return { base, checked: hints.length > 0 ? { ...options, hints } : options };
}

function warnOfFolding(data: Labelled, { labelling }: ClassifierState, context: Context): void {
  const { keep, otherLabel, background } = labelling;
  const folded = byFallingFrequency(labelsIn(data, modelledRows(data))).filter(
    (label) => keep && ![...keep, otherLabel, background].includes(label),
  );
  if (folded.length === 0) return;
  const problem = `the model to go on from does not know ${quoteSome(folded)}, so such lines count as ${quote(otherLabel)}`;
  const remedy = `To learn a new label, name it with the others: --labels ${[...keep!, folded[0]].join(',')}`;
  warn(context, 'UNKNOWN_LABEL', problem, { remedy });
}

/** Loads the model to go on from, and reads the new annotations as its own were read, or else as usual. */
export async function startFineTuning(
  source: ModelSource,
  data: Data,
  given: CheckedOptions,
  context: Context,
): Promise<StartingPoint & { all: Labelled }> {
  const { base, checked: inheriting } = await loadStartingPoint(source, given);
  const read = async (checked: CheckedOptions): Promise<{ checked: CheckedOptions; all: Labelled }> => {
    const all = await readTraining(data, withDefaults(commonOptions, checked), context);
    recipeFor(checked, all.kind);
    return { checked, all };
  };
  const ownColumns = { ...inheriting, ...Object.fromEntries(COLUMNS.map((name) => [name, given[name]])) };
  const { checked, all } = await read(inheriting).catch((error: unknown) => {
    if (COLUMNS.every((name) => inheriting[name] === given[name])) throw error;
    return read(ownColumns).catch(() => Promise.reject(error as Error));
  });
  if (given.labels === undefined) warnOfFolding(all, base.classifier.state, context);
  return { base, checked, all };
}

/** The labels of `base` that are kept, in their order, and then those that are new in the data. */
export function extendLabels(base: PipelineModel, data: Indexed, context: Context): Indexed {
  const { names } = encodeLabels(data.classes.labelling, base.labels);
  const added = names.filter((name) => !base.labels.includes(name));
  if (added.length > 0) note(context, `Adding ${quoteSome(added)} to the model's labels.`);
  const kept = base.labels.filter((name) => names.includes(name));
  return { ...data, classes: renumbered(data.classes, [...kept, ...added]) };
}
