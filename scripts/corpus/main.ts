// npm run corpus -- [corpus…]: fetches the annotated corpora into corpora/. None of it is committed here.
// --repository, --commit and --into are for one corpus, which is taxonomy unless another is named.
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { globSync } from 'tinyglobby';
import { CSV_LINES } from './csv-lines.js';
import { type Corpus, fetchCorpus } from './fetch.js';
import { PAPERS } from './papers.js';
import { PENSOFT } from './pensoft.js';
import { REFERENCES } from './references.js';
import { SCREENPLAYS } from './screenplays.js';
import { TAXONOMY } from './taxonomy.js';
import { TREATMENTS } from './treatments.js';

const CORPORA: Readonly<Record<string, Corpus>> = {
  taxonomy: TAXONOMY,
  treatments: TREATMENTS,
  pensoft: PENSOFT,
  papers: PAPERS,
  references: REFERENCES,
  screenplays: SCREENPLAYS,
  'csv-lines': CSV_LINES,
};

const { values, positionals } = parseArgs({
  options: { repository: { type: 'string' }, commit: { type: 'string' }, into: { type: 'string' } },
  allowPositionals: true,
});
const isForOne = Object.keys(values).length > 0;
const names = positionals.length > 0 ? positionals : isForOne ? ['taxonomy'] : Object.keys(CORPORA);

async function provide(name: string): Promise<void> {
  const { into = `corpora/${name}`, ...given } = values;
  const own = CORPORA[name].origins;
  const origins = Object.keys(given).length > 0 ? [{ ...own[0], ...given }] : own;
  if (existsSync(into)) return console.log(`${into} is there already. Delete it to fetch it again.`);
  try {
    await fetchCorpus({ ...CORPORA[name], origins }, into);
    console.log(`Wrote ${globSync('**', { cwd: into }).length} files to ${into}.`);
  } catch (error) {
    const from = origins.map(({ repository }) => repository).join(', ');
    console.error(`${name} could not be fetched from ${from}: ${(error as Error).message.trim()}`);
    process.exitCode = 1;
  }
}

if (!names.every((name) => Object.hasOwn(CORPORA, name))) {
  console.error(`The corpora are: ${Object.keys(CORPORA).join(', ')}.`);
  process.exitCode = 2;
} else if (isForOne && names.length > 1) {
  console.error('--repository, --commit and --into are for one corpus. Name just one.');
  process.exitCode = 2;
} else {
  for (const name of names) await provide(name);
}
