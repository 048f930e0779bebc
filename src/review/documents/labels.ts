import * as v from 'valibot';
import { LinetagError } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import { labelText } from '../../core/label-text.js';
import { LIMITS } from '../../core/limits.js';
import { quote, thousands } from '../../core/wording.js';
import type { NamedHint } from '../../features/hints/hint.js';
import { parseJson } from '../../formats/drafts/schemas.js';
import { type RecordRule, renamedRule } from '../../formats/records/record.js';
import type { Terms } from '../records/records-task.js';
import { labelsPath } from './file-names.js';
import { WatchedFile } from './watched-file.js';

const LONGEST_NAME = 100;

const labelsFile = v.object({
  labels: v.array(
    v.object({ name: v.string(), formerly: v.array(v.string()), firstName: v.optional(v.string()) }),
  ),
  renaming: v.optional(v.object({ from: v.string(), to: v.string() })),
});

type LabelsFile = v.InferOutput<typeof labelsFile>;

/** As in training: labels besides those to `keep` count as `otherLabel`. */
export interface Folding {
  readonly keep?: readonly string[];
  readonly otherLabel: string;
}

/**
 * The labels of a review, which everything else knows by their place in this list. It only grows. A renamed label
 * remembers its former names, since the inputs, the flags and the given model go on using them.
 */
export class Labels {
  /** The names that have counted as the other label. */
  readonly folded: Set<string> = new Set();
  /** By the names that the flags and the given model use. */
  sourceRule: RecordRule = { furnitureLabels: [] };
  /** Their labels have those names too. */
  sourceHints: readonly NamedHint[] = [];
  private storedCount: number;
  private writeCount: number = 0;

  private constructor(
    private readonly file: WatchedFile,
    private list: LabelsFile,
    readonly folding: Folding,
  ) {
    this.storedCount = list.labels.length;
    for (const name of folding.keep ?? []) this.fromSource(name);
  }

  static async open(folder: string, folding: Folding): Promise<Labels> {
    const file = new WatchedFile(labelsPath(folder));
    const stored = await file.read((content) => {
      const list = parseJson(content, labelsFile);
      if (list) return list;
      throw new LinetagError('the list of labels is damaged', {
        file: file.path,
        remedy: 'Delete it. The labels are then taken from the documents.',
      });
    });
    return new Labels(file, stored ?? { labels: [] }, folding);
  }

  /** Rises with each change. */
  get edition(): number {
    return this.list.labels.length + this.writeCount;
  }

  /** With their labels' present names. */
  get hints(): NamedHint[] {
    const present = (label: string): string => this.list.labels[this.fromSource(label)].name;
    return this.sourceHints.map((hint) => ({ ...hint, label: hint.label && present(hint.label) }));
  }

  get names(): string[] {
    return this.list.labels.map(({ name }) => name);
  }

  get firstNames(): string[] {
    return this.list.labels.map(({ name, firstName }) => firstName ?? name);
  }

  get terms(): Terms {
    const { names } = this;
    const rule = renamedRule(this.sourceRule, (name) => names[this.findSource(name)] ?? name);
    const placesOf = (some: readonly string[] = []): number[] =>
      [...names.keys()].filter((label) => some.includes(names[label]));
    return {
      names,
      rule,
      roles: { entries: placesOf(rule.entryLabels), furniture: placesOf(rule.furnitureLabels) },
    };
  }

  /** The present name of the label that the rest count as. */
  get otherName(): string {
    return this.names[this.findSource(this.folding.otherLabel)] ?? this.folding.otherLabel;
  }

  /** The label whose old name may still stand in some files, because a renaming was cut short. */
  get halfRenamed(): number | undefined {
    return this.list.renaming && this.fromStore(this.list.renaming.to);
  }

  /** The label that a name in the output folder stands for. */
  fromStore(stored: string): number {
    const { labels, renaming } = this.list;
    const name = stored === renaming?.from ? renaming.to : stored;
    const label = labels.findIndex((each) => each.name === name);
    return label >= 0 ? label : labels.push({ name, formerly: [] }) - 1;
  }

  /** The label that a name in an input, a flag or the given model stands for, if there is one yet. */
  findSource(name: string): number {
    const renamed = this.list.labels.findIndex(({ formerly }) => formerly.includes(name));
    return renamed >= 0 ? renamed : this.names.indexOf(name);
  }

  /** The same, but a name that is new is added or folded. */
  fromSource(name: string): number {
    const known = this.findSource(name);
    if (known !== NO_LABEL) return known;
    const { keep, otherLabel } = this.folding;
    if (!keep || [...keep, otherLabel].includes(name)) return this.fromStore(name);
    this.folded.add(name);
    return this.fromSource(otherLabel);
  }

  async add(spelling: string): Promise<void> {
    if (this.list.labels.length >= LIMITS.labels)
      throw new LinetagError(`there may be at most ${thousands(LIMITS.labels)} labels`);
    const added = { name: this.checked(spelling), formerly: [] };
    await this.store({ ...this.list, labels: [...this.list.labels, added] });
  }

  /** Once this is on disk, both names mean the label until `finishRenaming`, so a kill cannot split it in two. */
  async startRenaming(label: number, spelling: string): Promise<void> {
    const { labels } = this.list;
    const [from, to] = [labels[label].name, this.checked(spelling, label)];
    const isClaimed = labels.some(({ formerly }) => formerly.includes(from));
    const renamed = {
      name: to,
      formerly: labels[label].formerly.concat(isClaimed ? [] : from),
      firstName: this.firstNames[label],
    };
    await this.store({ labels: labels.with(label, renamed), renaming: { from, to } });
  }

  finishRenaming(): Promise<void> {
    return this.store({ labels: this.list.labels });
  }

  /** Stores the order, and so the keys, of labels that came from elsewhere. That is not worth a refusal. */
  async rememberOrder(): Promise<void> {
    if (this.list.labels.length > this.storedCount && !(await this.file.hasChanged()))
      await this.store(this.list);
  }

  private checked(spelling: string, own?: number): string {
    const name = labelText(spelling);
    if (name === '' || name.length > LONGEST_NAME || /[\p{Cc}\p{Cs}]/u.test(name))
      throw new LinetagError(`a label's name must be one line of 1 to ${LONGEST_NAME} characters`);
    // Training refuses labels that differ only in letter case.
    const twin = this.names.find((each, label) => label !== own && each.toLowerCase() === name.toLowerCase());
    if (twin === undefined) return name;
    throw new LinetagError(`there is a label ${quote(twin)} already`, { remedy: 'Choose another name.' });
  }

  private async store(list: LabelsFile): Promise<void> {
    if (await this.file.hasChanged()) {
      throw new LinetagError('another program has changed the list of labels', {
        file: this.file.path,
        remedy: 'Stop any other review of this folder, and start this one again.',
      });
    }
    await this.file.write(`${JSON.stringify(list, undefined, 2)}\n`);
    [this.list, this.storedCount] = [list, list.labels.length];
    this.writeCount++;
  }
}
