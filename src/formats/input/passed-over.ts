// The files in a folder that are not read, and why.
import { groupBy } from '../../core/arrays.js';
import { thousands } from '../../core/wording.js';
import { needsDocuments, type ReadOptions } from '../read-options.js';
import { unpackedName } from './gzip.js';

/** For each file or folder the reason, which completes "Passing over …". */
export type PassedOver = Map<string, string>;

export const COPIES = 'copies of other files';
export const BY_PRODUCTS = 'by-products of tools';

/** What systems and tools keep for themselves. Nobody would take it for data, so it is not worth a mention. */
const LITTER = [
  /^(~\$.*|\._.*|\.(git|review|DS_Store|.*linetag-journal)|__pycache__|__macosx|thumbs\.db|desktop\.ini)$/i,
  // Spark and Hadoop leave these beside the parts of a table.
  /^_(SUCCESS|started_.*|committed_.*|(common_)?metadata|temporary|spark_metadata)$|_\$folder\$$|\.crc$/,
];

type Rule = readonly [name: RegExp, reason: string];

const OF_ANY_ENTRY: readonly Rule[] = [
  [/^\./, 'hidden files'],
  [/(~|\.bak|\.tmp)$/i, 'backups'],
  [/^node_modules$/i, BY_PRODUCTS],
];
const OF_FILES: readonly Rule[] = [
  ...OF_ANY_ENTRY,
  [/^(annotation|visual|tools|kb_shortcuts)\.conf$|\.anns$/i, BY_PRODUCTS],
  [/\.(linetag|safetensors)$/i, 'models'],
  [/\.(png|jpe?g|gif|tiff?|bmp|webp|svg)$/i, 'images'],
];
/** These are documents like any other, but beside annotations, tables or pages they only tell about those. */
const OF_NOTES: Rule = [
  /^(readme|licen[cs]e|copying|notice|changelog)(\.(txt|text|rst|markdown|html?|pdf|rtf|docx?))?$|\.md$/i,
  'notes on the data',
];

export function isLitter(name: string): boolean {
  return LITTER.some((pattern) => pattern.test(unpackedName(name)));
}

/** Why a folder of this name is not looked into. A partition's value may be anything, such as the name of a backup. */
export function folderReason(name: string): string | undefined {
  return /^[^.=][^=]*=/.test(name) ? undefined : OF_ANY_ENTRY.find(([pattern]) => pattern.test(name))?.[1];
}

/** Why a file of this name is read only if it is named. */
export function fileReason(name: string, options: ReadOptions): string | undefined {
  const rules = needsDocuments(options) && !options.joinPages ? OF_FILES : [...OF_FILES, OF_NOTES];
  return rules.find(([pattern]) => pattern.test(unpackedName(name)))?.[1];
}

const MOST_NAMED = 20;

/** As in "images (a.png, b.png) and backups (c.bak)". */
export function describePassedOver(passedOver: PassedOver): string {
  const groups = [...groupBy([...passedOver.keys()].sort(), (path) => passedOver.get(path)!)];
  const described = groups.map(([reason, paths]) => {
    const rest = paths.length > MOST_NAMED ? ` and ${thousands(paths.length - MOST_NAMED)} more` : '';
    return `${reason} (${paths.slice(0, MOST_NAMED).join(', ')}${rest})`;
  });
  return [described.slice(0, -1).join(', '), described.at(-1)].filter(Boolean).join(' and ');
}
