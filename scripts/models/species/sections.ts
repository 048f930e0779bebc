import { HeadingWords } from '../../../src/features/hints/heading-words.js';
import { SPECIES_HINTS } from './hints.js';
import type { Span } from './paragraph.js';

/** Neighbouring paragraphs of one label, under one heading. */
export interface Section {
  readonly label: string | null;
  readonly heading?: string;
  readonly texts: string[];
}

export const TREATMENT_LABELS: readonly (string | null)[] = [
  'Description',
  'Diagnosis',
  'Specimens',
  'Remarks',
  'Distribution',
  'Etymology',
];
const RUN_IN_HEADING = /^(\p{Lu}[\p{L} ,&-]{2,45}?)(?: \([^)]{1,40}\))? ?[.:](?: |$)/u;
const HEADING_WORDS =
  /descri|diagnos|recogni|latin|etymolog|derivat|material|specimen|type|distribut|habitat|ecolog|biolog|history|host|phenolog|range|remark|comment|note|discuss|compar|relation|affinit|conservat|name|variat/i;
/** What shows a diagnosis to be one without its heading. */
export const COMPARES = /differ|distinguish|similar|resembl|affini|separat|recogni[sz]ed|unique/i;
export const NEW_TAXON = /\b(sp|gen|comb|subsp|stat)\. ?n(?:ov)?\./;

const HEADINGS = new HeadingWords(SPECIES_HINTS);

/** A section has the label that the hints give its heading, if they know it. */
export function sectionsOf(spans: readonly Span[]): Section[] {
  const sections: Section[] = [];
  spans.forEach(({ text, label }, at) => {
    const [whole, heading] = (TREATMENT_LABELS.includes(label) && RUN_IN_HEADING.exec(text)) || [];
    if (whole && HEADING_WORDS.test(heading)) {
      const hinted = SPECIES_HINTS[HEADINGS.hintFor(heading) ?? -1]?.label;
      const own = hinted && TREATMENT_LABELS.includes(hinted) ? hinted : label;
      sections.push({ label: own, heading, texts: [text.slice(whole.length)].filter(Boolean) });
    } else if (at > 0 && spans[at - 1].label === label) sections.at(-1)!.texts.push(text);
    else sections.push({ label, texts: [text] });
  });
  return sections;
}

/**
 * The sections of a treatment with its comparisons and some `prose` as further paragraphs of the description. Some
 * descriptions read so for pages, and only their heading tells what they are.
 */
export function withComparisons(sections: readonly Section[], prose: readonly string[]): readonly Section[] {
  const description = sections.find(({ label, heading }) => label === 'Description' && heading);
  const compares = ({ label, texts }: Section): boolean =>
    (label === 'Remarks' || label === 'Diagnosis') && texts.some((text) => COMPARES.test(text));
  if (description === undefined) return sections;
  const texts = [...description.texts, ...sections.filter(compares).flatMap((each) => each.texts), ...prose];
  return sections
    .filter((each) => !compares(each) || each.label === 'Diagnosis')
    .map((each) => (each === description ? { ...each, texts } : each));
}

/** A new taxon's sections, with a sentence that compares it in place of its diagnosis, as botanists write one. */
export function withShortDiagnosis(name: Section, sections: readonly Section[]): readonly Section[] {
  const sentences = ['Diagnosis', 'Remarks']
    .flatMap((wanted) => sections.flatMap(({ label, texts }) => (label === wanted ? texts : [])))
    .flatMap((text) => text.split(/(?<=\p{Ll}{4}\)?\.) (?=\p{Lu})/u));
  const sentence = sentences.find((text) => text.length > 100 && COMPARES.test(text.slice(0, 120)));
  if (sentence === undefined || !NEW_TAXON.test(name.texts[0])) return sections;
  const text = sentence.replace(
    /^.{5,50}? (?:is )?(differs|distinguished|similar|resembles|closely|most)/,
    (_, verb: string) => verb[0].toUpperCase() + verb.slice(1),
  );
  return [
    { label: 'Diagnosis', texts: [text] },
    ...sections.filter(({ label, heading }) => label !== 'Diagnosis' || !heading),
  ];
}
