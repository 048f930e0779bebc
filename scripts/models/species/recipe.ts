// The bundled `species`. Pensoft's articles have every label but no pages; the taxonomy corpus has real pages but few labels.
import { basename } from 'node:path';
import { fit, type FitOptions, type PipelineModel } from '../../../src/index.js';
import { type Annotated, readAnnotated } from '../annotated.js';
import { Dice } from '../dice.js';
import { latinIn, withLatin } from './latin.js';
import { marginsOf } from './pages.js';
import { relabelled } from './relabel.js';
import { typeset } from './typeset.js';

const OPTIONS: FitOptions = {
  startLabel: 'Nomenclature',
  furnitureLabels: ['Page-header', 'Figure', 'Table'],
  testSize: 0,
  validationSize: 0.03,
  // Offsets that are tuned for lines cut passages short.
  decision: 'argmax',
  featureDropout: 0.35,
  epochs: 5,
};

/** By journal, how often an article is printed, and how likely it is to be lent Latin. Nine in ten are on animals. */
const PRINTINGS: Readonly<Record<string, { readonly count: number; readonly latin: number }>> = {
  zookeys: { count: 1, latin: 0.03 },
  phytokeys: { count: 5, latin: 0.5 },
  mycokeys: { count: 3, latin: 0 },
};

/** @param isHeldOut Which of the taxonomy corpus's training files to leave out, for choosing settings. */
export async function trainSpecies(
  corpora: string,
  seed: number,
  more: FitOptions = {},
  isHeldOut: (name: string) => boolean = () => false,
): Promise<PipelineModel> {
  const [articles, journals, papers] = await Promise.all(
    ['pensoft', 'taxonomy', 'papers'].map((name) => readAnnotated(`${corpora}/${name}/train`)),
  );
  const [margins, latin, dice] = [marginsOf(papers), articles.flatMap(latinIn), new Dice(seed)];
  const printed = (): Annotated[] => {
    const copies = articles.flatMap((article) => {
      const printing = PRINTINGS[basename(article.name).split('.')[0]];
      return Array.from({ length: printing.count }, () =>
        dice.chance(printing.latin) ? withLatin(article, latin, dice) : article,
      );
    });
    return typeset(copies, margins, dice.bits());
  };
  const first = printed();
  const teacher = process.env.TEACHER
    ? await (await import('../../../src/index.js')).loadModel(process.env.TEACHER)
    : (await fit(first, { ...OPTIONS, seed })).model;
  const real: Annotated[] = [];
  for (const document of journals)
    if (!isHeldOut(document.name)) real.push(await relabelled(document, teacher));
  const data = [...first, ...printed(), ...Array.from({ length: Number(process.env.REAL) }, (_, at) => real.map((document) => ({ ...document, name: `${document.name}#${at}` }))).flat()];
  return (await fit(data, { ...OPTIONS, seed, ...more })).model;
}
