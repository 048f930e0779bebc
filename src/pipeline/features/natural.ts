// The files of the `natural` package that linetag uses. The build copies them to dist/natural, as the whole package
// would bring WordNet and three database drivers into every install. Each is loaded when first needed.
import { packageFile, requireFromPackage } from '../../core/package-files.js';

/** What ends the names of each language's files. */
const SUFFIXES = {
  english: '',
  dutch: '_nl',
  french: '_fr',
  italian: '_it',
  norwegian: '_no',
  portuguese: '_pt',
  russian: '_ru',
  spanish: '_es',
  swedish: '_sv',
};

export type Language = keyof typeof SUFFIXES;
export const LANGUAGES = Object.keys(SUFFIXES) as Language[];

const NGRAMS_FILE = 'ngrams/ngrams';
const stemmerFile = (language: Language): string => `stemmers/porter_stemmer${SUFFIXES[language]}`;

export const NATURAL_FILES: readonly string[] = [NGRAMS_FILE, ...LANGUAGES.map(stemmerFile)];

interface PorterStemmer {
  stem(word: string): string;
}

interface NGrams {
  ngrams(words: readonly string[], n: number): string[][];
}

function load(file: string): unknown {
  return requireFromPackage(packageFile('dist', 'natural', `${file}.cjs`));
}

export function loadStemmer(language: Language): PorterStemmer {
  return load(stemmerFile(language)) as PorterStemmer;
}

export function loadNGrams(): NGrams {
  return load(NGRAMS_FILE) as NGrams;
}
