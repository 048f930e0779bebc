// The layout of PubMed RCT (https://github.com/Franck-Dernoncourt/pubmed-rct): `###id` starts a document, each row
// is a label, a tab and a sentence, and a blank line ends the document.
import { isBlank } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { labelText } from '../../core/label-text.js';
import type { Format, Sample } from '../format.js';
import { type ReadOptions, seeksLabels } from '../read-options.js';
import { splitLines } from '../text/lines.js';
import { SectionCutter } from '../text/sections.js';
import { hasMarkup } from '../yedda/marks.js';

const HEADING = /^###([^\t]*)\t*$/;
const COLUMN_NAMES = /^(?:label|class|target)\t(?:text|sentence)$/i;
const ROW = /^([^\t]{1,60})\t([^\t]+)\t*$/;
/** A short file may have as many labels as rows. */
const FEW_LABELS = 12;

/** The sample's labels and sentences. None if too many of its lines lack them for these to be slips. */
function rowsIn({ lines }: Sample): string[][] {
  const candidates = lines.filter((line) => !HEADING.test(line));
  const rows = candidates.map((line) => ROW.exec(line)?.slice(1)).filter((row) => row !== undefined);
  return rows.length >= 0.8 * candidates.length ? rows : [];
}

/** Lists and tables have tabs too. Labels vary less than sentences, and are a few words unless they recur. */
function startWithLabels(rows: readonly string[][]): boolean {
  const [labels, sentences] = [0, 1].map((cell) => new Set(rows.map((row) => row[cell])));
  if (labels.size === 0 || labels.size > sentences.size) return false;
  const areWords = [...labels].every((label) => /^\p{L}[\p{L}\p{M} _/&-]+$/u.test(label));
  return 2 * labels.size <= rows.length || (areWords && labels.size <= FEW_LABELS);
}

/** A heading over a table has the same shape. So a file that is to be labelled needs a label that the model knows. */
function isCertain(sample: Sample, options: ReadOptions): boolean {
  if (!/^###\S+$/.test(sample.lines[0] ?? '') || hasMarkup(sample.text)) return false;
  return rowsIn(sample).some(
    ([label]) => seeksLabels(options) || options.known?.labels?.includes(labelText(label)),
  );
}

export const labelTab: Format = {
  title: 'rows of a label, a tab and a sentence',
  isCertain,
  isLikely: (sample, options) =>
    seeksLabels(options) && !hasMarkup(sample.utf8) && startWithLabels(rowsIn(sample)),
  isPortable: true,
  async *read(content, source) {
    const file = source.name;
    let cutter: SectionCutter | undefined;
    let id = '';
    let [line, count] = [0, 0];
    for await (const { lines } of splitLines(content.text(), source)) {
      for (const row of lines) {
        if (++line === 1 && COLUMN_NAMES.test(row)) continue;
        const heading = HEADING.exec(row);
        if (heading || isBlank(row)) {
          yield* cutter?.end() ?? [];
          [cutter, id] = [undefined, heading?.[1].trim() ?? (cutter ? '' : id)];
          continue;
        }
        const tab = row.indexOf('\t');
        if (tab < 0) {
          const remedy = 'Put one there, or give --format text for plain text.';
          throw new LinetagError('the row has no tab between label and sentence', { file, line, remedy });
        }
        if (cutter === undefined) cutter = new SectionCutter(`${file}#${id || count + 1}`);
        if (cutter.nextLine === 1) count++;
        cutter.add(
          row.slice(tab + 1).replace(/\t$/, ''),
          undefined,
          source.labels.read(row.slice(0, tab), { file, line }),
        );
      }
      yield* cutter?.take() ?? [];
    }
    yield* cutter?.end() ?? [];
  },
};
