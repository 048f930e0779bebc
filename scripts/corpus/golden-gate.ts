// Turns an article in Plazi's GoldenGATE XML into YEDDA, with a paragraph on each line.
import type { Element, Node } from '@xmldom/xmldom';
import { parseXml, yeddaParagraphs } from './markup.js';

const MISC = 'Misc-exposition';

/** The `type`s of `subSubSection` that each label takes in. Any other is `Comments`. */
const SECTIONS: Readonly<Record<string, string>> = {
  Nomenclature: 'nomenclature reference_group chresonymy synonymic_list',
  Description:
    'description redescription variation coloration conidiogenesis male_genitalia female_genitalia sexual_morph',
  Diagnosis: 'diagnosis differential_diagnosis',
  Specimens:
    'materials_examined type_material holotype type_locality new_records additional_examined_specimens',
  'Habitat-distribution':
    'distribution biology_ecology habitat host ecology phenology flight_period parasite_of natural_history',
  Etymology: 'etymology',
  Key: 'key',
  [MISC]: 'multiple',
};

const SECTION_LABELS: ReadonlyMap<string, string> = new Map(
  Object.entries(SECTIONS).flatMap(([label, types]) =>
    types.split(' ').map((type) => [type, label] as const),
  ),
);

const ELEMENT_LABELS: ReadonlyMap<string, string> = new Map(
  Object.entries({ caption: 'Figure', bibRef: 'Bibliography', table: 'Table', footnote: MISC }),
);

/** A short pointer to a figure or a registry. Plazi files those under a name as nomenclature or description. */
const POINTER =
  /^(?=.{0,119}$)[^\p{L}\p{N}_]*((figs?|figures?|abb|plates?|pl|tables?|tab|maps?|zoobank)(?![\p{L}\p{N}_])|urn:|https?:)/iu;
/** The XML breaks the line at every tag, also next to punctuation. */
const BREAK_AT_PUNCTUATION = /(?<=[([“])\n+|\n+(?=[.,;:)\]”])/g;
const SPACES = /\p{White_Space}+/gu;

interface Labelled {
  readonly text: string;
  readonly label: string;
}

function labelWithin(element: Element, outer: string): string {
  if (element.tagName === 'subSubSection') {
    return SECTION_LABELS.get(element.getAttribute('type')?.replaceAll(' ', '_') ?? '') ?? 'Comments';
  }
  if (element.tagName === 'table' && outer === 'Key') return outer;
  return ELEMENT_LABELS.get(element.tagName) ?? outer;
}

/** The runs of text of each paragraph or table row, with the label in force. Bibliographic metadata is left out. */
function runsByParagraph(root: Node): Labelled[][] {
  const paragraphs: Labelled[][] = [];
  let runs: Labelled[] = [];
  const visit = (node: Node, outer: string): void => {
    if (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE) {
      runs.push({ text: node.nodeValue ?? '', label: outer });
    }
    if (node.nodeType !== node.ELEMENT_NODE || node.localName === 'mods') return;
    const label = labelWithin(node as Element, outer);
    for (const child of node.childNodes) visit(child, label);
    if (node.nodeName === 'paragraph' || node.nodeName === 'tr') {
      paragraphs.push(runs);
      runs = [];
    }
  };
  for (const child of root.childNodes) visit(child, MISC);
  return paragraphs;
}

/** A paragraph takes the label that covers most of it. */
function toParagraph(runs: readonly Labelled[]): Labelled {
  const covered = new Map<string, number>();
  for (const { text, label } of runs) {
    covered.set(label, (covered.get(label) ?? 0) + [...text.replace(SPACES, '')].length);
  }
  const [label] = [...covered].sort((a, b) => b[1] - a[1])[0] ?? [MISC];
  const joined = runs.map(({ text }) => text).join('');
  const text = joined.replace(BREAK_AT_PUNCTUATION, '').split(SPACES).filter(Boolean).join(' ');
  const isPointer = (label === 'Nomenclature' || label === 'Description') && POINTER.test(text);
  return { text, label: isPointer ? MISC : label };
}

export function goldenGateToYedda(xml: string): string {
  const paragraphs = runsByParagraph(parseXml(xml)).map(toParagraph);
  // A diagnosis gets no label, since Plazi and SKOL disagree on whether it is a description.
  return yeddaParagraphs(
    paragraphs.map(({ text, label }) => ({ text, label: label === 'Diagnosis' ? null : label })),
  );
}
