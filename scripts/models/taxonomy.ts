// The bundled `taxonomy`.
import { fit, type FitOptions, type PipelineModel } from '../../src/index.js';

/** The epochs were chosen by leaving whole journals out of training. */
export const TAXONOMY_OPTIONS: FitOptions = {
  labels: ['Nomenclature', 'Description'],
  startLabel: 'Nomenclature',
  epochs: 16,
};

export async function trainTaxonomy(corpora: string): Promise<PipelineModel> {
  const both = (part: string): string[] =>
    ['taxonomy', 'treatments'].map((name) => `${corpora}/${name}/${part}`);
  return (await fit(both('train'), { ...TAXONOMY_OPTIONS, test: both('test') })).model;
}
