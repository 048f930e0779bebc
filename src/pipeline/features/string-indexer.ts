import { amountFormatOf, hasAmounts, splitAmount } from '../../columns/amounts.js';
import type { TrainedColumn } from '../../columns/expected.js';
import { spelledNumber } from '../../columns/numbers.js';
import { frequencies, range } from '../../core/arrays.js';
import { type Context, note } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import type { Frame, NumberColumn } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { counted, quote, quoteSome } from '../../core/wording.js';
import { labelTexts } from '../../labels/label-index.js';
import { textInput } from '../matching.js';
import { FittedStage, ParamEstimator } from '../params.js';
import { type ColumnPair, columnPairs, someColumns } from './column-options.js';

type Count = readonly [value: string, count: number];

/** By code points, as Spark sorts. `<` would put an emoji before a ligature. */
function alphabetically([a]: Count, [b]: Count): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

const ORDERS = {
  frequencyDesc: (a: Count, b: Count): number => b[1] - a[1] || alphabetically(a, b),
  frequencyAsc: (a: Count, b: Count): number => a[1] - b[1] || alphabetically(a, b),
  alphabetDesc: (a: Count, b: Count): number => alphabetically(b, a),
  alphabetAsc: alphabetically,
};

const options = {
  ...someColumns,
  handleInvalid: option
    .choice('What an unseen or missing value does: stop, drop its row, or get the next index.', [
      'error',
      'skip',
      'keep',
    ])
    .or('error'),
  stringOrderType: option
    .choice('Which value gets index 0.', Object.keys(ORDERS) as (keyof typeof ORDERS)[])
    .or('frequencyDesc'),
};

/** Spark's name for the index that `keep` gives. */
export const UNKNOWN_LABEL = '__unknown';

type Indexing = ColumnPair & { readonly labels: readonly string[] };
type State = {
  readonly columns: readonly Indexing[];
  readonly handleInvalid: option.Settings<typeof options>['handleInvalid'];
};

function valuesIn(frame: Frame, name: string): (string | null)[] {
  const column = frame.column(name, 'number', 'string');
  // An empty text is no label, but it is a value.
  return labelTexts(column).map((text, row) => text ?? (typeof column.values[row] === 'string' ? '' : null));
}

/** Values that are amounts as their numbers, which are all that a slice of `readTable`'s table has of them. */
function asNumbers(labels: readonly string[]): readonly string[] {
  const format = amountFormatOf(labels);
  return labels.map((label) => {
    const amount = format && splitAmount(label);
    return amount && amount.unit === format.unit
      ? String(spelledNumber(amount.number, format.decimalMark!))
      : label;
  });
}

/** A new value may be a new spelling of a known one. */
function noteUnseen(name: string, unseen: readonly unknown[], context: Context): void {
  if (unseen.length === 0) return;
  const [rows, values] = [counted(unseen.length, 'row'), quoteSome([...new Set(unseen)], 3)];
  note(context, `In ${rows}, column ${quote(name)} has a value that training did not have: ${values}.`, name);
}

/** A fitted `StringIndexer`. It passes over an input column that is absent, as labels are in new data. */
export class StringIndexerModel extends FittedStage<State> {
  protected readonly type: string = 'StringIndexer';

  /** The values of the first column, in the order of their indices. */
  get labels(): string[] {
    return this.labelsArray[0];
  }

  get labelsArray(): string[][] {
    return this.state.columns.map(({ labels }) => [...labels]);
  }

  /** @internal */
  get pairs(): readonly ColumnPair[] {
    return this.state.columns;
  }

  /**
   * A model that does not make this column.
   * @internal
   */
  without(outputCol: string): StringIndexerModel {
    const columns = this.state.columns.filter((each) => each.outputCol !== outputCol);
    return new StringIndexerModel({ ...this.state, columns });
  }

  /** @internal */
  override get inputFormats(): readonly TrainedColumn[] {
    return this.state.columns
      .filter(({ labels }) => hasAmounts(labels))
      .map(({ inputCol }) => textInput(inputCol));
  }

  /** @internal */
  transformFrame(frame: Frame, context: Context): Frame {
    const present = this.state.columns.filter(({ inputCol }) => frame.columns.has(inputCol));
    const columns = present.map(
      (indexing) => [indexing.outputCol, this.indices(frame, indexing, context)] as const,
    );
    const isValid = (row: number): boolean =>
      columns.every(([, { values, labels }]) => values[row] < labels!.length);
    const indexed = frame.withAll(columns);
    return this.state.handleInvalid === 'skip'
      ? indexed.take(range(0, frame.rowCount).filter(isValid))
      : indexed;
  }

  private indices(frame: Frame, { inputCol, labels }: Indexing, context: Context): NumberColumn {
    const { handleInvalid } = this.state;
    const texts = valuesIn(frame, inputCol);
    const keys = frame.column(inputCol).type === 'number' ? asNumbers(labels) : labels;
    const indices = new Map<string | null, number>(keys.map((key, index) => [key, index] as const).reverse());
    const values = new Float64Array(texts.length).map((_, row) => indices.get(texts[row]) ?? labels.length);
    if (handleInvalid === 'keep') {
      noteUnseen(
        inputCol,
        texts.filter((text) => text !== null && !indices.has(text)),
        context,
      );
      return { type: 'number', values, labels: [...labels, UNKNOWN_LABEL] };
    }
    const invalid = values.indexOf(labels.length);
    if (invalid < 0 || handleInvalid === 'skip') return { type: 'number', values, labels };
    const problem = texts[invalid] === null ? 'a missing value' : `the unseen value ${quote(texts[invalid])}`;
    throw new LinetagError(`column ${quote(inputCol)} has ${problem}`, {
      ...frame.locate(invalid),
      remedy: 'Set the handleInvalid of the StringIndexer to "keep" or "skip".',
    });
  }
}

/**
 * Numbers the distinct values of a column. The output remembers what each index stands for.
 * @example new StringIndexer({ inputCol: 'species', outputCol: 'label' })
 */
export class StringIndexer extends ParamEstimator<typeof options, StringIndexerModel> {
  /** @internal */
  readonly pairs: readonly ColumnPair[] = columnPairs(this.params, 'StringIndexer');

  constructor(given: option.Given<typeof options>) {
    super('StringIndexer', options, given);
  }

  /** @internal */
  fitFrame(frame: Frame): StringIndexerModel {
    const { handleInvalid, stringOrderType } = this.params;
    const columns = this.pairs.map((pair) => {
      const counts = frequencies(valuesIn(frame, pair.inputCol).filter((text) => text !== null));
      return { ...pair, labels: [...counts].sort(ORDERS[stringOrderType]).map(([label]) => label) };
    });
    return new StringIndexerModel({ columns, handleInvalid });
  }
}

/** The column that these indexers make `name` from, or else `name`. */
export function indexedFrom(name: string, indexers: readonly (StringIndexer | StringIndexerModel)[]): string {
  return (
    indexers.flatMap(({ pairs }) => pairs).findLast(({ outputCol }) => outputCol === name)?.inputCol ?? name
  );
}
