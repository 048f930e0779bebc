// Articles of ZooKeys, PhytoKeys and MycoKeys in Pensoft's TaxPub XML, with a paragraph on each line.
// A section of a treatment takes its label from the heading that its authors gave it.
import { crc32 } from 'node:zlib';
import { type Element, type Node, ParseError } from '@xmldom/xmldom';
import type { Corpus } from './fetch.js';
import { type LabelledText, parseXml, yeddaParagraphs } from './markup.js';

type Label = LabelledText['label'];

const MISC = 'Misc-exposition';
/** The first that matches counts. A heading for two kinds of section gives no label. */
const HEADINGS: readonly (readonly [Label, RegExp])[] = [
  [null, /(diagnos|descri).* (and|&) (remark|comment|discussion|descri|diagnos)|diagnostic descri/i],
  ['Diagnosis', /diagnos|recognition|^latin/i],
  ['Etymology', /etymolog|derivat/i],
  ['Key', /\bkey\b/i],
  [
    'Description',
    /descri|dimensions|measurements|variation|variability|colou?r|genitalia|morphology|^(males?|females?|workers?|imago|habitus)\W*$/i,
  ],
  [
    'Specimens',
    /material|specimens?|(holo|para|lecto|neo|syn)types?|type.(locality|series|data)|^types?\W*$/i,
  ],
  [
    'Habitat-distribution',
    /distribution|habitat|ecology|biology|natural history|hosts?\b|phenology|bionomics|^range/i,
  ],
  [
    'Comments',
    /remarks?|comments?|notes?\b|discussion|relationships|comparisons?|affinities|conservation|(common|vernacular) names?|type (species|genus)/i,
  ],
];
const PARAGRAPHS = [
  'p',
  'title',
  'article-title',
  'aff',
  'tr',
  'ref',
  'nomenclature',
  'nomenclature-citation',
  'fig',
];
/** Paragraphs of their own, though they stand inside another. */
const NESTED = ['fig', 'table-wrap', 'nomenclature-citation'];
const NOT_TEXT = ['fig', 'fig-group', 'table-wrap', 'object-id', 'nomenclature-citation-list'];
/** The XML has no space before these. */
const SPACED = [
  'taxon-name-part',
  'taxon-authority',
  'taxon-status',
  'label',
  'caption',
  'td',
  'th',
  'surname',
  'given-names',
  'name',
];

function childrenOf(node: Node): Element[] {
  return [...node.childNodes].filter((child): child is Element => child.nodeType === child.ELEMENT_NODE);
}

function rawText(node: Node): string {
  if (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE) return node.nodeValue!;
  const inside = [...node.childNodes].filter(({ localName }) => !NOT_TEXT.includes(localName!));
  return (SPACED.includes(node.localName!) ? ' ' : '') + inside.map(rawText).join('');
}

function textOf(element: Element): string {
  return rawText(element)
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/(?<=[([]) | (?=[.,;:)\]])/g, '');
}

function titleOf(section: Element): Element | undefined {
  return childrenOf(section).find(({ localName }) => localName === 'title');
}

function labelWithin(element: Element, outer: Label): Label {
  switch (element.localName) {
    case 'fig':
    case 'fig-group':
      return 'Figure';
    case 'table':
    case 'table-wrap':
      return outer === 'Key' ? outer : 'Table';
    case 'treatment-sec': {
      const [own] = HEADINGS.find(([, words]) => words.test(element.getAttribute('sec-type') ?? '')) ?? [];
      return own ?? (outer === MISC ? null : outer);
    }
    case 'sec':
      return /\bkey\b/i.test(titleOf(element)?.firstChild?.nodeValue ?? '') ? 'Key' : outer;
    case 'taxon-treatment':
      return null;
    case 'nomenclature':
      return 'Nomenclature';
    case 'ref':
      return 'Bibliography';
    default:
      return outer;
  }
}

function paragraphsOf(element: Element, outer: Label): LabelledText[] {
  const [name, label] = [element.localName!, labelWithin(element, outer)];
  if (name === 'journal-meta' || name === 'permissions') return [];
  if (PARAGRAPHS.includes(name)) {
    const nested = [...element.getElementsByTagName('*')].filter(({ localName }) =>
      NESTED.includes(localName!),
    );
    return [{ text: textOf(element), label }, ...nested.flatMap((each) => paragraphsOf(each, label))];
  }
  const found = childrenOf(element).flatMap((child) => paragraphsOf(child, label));
  const [heading, first, ...rest] = found;
  // Pensoft prints a treatment's headings run in with their first paragraph.
  const runsIn = name === 'treatment-sec' && titleOf(element) && first && first.label === heading.label;
  return runsIn ? [{ ...first, text: `${heading.text} ${first.text}` }, ...rest] : found;
}

/** Undefined for an article that does not parse, or has under two paragraphs of description or diagnosis. */
export function taxPubToYedda(xml: string): string | undefined {
  try {
    const paragraphs = paragraphsOf(parseXml(xml).documentElement!, MISC);
    const described = paragraphs.filter(
      ({ text, label }) => text && (label === 'Description' || label === 'Diagnosis'),
    );
    return described.length < 2 ? undefined : yeddaParagraphs(paragraphs);
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

export const PENSOFT: Corpus = {
  origins: Object.entries({
    ZooKeys: 'd4b2229c2b757587f47f4222301e754212ffa4af',
    PhytoKeys: '00c7283793743e107d8c5d5604252414e5918457',
    MycoKeys: 'ee6de74bae9ebabde29fcb50ac096a16b1a16234',
  }).map(([journal, commit]) => ({ repository: `https://github.com/pensoft/${journal}-xml.git`, commit })),
  filesAmong: (paths) =>
    paths.flatMap((path) => {
      const [, name] = /^10\.3897_([a-z]+\.\d+\.\d+)\.xml$/.exec(path) ?? [];
      return name
        ? { sources: [path], target: `${crc32(name) % 8 === 0 ? 'test' : 'train'}/${name}.txt.ann` }
        : [];
    }),
  convert: ([xml]) => taxPubToYedda(xml.toString()),
};
