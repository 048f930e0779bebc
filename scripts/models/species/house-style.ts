// One journal's editorial habits, drawn at random.
import type { Dice } from '../dice.js';
import { SPECIES_HINTS } from './hints.js';
import { TREATMENT_LABELS } from './sections.js';

/** How likely a journal is to have each. */
const HABITS = {
  capitalHeadings: 0.15,
  capitalNames: 0.06,
  numberedNames: 0.3,
  identifiers: 0.2,
  registrations: 0.1,
  citedNames: 0.2,
  runInTypes: 0.3,
  botanicalProtologues: 0.2,
  runInDiagnoses: 0.4,
  mergedParagraphs: 0.25,
  splitParagraphs: 0.2,
  colons: 0.25,
  leaders: 0.75,
  synopsis: 0.08,
  comparisons: 0.2,
  otherLanguage: 0.06,
  noHeadings: 0.15,
};

export interface HouseStyle {
  /** The labels of the sections that get no heading. */
  readonly unheaded: ReadonlySet<string | null>;
  readonly ownHeadings: ReadonlyMap<string | null, string>;
  /** After a heading that is run in. Undefined where headings stand on their own line. */
  readonly headingMark?: string;
  readonly has: Readonly<Record<keyof typeof HABITS, boolean>>;
  readonly order?: readonly (string | null)[];
  readonly newTaxon: string;
  readonly figureList: string;
  readonly figureWord: string;
}

/** How likely a journal is to leave out the heading of each kind of section, or to put the section elsewhere. */
const UNHEADED: Readonly<Record<string, number>> = {
  Description: 0.45,
  Diagnosis: 0.3,
  Specimens: 0.2,
  Remarks: 0.15,
  Distribution: 0.05,
  Etymology: 0.05,
};
/** The hints from which a journal may take its own word for a section. */
const MAIN_HEADINGS = ['description', 'diagnosis', 'material', 'distribution', 'etymology', 'remarks'];

function asHeading(phrase: string): string {
  return phrase
    .replace(/^\* (?:and |& )?|(?: and| in| with)? \*$/g, '')
    .replace(/^./, (first) => first.toUpperCase());
}

export function drawHouseStyle(dice: Dice): HouseStyle {
  let unheaded = new Set(TREATMENT_LABELS.filter((label) => dice.chance(UNHEADED[label!])));
  const headingMark = dice.chance(0.25)
    ? undefined
    : dice.oneOf(['. ', '. ', '. ', ': ', ': ', ':—', '.—', '. — ', ' — ', ' – ', '. – ', '. - ', ' ']);
  const has = Object.fromEntries(
    Object.entries(HABITS).map(([name, share]) => [name, dice.chance(share)]),
  ) as HouseStyle['has'];
  if (has.noHeadings) unheaded = new Set(TREATMENT_LABELS.filter((label) => label !== 'Etymology'));
  if (has.otherLanguage) unheaded.clear();
  if (has.comparisons) unheaded.delete('Description');
  // Botanists put a short diagnosis, with no heading, between the name and the type.
  if (has.botanicalProtologues) unheaded.add('Diagnosis');
  const renamed = SPECIES_HINTS.filter(
    ({ name }) => MAIN_HEADINGS.includes(name!) && dice.chance(has.otherLanguage ? 1 : 0.2),
  );
  const ownHeadings = new Map(renamed.map(({ label, words }) => [label!, asHeading(dice.oneOf(words!))]));
  const order = dice.chance(0.4) ? dice.shuffle([...TREATMENT_LABELS]) : undefined;
  return {
    unheaded,
    ownHeadings,
    headingMark,
    has,
    order: has.botanicalProtologues ? ['Diagnosis', 'Specimens', ...(order ?? TREATMENT_LABELS)] : order,
    newTaxon: dice.oneOf([
      '$1. n.',
      '$1. nov.',
      '$1. nov.',
      '$1. nov.',
      'n. $1.',
      'nov. $1.',
      '$1.n.',
      'new species',
      'spec. nov.',
    ]),
    figureList: dice.oneOf([' $1', ' ($1)', ' — $1', '\n$1', '\n$1', '\n($1)', '\n($1)', '']),
    figureWord: dice.oneOf(['Figure', 'Fig.', 'Fig.', 'FIGURE', 'FIG.']),
  };
}
