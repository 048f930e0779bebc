// The bundled `paper`.
import { fit, type FitOptions, type PipelineModel } from '../../../src/index.js';
import { readAnnotated } from '../annotated.js';
import { Dice } from '../dice.js';
import { asRead } from './as-read.js';

const OPTIONS: FitOptions = {
  furnitureLabels: ['Running-head', 'Page-number'],
  // Offsets that are tuned for lines cut passages short.
  decision: 'argmax',
  epochs: 6,
};

/** Each paper is learned from both as GROBID gives it and as our reader would. */
export async function trainPaper(corpora: string, seed: number = 42): Promise<PipelineModel> {
  const papers = await readAnnotated(`${corpora}/papers/train`);
  const read = papers.map((paper, at) => asRead(paper, new Dice(seed, at)));
  return (await fit([...papers, ...read], { ...OPTIONS, test: `${corpora}/papers/test`, seed })).model;
}
