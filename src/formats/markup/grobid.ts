// The TEI on which GROBID trains its segmentation model: zones of text, with <lb/> after each line.
import { existsSync } from 'node:fs';
import { warn } from '../../core/context.js';
import { quoteSome } from '../../core/wording.js';
import type { Format, Sample, Source } from '../format.js';
import { grobidFeaturesOf } from '../input/companions.js';
import { textOfFile } from '../input/content.js';
import { keepsLabels } from '../read-options.js';
import { splitLines } from '../text/lines.js';
import { SectionCutter } from '../text/sections.js';
import { collapsed, type Element } from './element.js';
import { joinPieces, type Piece, scriptNamedIn } from './pieces.js';
import { readElements } from './read-elements.js';
import { rootOf } from './root.js';

/** By a zone's place, type or name. */
const LABELS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Front: ['front', 'titlePage', 'cover'],
    Body: ['body'],
    References: ['listBibl'],
    'Page-number': ['page'],
    'Running-head': ['headnote'],
    Footnote: ['footnote'],
    Appendix: ['annex', 'availability'],
    Acknowledgements: ['acknowledgement', 'acknowledgment', 'funding'],
  }).flatMap(([label, zones]) => zones.map((zone) => [zone, label] as const)),
);
/** A tag that the TEI of GROBID's other models has, and this one has not. */
const OTHER_TAG = /<(?!(?:text|front|titlePage|body|back|listBibl|page|note|div|lb)[\s/>])[A-Za-z]/;
/** How many lines or rows the two files may be out of step by at one place. */
const MOST_SKIPPED = 40;

/** The lines of one element share this very object. */
type Zone = { readonly name: string };
type Line = { readonly text: string; readonly zone: Zone };

/** A row of the feature file: the first word of a line, and what begins with it. */
interface FeatureRow {
  readonly key: string;
  readonly starts?: 'page' | 'block';
}

function linesOf(element: Element, outerZone: Zone, lines: Line[] = []): Line[] {
  const own = element.attributes.place ?? element.attributes.type ?? element.name;
  const zone = LABELS.has(own) || !LABELS.has(outerZone.name) ? { name: own } : outerZone;
  const pieces: Piece[] = [];
  const endLine = (): void => {
    const text = collapsed(joinPieces(pieces.splice(0)));
    if (text !== '') lines.push({ text, zone });
  };
  const visit = (node: Element | string, level: string): void => {
    if (typeof node === 'string') pieces.push({ text: node, level });
    else if (node.name === 'hi')
      for (const child of node.children) visit(child, level + scriptNamedIn(node.attributes.rend));
    else {
      endLine();
      linesOf(node, zone, lines);
    }
  };
  for (const child of element.children) visit(child, '');
  endLine();
  return lines;
}

function keyOf(line: string): string {
  return line.split(/\s/, 1)[0].slice(0, 4);
}

async function featureRowsOf({ name, options, context }: Source): Promise<FeatureRow[]> {
  const path = grobidFeaturesOf(name);
  if (path === undefined || !existsSync(path)) return [];
  const rows: FeatureRow[] = [];
  for await (const { lines } of splitLines(textOfFile(path, options.encoding, context), {
    name: path,
    context,
  })) {
    for (const row of lines.filter((line) => line.trim() !== '')) {
      const starts = row.includes(' PAGESTART ')
        ? 'page'
        : row.includes(' BLOCKSTART ')
          ? 'block'
          : undefined;
      rows.push({ key: keyOf(row), starts });
    }
  }
  return rows;
}

/** The row of each line. Annotators have split and joined a line here and there, so the two are matched by their words. */
function matchedRows(lines: readonly Line[], rows: readonly FeatureRow[]): (FeatureRow | undefined)[] {
  const keys = lines.map(({ text }) => keyOf(text));
  const agree = (line: number, row: number): boolean => keys[line] === rows[row]?.key;
  /** The nearest place at which two in a row agree again. */
  const resumed = (line: number, row: number): [number, number] => {
    for (let skipped = 1; skipped <= MOST_SKIPPED; skipped++) {
      for (let [at, other] = [line, row + skipped]; other >= row; at++, other--)
        if (agree(at, other) && agree(at + 1, other + 1)) return [at, other];
    }
    return [line + 1, row + 1];
  };
  const matched: (FeatureRow | undefined)[] = [];
  for (let [line, row] = [0, 0]; line < lines.length && row < rows.length;) {
    if (agree(line, row)) matched[line++] = rows[row++];
    else [line, row] = resumed(line, row);
  }
  return matched;
}

function isSegmentation(sample: Sample): boolean {
  if (rootOf(sample)?.toLowerCase() !== 'tei') return false;
  const text = sample.text.slice(sample.text.search(/<text[\s>]/), -16);
  return sample.path.includes('.training.segmentation.') || (text.includes('<lb') && !OTHER_TAG.test(text));
}

export const grobid: Format = {
  title: "GROBID's segmentation TEI",
  isCertain: isSegmentation,
  async *read(content, source) {
    const { name: file, labels, options, context } = source;
    const lines: Line[] = [];
    const dialect = { isWanted: ({ name }: Element): boolean => name === 'text', wanted: 'a text' };
    for await (const text of readElements(content, source, dialect)) linesOf(text, { name: '' }, lines);
    const rows = matchedRows(lines, await featureRowsOf(source));
    const cutter = new SectionCutter(file);
    lines.forEach(({ text, zone }, at) => {
      const starts = at > 0 ? rows[at]?.starts : undefined;
      if (starts) cutter.add('');
      if (zone !== lines[at - 1]?.zone) cutter.setStart(true);
      cutter.add(
        starts === 'page' ? `\f${text}` : text,
        undefined,
        labels.read(LABELS.get(zone.name), { file }),
      );
    });
    const unknown = [...new Set(lines.map(({ zone }) => zone.name))].filter(
      (zone) => !LABELS.has(zone) && !['text', 'back'].includes(zone),
    );
    if (keepsLabels(options) && unknown.length > 0) {
      const problem = `the lines of ${quoteSome(unknown)} have no label, as that is no zone that linetag knows`;
      warn(context, 'UNLABELLED_LINES', problem, { file });
    }
    yield* cutter.end();
  },
};
