import { type Reporter, warn } from '../../core/context.js';
import type { Passage } from '../../core/document.js';
import { quote, suggest } from '../../core/wording.js';
import { captureNames } from '../../formats/records/captures.js';
import { OWN_COLUMNS } from '../../formats/records/record-table.js';
import { labelsNamedBy } from '../../formats/records/record.js';
import { unknownLabel } from '../options/record-options.js';
import type { Extraction } from './plan.js';

/** Finds slips in the labels that options name. Annotations may have any label, so that takes a look at the inputs. */
export class NamedLabels {
  private readonly known: Set<string>;
  private readonly named: readonly [option: string, label: string][];
  private readonly otherColumns: readonly string[];
  private hasAnnotations: boolean;

  constructor({ model, rule, columns = [], checked }: Extraction) {
    this.known = new Set(model?.labels);
    this.otherColumns = [...OWN_COLUMNS, ...captureNames(rule.captures)];
    const ofLabels = columns.filter(
      (name) => ![name, name.replace(/ \(capture\)$/, '')].some((each) => this.otherColumns.includes(each)),
    );
    this.named = [
      ...labelsNamedBy(rule),
      ...ofLabels.map((name): [string, string] => ['columns', name.replace(/ \(label\)$/, '')]),
    ];
    this.hasAnnotations = !model || checked !== undefined;
  }

  /** Takes each section's annotations. If the first has none, all must be the model's labels. */
  see(annotations: readonly Passage[] = []): void {
    for (const { label } of annotations) this.known.add(label);
    this.hasAnnotations ||= annotations.length > 0;
    const [slip] = this.hasAnnotations ? [] : this.unknown();
    if (slip) throw unknownLabel(...slip, this.choicesFor(slip[0]));
  }

  warnOfUnseen(context: Reporter): void {
    if (this.known.size === 0) return;
    for (const [option, label] of this.unknown())
      warn(context, 'UNKNOWN_LABEL', `${option} names ${quote(label)}, which no line has`, {
        remedy: suggest(label, this.choicesFor(option)),
      });
  }

  private unknown(): [option: string, label: string][] {
    return this.named.filter(([, label]) => !this.known.has(label));
  }

  private choicesFor(option: string): string[] {
    return [...this.known, ...(option === 'columns' ? this.otherColumns : [])];
  }
}
