// A folder often holds one document several times over: as a PDF, as text, with its labels and as an export.
import { bratAnnotationsOf, bratTextOf } from '../annotations/brat/pair.js';
import { keepsLabels, needsDocuments, type ReadOptions } from '../read-options.js';
import { extensionOf, storedNames, unpackedName } from './gzip.js';

const TOKEN_EXPORT = /\.(anns|bio|bmes)$/i;
const GROBID_FILE = /\.training\.segmentation(\.rawtxt)?$/;
const BRAT_SETTINGS = /(^|[\\/])(annotation|visual|tools|kb_shortcuts)\.conf$/;

/** Puts its text in the place of each file of brat's annotations, since a pair is read by way of the text. */
export function withPairsAsTexts(files: readonly string[], { format }: ReadOptions): string[] {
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

/** The files among `all` whose names suggest that they hold the same document, and that are better to read. */
export function twinsOf(file: string, all: ReadonlySet<string>, options: ReadOptions): string[] {
  const unpacked = unpackedName(file);
  const isPdf = extensionOf(file) === '.pdf';
  const endings = isPdf ? ['.txt', '.ann', '.txt.ann'] : keepsLabels(options) ? ['.ann'] : [];
  const stems = [...new Set([unpacked, unpacked.replace(/\.(txt|pdf)$/i, '')])];
  const found = (names: readonly string[]): string[] =>
    names.filter((name) => name !== file && all.has(name));
  const others = found(stems.flatMap((stem) => endings.flatMap((ending) => storedNames(stem + ending))));
  // brat's annotations need their text. Only the disk can tell, so it is asked last.
  const isBratText = others.length > 0 && bratAnnotationsOf(file) !== undefined;
  return found([unpacked]).concat(isBratText ? [] : others);
}

/** Whether a PDF is of any use, given that it has no labels and is no table. */
export function takesPdfs(options: ReadOptions): boolean {
  return needsDocuments(options) && (options.format ?? 'pdf') === 'pdf';
}
