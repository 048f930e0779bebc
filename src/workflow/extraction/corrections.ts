// A folder of corrected documents, each of which is known by its text. Only a sketch of each is held in memory.
import { basename, resolve, sep } from 'node:path';
import { crc32 } from 'node:zlib';
import { frequencies, groupBy } from '../../core/arrays.js';
import { type Context, note, warn } from '../../core/context.js';
import type { Document } from '../../core/document.js';
import { counted } from '../../core/wording.js';
import { type Transfer, transferFrom } from '../../formats/annotations/transfer.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { stemOf } from '../../formats/records/ids.js';
import type { Section } from '../../formats/text/sections.js';
import { type CorrectedFile, correctedFilesIn } from './corrected-files.js';

/** A sketch is the smallest hashes of the pairs of words at a text's start. Texts that share half of it are compared. */
const SKETCH = { characters: 30_000, size: 16 };
/** How many of the likeliest are compared, as forms that are filled in alike may be thousands. */
const MOST_COMPARED = 4;
/** The share of words that must match: of either text if the names agree, and otherwise of both. */
const LEAST_SHARE = { named: 0.8, renamed: 0.9 };

interface Correction {
  readonly file: CorrectedFile;
  /** Its place among the file's documents. */
  readonly index: number;
  readonly name: string;
  /** How the path of the input that it is named after ends. */
  readonly ending: string;
  readonly digest: number;
  readonly sketch: readonly number[];
}

function sketchOf({ lines }: Document): number[] {
  let opening = '';
  for (let at = 0; at < lines.length && opening.length < SKETCH.characters; at++) opening += `${lines[at]} `;
  const words = opening.slice(0, SKETCH.characters).match(/\p{Script=Han}|[\p{L}\p{N}]+/gu) ?? [];
  const hashes = Uint32Array.from(words, (word, at) => crc32(`${words[at - 1]} ${word}`));
  return [...new Set(hashes.sort())].slice(0, SKETCH.size);
}

function digestOf({ lines }: Document): number {
  return crc32(lines.join('\n').trimEnd());
}

function isNamedAfter({ ending }: Correction, name: string): boolean {
  return stemOf(resolve(name)).endsWith(ending);
}

export class Corrections {
  private readonly byHash: Map<number, Correction[]> = new Map();
  private readonly byName: Map<string, Correction[]>;
  private readonly inputNames: Map<string, string[]>;
  /** Each with the one that was taken in its place, if any. */
  private readonly unused: Map<Correction, Correction | undefined>;
  private lastRead?: { readonly file: CorrectedFile; readonly documents: readonly Document[] };
  /** For the document whose sections are coming. */
  private transfer?: (section: Document) => Transfer;

  private constructor(
    all: readonly Correction[],
    inputs: readonly Input[],
    private readonly context: Context,
  ) {
    for (const each of all)
      for (const hash of [each.digest, ...each.sketch])
        (this.byHash.get(hash) ?? this.byHash.set(hash, []).get(hash)!).push(each);
    this.byName = groupBy(all, ({ ending }) => basename(ending));
    this.inputNames = groupBy(
      inputs.map(({ name }) => name),
      (name) => basename(stemOf(name)),
    );
    this.unused = new Map(all.map((each) => [each, undefined]));
  }

  static async open(folder: string, inputs: readonly Input[], context: Context): Promise<Corrections> {
    const all: Correction[] = [];
    for (const file of await correctedFilesIn(folder, context)) {
      for (const [index, document] of (await file.read(context)).entries()) {
        if (!document.passages?.length) continue;
        const isOwnName = document.name === file.path;
        const ending = sep + stemOf(isOwnName ? file.title : basename(document.name));
        const name = document.name.startsWith(file.path) ? document.name : `${file.path} (${document.name})`;
        all.push({ file, index, name, ending, digest: digestOf(document), sketch: sketchOf(document) });
      }
    }
    if (all.length === 0) warn(context, 'UNUSED_OPTION', 'there are no corrections here', { file: folder });
    return new Corrections(all, inputs, context);
  }

  /** A section with its document's corrections, if there are any, in place of its own passages. */
  async appliedTo(section: Section): Promise<Section> {
    const { document } = section;
    const found = (document.firstLine ?? 1) === 1 ? await this.find(section) : this.transfer?.(document);
    return found ? { ...section, document: { ...document, passages: found.passages } } : section;
  }

  warnOfUnused(): void {
    for (const [{ name: file }, better] of this.unused) {
      const [why, remedy] = better
        ? [`${better.name} is for the same input`, 'Keep only one of the two here.']
        : ['no input has their text', 'Add their document to the inputs, or move them elsewhere.'];
      warn(this.context, 'LABELS_LOST', `these corrections were not used, since ${why}`, { file, remedy });
    }
  }

  private candidatesFor(document: Document): Correction[] {
    const [digest, sketch] = [digestOf(document), sketchOf(document)];
    const shared = frequencies([digest, ...sketch].flatMap((hash) => this.byHash.get(hash) ?? []));
    const named =
      this.byName.get(basename(stemOf(document.name)))?.filter((each) => isNamedAfter(each, document.name)) ??
      [];
    const rankOf = (each: Correction): number =>
      (shared.get(each) ?? 0) +
      SKETCH.size * (2 * Number(each.digest === digest) + Number(named.includes(each)));
    return [...new Set([...named, ...shared.keys()])]
      .filter((each) => 2 * rankOf(each) >= sketch.length)
      .sort((a, b) => rankOf(b) - rankOf(a))
      .slice(0, MOST_COMPARED);
  }

  /** A text that is only like an input's is not taken from another input that it is named after. */
  private isOf(
    correction: Correction,
    { document, continues }: Section,
    { shares: [own, old] }: Transfer,
  ): boolean {
    const least = continues ? own : Math.min(own, old);
    if (least === 1) return true;
    if (isNamedAfter(correction, document.name)) return Math.max(own, old) >= LEAST_SHARE.named;
    const isAnothers = this.inputNames
      .get(basename(correction.ending))
      ?.some((name) => isNamedAfter(correction, name));
    return !isAnothers && least >= LEAST_SHARE.renamed;
  }

  private async find(section: Section): Promise<Transfer | undefined> {
    const { document } = section;
    const matching: { correction: Correction; transfer: (section: Document) => Transfer; first: Transfer }[] =
      [];
    for (const correction of this.candidatesFor(document)) {
      const { file, index } = correction;
      // Its warnings were given when it was first read.
      if (this.lastRead?.file !== file)
        this.lastRead = { file, documents: await file.read({ ...this.context, report: () => {} }) };
      const transfer = transferFrom(this.lastRead.documents[index]);
      const first = transfer(document);
      if (this.isOf(correction, section, first)) matching.push({ correction, transfer, first });
    }
    // The very same text comes first, unless it is a draft under another name. Then come the name, and being checked.
    const rankOf = ({ correction, first }: (typeof matching)[number]): number => {
      const [isSame, isNamed, isChecked] = [
        first.changedCount === 0,
        isNamedAfter(correction, document.name),
        !correction.file.isDraft,
      ];
      return 4 * Number(isSame && (isNamed || isChecked)) + 2 * Number(isNamed) + Number(isChecked);
    };
    const best = matching.sort((a, b) => rankOf(b) - rankOf(a)).at(0);
    this.transfer = best?.transfer;
    if (best === undefined) return undefined;
    const { correction, first } = best;
    this.unused.delete(correction);
    for (const other of matching)
      if (this.unused.has(other.correction)) this.unused.set(other.correction, correction);
    if (first.changedCount > 0)
      note(
        this.context,
        `Taking the labels of ${document.name} from ${correction.name}, though they differ in ${counted(first.changedCount, 'word')}.`,
      );
    return first;
  }
}
