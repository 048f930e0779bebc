import type { Span } from './paragraph.js';

/** Neighbouring paragraphs of one label, under one heading. */
export interface Section {
  readonly label: string | null;
  readonly heading?: string;
  readonly texts: string[];
}

/** For each label, the headings that authors give it. */
export type Headings = ReadonlyMap<string | null, readonly string[]>;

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

export function sectionsOf(spans: readonly Span[]): Section[] {
  const sections: Section[] = [];
  for (const { text, label } of spans) {
    const [whole, heading] = (TREATMENT_LABELS.includes(label) && RUN_IN_HEADING.exec(text)) || [];
    if (whole && HEADING_WORDS.test(heading))
      sections.push({ label, heading, texts: [text.slice(whole.length)].filter(Boolean) });
    else if (sections.length > 0 && sections.at(-1)!.label === label) sections.at(-1)!.texts.push(text);
    else sections.push({ label, texts: [text] });
  }
  return sections;
}

/** Those that several articles use, each once, so that the rarer ones come up as often as the commonest. */
export function headingsIn(articles: readonly (readonly Span[])[]): Headings {
  const counts = new Map<string | null, Map<string, number>>(
    TREATMENT_LABELS.map((label) => [label, new Map()]),
  );
  for (const article of articles) {
    const own = new Map(sectionsOf(article).map(({ label, heading }) => [heading, label]));
    for (const [heading, label] of own)
      if (heading) counts.get(label)!.set(heading, (counts.get(label)!.get(heading) ?? 0) + 1);
  }
  return new Map(
    Array.from(counts, ([label, own]) => [
      label,
      [...own.keys()].filter((heading) => own.get(heading)! >= 2),
    ]),
  );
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
