// The bundled `species`. Pensoft's articles have every label but no pages; the taxonomy corpus has real pages but few labels.
import { basename } from 'node:path';
import { fit, type FitOptions, type PipelineModel } from '../../../src/index.js';
import { type Annotated, readAnnotated } from '../annotated.js';
import { averaged } from '../average.js';
import { Dice } from '../dice.js';
import { NAME_CAPTURES } from './captures.js';
import { SPECIES_HINTS } from './hints.js';
import { latinDescriptionsIn, latinIn, withLatin } from './latin.js';
import { marginsOf } from './pages.js';
import { relabelled } from './relabel.js';
import { typeset } from './typeset.js';

const OPTIONS: FitOptions = {
  startLabel: 'Nomenclature',
  furnitureLabels: ['Page-header', 'Figure', 'Table'],
  captures: NAME_CAPTURES,
  hints: SPECIES_HINTS,
  testSize: 0,
  validationSize: 0.03,
  // Offsets that are tuned for lines cut passages short.
  decision: 'argmax',
  maxFeatures: 50_000,
  windowSize: 96,
  batchSize: 12,
  featureDropout: 0.4,
  epochs: 5,
};

/** Made-up pages far outnumber real ones, so it ends on as many of each, which helps on other scanned volumes. */
const FINE_TUNING: FitOptions = {
  testSize: 0,
  validationSize: 0.03,
  batchSize: 12,
  epochs: 5,
  retention: 0.3,
  // Copies in other layouts would give each run its own features.
  reflow: false,
};
const FINE_TUNINGS = 4;
const PRINTED_PER_KEPT = 7;

/** By journal, how often an article is printed, and how likely it is to be lent each kind of Latin. Nine in ten are on animals. */
const PRINTINGS: Readonly<Record<string, Readonly<Record<'count' | 'diagnosis' | 'description', number>>>> = {
  zookeys: { count: 1, diagnosis: 0.03, description: 0.08 },
  phytokeys: { count: 5, diagnosis: 0.5, description: 0 },
  mycokeys: { count: 3, diagnosis: 0, description: 0.6 },
};

export async function trainSpecies(corpora: string, seed: number = 42): Promise<PipelineModel> {
  const [articles, journals, papers] = await Promise.all(
    ['pensoft', 'taxonomy', 'papers'].map((name) => readAnnotated(`${corpora}/${name}/train`)),
  );
  const [margins, dice] = [marginsOf(papers), new Dice(seed)];
  const [diagnoses, descriptions] = [articles.flatMap(latinIn), journals.flatMap(latinDescriptionsIn)];
  const printed = (): Annotated[] => {
    const copies = articles.flatMap((article) => {
      const printing = PRINTINGS[basename(article.name).split('.')[0]];
      return Array.from({ length: printing.count }, () => {
        if (dice.chance(printing.diagnosis)) return withLatin(article, diagnoses, 'Diagnosis', dice);
        return dice.chance(printing.description)
          ? withLatin(article, descriptions, 'Description', dice)
          : article;
      });
    });
    return typeset(copies, margins, dice.bits());
  };
  const first = printed();
  const { model: teacher } = await fit(first, { ...OPTIONS, epochs: 3, seed });
  const real: Annotated[] = [];
  for (const document of journals) real.push(await relabelled(document, teacher));
  const { model } = await fit([...first, ...real, ...printed(), ...real], { ...OPTIONS, seed });
  const balanced = [...real, ...first.filter((_, at) => at % PRINTED_PER_KEPT === 0)];
  const tuned: PipelineModel[] = [];
  while (tuned.length < FINE_TUNINGS)
    tuned.push((await fit(balanced, { ...FINE_TUNING, initFrom: model, seed: seed + tuned.length })).model);
  return averaged(tuned);
}
