import { LIMITS } from '../../core/limits.js';
import * as option from '../../core/option.js';
import { Census, type Feature, hashesOf } from '../census.js';
import { Extraction, Kind, Weighting } from '../codes.js';
import { columnsByHash, sightingsIn } from '../cues/sightings.js';
import { measureCues } from '../cues/measures.js';
import { textCues } from '../cues/words.js';
import { characterCount, type FeatureSet, type Featurize, type OpenFeatures } from '../feature-set.js';
import { vectorize } from '../vectorize.js';
import { nameOf } from './names.js';
import {
  isSharedLayout,
  loansTo,
  namesWithNeighbours,
  type Neighbourhood,
  withNeighbours,
} from './neighbours.js';

const options = {
  minCount: option.integer('A feature found in fewer training lines is dropped.', { min: 1 }).or(3),
  maxFeatures: option
    .integer('How many of the commonest features to keep.', { min: 1, max: LIMITS.featureIndex / 4 })
    .or(30_000),
  reflow: option.boolean(
    'Train an rnn on copies of the text in other layouts too. On unless a label depends on where lines break.',
  ),
};

type LayoutState = Neighbourhood & {
  readonly hashes: Int32Array;
  readonly neighbours: boolean;
  /** The columns of layout features that later training added, and which therefore lie beyond `layoutEnd`. */
  readonly addedLayout?: Int32Array;
};

type Version = { readonly ignoresSpacing: boolean; readonly nearbyWeight: number };

const CHARACTERS_PER_NEW_FEATURE = 10;

function isLayout({ kind }: { readonly kind: Kind }): boolean {
  return kind >= Kind.first;
}

/** The content that also tells something about the lines around. */
function isTopical({ kind }: { readonly kind: Kind }): boolean {
  return kind <= Kind.shape;
}

function extended(base: LayoutState, common: readonly Feature[]): LayoutState {
  const known = new Set(base.hashes);
  const added = common.filter(({ hash }) => !known.has(hash));
  const layoutColumns = added.flatMap((feature, place) => (isLayout(feature) ? known.size + place : []));
  return {
    ...base,
    hashes: Int32Array.from([...base.hashes, ...hashesOf(added)]),
    addedLayout: Int32Array.from([...(base.addedLayout ?? []), ...layoutColumns]),
  };
}

function weightingsOf({
  hashes,
  neighbours,
  layoutEnd,
  addedLayout = new Int32Array(),
}: LayoutState): Uint8Array {
  const weightings = new Uint8Array(hashes.length);
  if (neighbours) return weightings.fill(Weighting.count);
  weightings.fill(Weighting.layout, 0, layoutEnd).fill(Weighting.content, layoutEnd);
  for (const column of addedLayout) weightings[column] = Weighting.layout;
  return weightings;
}

function open(state: LayoutState, { ignoresSpacing, nearbyWeight }: Version): OpenFeatures {
  const vocabulary = { hashes: state.hashes, weightings: weightingsOf(state) };
  const settings = { extraction: Extraction.layout, ignoresSpacing };
  const own: Featurize = (texts, context) => vectorize(texts, vocabulary, settings, context);
  const ownCount = state.hashes.length;
  return {
    featurize: state.neighbours ? withNeighbours(own, ownCount, state, nearbyWeight) : own,
    async cuesOf(place, context) {
      const [line, columns] = [place.lines[place.rows[place.row]], columnsByHash(state.hashes, place)];
      // Words are read in the line alone, which gives their places in it. Measures depend on the other lines.
      const words = await sightingsIn([line], settings, columns, context);
      const measuring = { ...settings, extraction: Extraction.measures };
      const measures = await sightingsIn(place.lines, measuring, columns, context);
      return {
        cues: [...textCues(line, words), ...measureCues(measures, place)],
        loans: state.neighbours ? await loansTo(place, own, state, nearbyWeight, context) : [],
      };
    },
  };
}

/** What a line says and how it sits on the page, hashed straight from its characters. */
export const layout: FeatureSet<typeof options, LayoutState> = {
  options,

  async fit({ texts, copies = [], base }, { minCount, maxFeatures, neighbours }, context) {
    const census = new Census(characterCount(texts) / CHARACTERS_PER_NEW_FEATURE);
    await census.count(texts, { extraction: Extraction.layout, ignoresSpacing: true }, context);
    // In a corpus of a few lines, nothing would be left.
    const fewest = Math.min(minCount, Math.ceil(census.rowCount / 10));
    // A word is no commoner for having been copied.
    await census.count(copies, { extraction: Extraction.measures, ignoresSpacing: true }, context);
    const common = census.commonest('rowCount', { most: maxFeatures, fewest });
    if (base) return { state: extended(base, common) };

    const isFirst = (feature: Feature): boolean =>
      isLayout(feature) && (!neighbours || isSharedLayout(feature, census.rowCount));
    const [layoutColumns, topicalColumns] = [common.filter(isFirst), common.filter(isTopical)];
    const others = common.filter((feature) => !isFirst(feature) && !isTopical(feature));
    const kept = layoutColumns.concat(topicalColumns, others);
    const state: LayoutState = {
      hashes: hashesOf(kept),
      layoutEnd: layoutColumns.length,
      topicalEnd: layoutColumns.length + topicalColumns.length,
      neighbours,
    };
    // A recurrent model has no use for names, as it cannot say what one feature does.
    return { state, names: neighbours ? namesWithNeighbours(kept.map(nameOf), state) : undefined };
  },

  versions: {
    'layout.v1': (state) => open(state, { ignoresSpacing: false, nearbyWeight: 0.5 }),
    'layout.v2': (state) => open(state, { ignoresSpacing: true, nearbyWeight: 1 }),
  },
};
