import type { Table } from 'apache-arrow';
import { LinetagError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { quote } from '../../core/wording.js';
import { isArrowTable, someColumnsOf } from '../../columns/arrow/tables.js';
import { frameFromRows } from '../../columns/rows.js';
import { copyWith, optionalColumn, resolveParams } from '../params.js';
import { checkTable, type TableLike } from '../stage.js';

/** Anything that scores a table of predictions. More is better unless it says otherwise. */
export interface Evaluator {
  evaluate(table: Table): number | Promise<number>;
  isLargerBetter?(): boolean;
}

export const evaluatorOptions = {
  labelCol: option.string('The column of true labels. Rows without one count for nothing.').or('label'),
  weightCol: optionalColumn("The column of each row's weight."),
};

/** An evaluator that is set up by options. */
export abstract class ParamEvaluator<Spec extends typeof evaluatorOptions> implements Evaluator {
  readonly params: option.Settings<Spec>;

  constructor(
    private readonly type: string,
    private readonly spec: Spec,
    given: option.Given<Spec>,
  ) {
    this.params = resolveParams(spec, given, type);
  }

  copy(changes: option.Given<Spec> = {}): this {
    return copyWith(this, this.spec, changes, this.type);
  }

  /** The metric of a table that a model has transformed. `changes` hold for this call only. */
  evaluate(table: TableLike, changes?: option.Given<Spec>): number {
    if (changes !== undefined) return this.copy(changes).evaluate(table);
    checkTable(table);
    const used = Object.entries<unknown>(this.params).flatMap(([name, value]) =>
      name.endsWith('Col') ? [value] : [],
    );
    return this.evaluateFrame(isArrowTable(table) ? someColumnsOf(table, used) : frameFromRows(table));
  }

  /** @internal */
  abstract evaluateFrame(frame: Frame): number;
}

export function checkLabelled(labels: readonly (string | null)[], labelCol: string): void {
  if (labels.some((label) => label !== null)) return;
  throw new LinetagError(`no row has a label in ${quote(labelCol)} to score against`, {
    code: 'NOT_ENOUGH_LABELS',
    remedy: 'Evaluate on labelled rows.',
  });
}
