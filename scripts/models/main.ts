// npm run models -- [--corpora FOLDER] [model…]: trains the bundled models into models/. Run "npm run corpus" first.
import { parseArgs } from 'node:util';
import { type PipelineModel, saveModel } from '../../src/index.js';
import { trainPaper } from './paper/recipe.js';
import { trainSpecies } from './species/recipe.js';
import { trainTaxonomy } from './taxonomy.js';

const RECIPES: Readonly<Record<string, (corpora: string) => Promise<PipelineModel>>> = {
  species: trainSpecies,
  paper: trainPaper,
  taxonomy: trainTaxonomy,
};

const { values, positionals } = parseArgs({
  options: { corpora: { type: 'string', default: 'corpora' } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : Object.keys(RECIPES);

if (names.every((name) => Object.hasOwn(RECIPES, name))) {
  for (const name of names) {
    console.log(`Training ${name}, which takes some minutes.`);
    await saveModel(await RECIPES[name](values.corpora), `models/${name}.linetag`);
  }
} else {
  console.error(`The models are: ${Object.keys(RECIPES).join(', ')}.`);
  process.exitCode = 2;
}
