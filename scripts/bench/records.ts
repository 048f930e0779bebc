// Whole passages: how many come out whole and under the right name.
import { existsSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { isBlank } from '../../src/core/document.js';
import { extract, type ExtractedRecord, type PipelineModel, predict } from '../../src/index.js';
import type { Annotated } from '../models/annotated.js';
import KEY from './species-key.json' with { type: 'json' };

type Fields = Readonly<Record<string, string>>;

const FIELDS = ['Description', 'Diagnosis', 'Specimens', 'Distribution', 'Etymology'];
const FURNITURE = ['Page-header', 'Figure', 'Table'];
/** In the key, "92L" starts a run of Distribution at line 92. `x` is any furniture. */
const KEY_LETTERS: Fields = {
  N: 'Nomenclature',
  D: 'Description',
  G: 'Diagnosis',
  S: 'Specimens',
  L: 'Distribution',
  E: 'Etymology',
  R: 'Remarks',
  K: 'Key',
  M: 'Misc',
  x: 'Page-header',
};
/** So many letters and digits stand for the start or the end of a text. */
const END_LENGTH = 25;
/** So many reach from a genus into its epithet. */
const NAME_LENGTH = 18;

function bare(text: string = ''): string {
  return text.normalize('NFKC').replace(/[^\p{L}\p{N}]/gu, '');
}

function trueRecords({ lines, labels }: Annotated): Fields[] {
  const records: Record<string, string>[] = [];
  let last: string | null = null;
  labels.forEach((label, at) => {
    if (isBlank(lines[at]) || FURNITURE.includes(label!)) return;
    if (label === 'Nomenclature' && last !== label) records.push({});
    const record = records.at(-1);
    if (record && label) record[label] = `${record[label] ?? ''} ${lines[at]}`;
    last = label;
  });
  return records;
}

/** Whether `said` has both ends of `truth`, and its length to within a tenth. */
function isWhole(truth: string, said: string | undefined): boolean {
  const [own, other] = [bare(truth), bare(said)];
  const hasEnds = [own.slice(0, END_LENGTH), own.slice(-END_LENGTH)].every((end) => other.includes(end));
  return hasEnds && Math.abs(other.length - own.length) <= own.length / 10;
}

function isSameName(truth: Fields, { fields }: ExtractedRecord): boolean {
  return bare(fields.Nomenclature).includes(bare(truth.Nomenclature).slice(0, NAME_LENGTH));
}

/** For each field, the share of its true texts that come out whole and under the right name. */
export async function wholeShares(
  model: PipelineModel,
  documents: readonly Annotated[],
): Promise<Record<string, number>> {
  const outcomes = FIELDS.map((): boolean[] => []);
  for (const document of documents) {
    // The truth has a label for each line, by which a right cut would count as wrong.
    const said = await extract(model, { lines: document.lines }, { wholeLines: true });
    for (const truth of trueRecords(document)) {
      const named = said.filter((record) => isSameName(truth, record));
      FIELDS.forEach((field, at) => {
        if (truth[field]) outcomes[at].push(named.some(({ fields }) => isWhole(truth[field], fields[field])));
      });
    }
  }
  return Object.fromEntries(
    FIELDS.map((field, at) => [field, outcomes[at].filter(Boolean).length / outcomes[at].length]),
  );
}

/** The PDFs in `folder` that the key covers, with its labels. The key is model-labelled. */
export async function keyedPdfs(folder: string): Promise<Annotated[]> {
  const documents: Annotated[] = [];
  for (const [file, { checksum, runs }] of Object.entries(KEY)) {
    const name = `${folder}/${file}`;
    if (!existsSync(name)) continue;
    const read = await predict('taxonomy', name);
    if (crc32(read.map(({ text }) => text).join('\n')) !== checksum)
      throw new Error(
        `${name} does not have the lines that species-key.json counts. Bring the key up to date.`,
      );
    const starts = new Map(
      runs
        .join(' ')
        .split(' ')
        .map((run) => [parseInt(run), KEY_LETTERS[run.at(-1)!]]),
    );
    const lines = new Array<string>(read.at(-1)!.line).fill('');
    for (const { line, text } of read) lines[line - 1] = text;
    let label = 'Misc';
    const labels = lines.map((_, at) => (label = starts.get(at + 1) ?? label));
    documents.push({ name, lines, labels: labels.map((each, at) => (isBlank(lines[at]) ? null : each)) });
  }
  return documents;
}

/** How alike two texts are, as bags of three-letter pieces: how many they share, and how many each has. */
function overlapOf(...texts: (string | undefined)[]): [shared: number, ...sizes: number[]] {
  const [own, other] = texts
    .map(bare)
    .map((text) => Array.from({ length: text.length - 2 }, (_, at) => text.slice(at, at + 3)));
  const left = new Map<string, number>();
  for (const piece of own) left.set(piece, (left.get(piece) ?? 0) + 1);
  const shared = other.filter((piece) => left.set(piece, (left.get(piece) ?? 0) - 1).get(piece)! >= 0);
  return [shared.length, own.length, other.length];
}

function isSameRecord(truth: Fields, said: Fields): boolean {
  const [inNames, ...names] = overlapOf(truth.Nomenclature, said.Nomenclature);
  if (2 * inNames < Math.max(1, Math.min(...names))) return false;
  const [shared, own, other] = overlapOf(truth.Description, said.Description);
  return 2 * shared >= 0.95 * (own + other);
}

/** F1 over the records that have a description. A true one takes in the names since the description before it. */
export async function recordF1(model: PipelineModel, documents: readonly Annotated[]): Promise<number> {
  let [right, total] = [0, 0];
  for (const document of documents) {
    const said = (await extract(model, { lines: document.lines }))
      .map(({ fields }) => fields)
      .filter(({ Description }) => Description);
    total += said.length;
    let names = '';
    for (const { Nomenclature, Description } of trueRecords(document)) {
      names += Nomenclature;
      if (!Description) continue;
      const match = said.findIndex((each) => isSameRecord({ Nomenclature: names, Description }, each));
      if (match >= 0) right += said.splice(match, 1).length;
      [total, names] = [total + 1, ''];
    }
  }
  return (2 * right) / total;
}
