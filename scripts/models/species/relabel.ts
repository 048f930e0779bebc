// Gives a corpus with coarser labels those of `species`. These labels are a model's, within what the annotators said.
import { type PipelineModel, predict } from '../../../src/index.js';
import type { Annotated } from '../annotated.js';

/** What the annotators' Misc-exposition may be: anything but a name or a description. */
const OTHER = [
  'Misc',
  'Remarks',
  'Specimens',
  'Distribution',
  'Etymology',
  'Diagnosis',
  'Key',
  'Figure',
  'Table',
  'Bibliography',
  'Page-header',
];

const MAY_BE: Readonly<Record<string, readonly string[]>> = {
  Nomenclature: ['Nomenclature'],
  MB: ['Nomenclature'],
  Description: ['Description'],
  Diagnosis: ['Diagnosis', 'Remarks'],
  Comments: ['Remarks'],
  Specimens: ['Specimens'],
  'Type-collection': ['Specimens'],
  'Habitat-distribution': ['Distribution', 'Specimens'],
  Etymology: ['Etymology'],
  Key: ['Key'],
  Figure: ['Figure'],
  Table: ['Table'],
  Bibliography: ['Bibliography'],
  'Page-header': ['Page-header'],
};
const FURNITURE = ['Page-header', 'Figure', 'Table'];
const SURE = 0.9;

export async function relabelled(document: Annotated, teacher: PipelineModel): Promise<Annotated> {
  const labels = document.labels.slice();
  let last: string | undefined;
  for (const { line, probabilities, label: said } of await predict(
    teacher,
    { lines: document.lines },
    { threads: 1 },
  )) {
    const given = labels[line - 1];
    if (given === null) continue;
    // Annotators often left out what follows a name, and marked a running head as the text around it.
    const extendsName = said === 'Nomenclature' && last === said && !Object.hasOwn(MAY_BE, given);
    const allowed = extendsName || probabilities['Page-header'] > SURE ? [said] : (MAY_BE[given] ?? OTHER);
    const label = allowed.reduce((best, each) => (probabilities[each] > probabilities[best] ? each : best));
    labels[line - 1] = label;
    if (!FURNITURE.includes(label)) last = label;
  }
  return { ...document, labels };
}
