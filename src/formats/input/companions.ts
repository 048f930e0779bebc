// A folder often holds one document several times over: as a PDF, as text, with its labels and as an export.
import { bratAnnotationsOf, bratTextOf } from '../annotations/brat/pair.js';

/** What inputs are read for, which decides the files that are of use. */
export type Purpose = {
  /** Whether labels are wanted. If not, text that looks like markup stays text. */
  readonly annotated: boolean;
  /** What the model that is to label the data takes. With it, data that has no labels is of use too. */
  readonly expects?: 'documents' | 'table';
  /** A name in the registry. */
  readonly format?: string;
};

export function needsLabels({ annotated, expects }: Purpose): boolean {
  return annotated && expects === undefined;
}

const TOKEN_EXPORT = /\.(anns|bio|bmes)$/i;
const GROBID_FILE = /\.training\.segmentation(\.rawtxt)?$/;
const BRAT_SETTINGS = /(^|[\\/])(annotation|visual|tools|kb_shortcuts)\.conf$/;

/** Puts its text in the place of each file of brat's annotations, since a pair is read by way of the text. */
export function withPairsAsTexts(files: readonly string[], { format }: Purpose): string[] {
  if (format !== undefined && format !== 'brat') return [...files];
  return [...new Set(files.map((file) => bratTextOf(file) ?? file))];
}

/** The file in which GROBID describes the lines of a TEI file, if that is named as it names them. */
export function grobidFeaturesOf(file: string): string | undefined {
  return /^(.*\.training\.segmentation)\.tei\.xml$/.exec(file)?.[1];
}

/** Whether a tool keeps this file beside the annotations among `all`. A shell's `*` names such files too. */
export function isByProduct(file: string, all: ReadonlySet<string>): boolean {
  return (
    (BRAT_SETTINGS.test(file) && all.size > 1) ||
    (GROBID_FILE.test(file) && all.has(file.replace(GROBID_FILE, '.training.segmentation.tei.xml'))) ||
    (TOKEN_EXPORT.test(file) && all.has(file.replace(TOKEN_EXPORT, '.ann')))
  );
}

/** Whether `x.txt.ann` or `x.ann` holds the text of `x.txt` with its labels. brat's files need the text. */
export function hasAnnotatedTwin(file: string, all: ReadonlySet<string>): boolean {
  const hasTwin = all.has(`${file}.ann`) || all.has(file.replace(/\.txt$|$/, '.ann'));
  return hasTwin && bratAnnotationsOf(file) === undefined;
}

/** Whether a file that nobody named is a PDF of no use: it has no labels, is no table, or has been read before. */
export function isUnwantedPdf(file: string, all: ReadonlySet<string>, purpose: Purpose): boolean {
  if (!/\.pdf$/i.test(file)) return false;
  const { expects, format = 'pdf' } = purpose;
  if (needsLabels(purpose) || expects === 'table' || format !== 'pdf') return true;
  return [file, file.slice(0, -4)].some((stem) =>
    ['.txt', '.ann', '.txt.ann'].some((end) => all.has(stem + end)),
  );
}
