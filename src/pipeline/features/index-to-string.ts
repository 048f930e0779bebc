import { LinetagError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { counted, quote } from '../../core/wording.js';
import { ParamTransformer } from '../params.js';
import { oneColumn } from './column-options.js';

/** The empty text is among the values that a `StringIndexer` numbers. */
const label = option.custom<string>('A label.', {
  expected: 'text',
  accepts: (value) => typeof value === 'string',
});

const options = {
  ...oneColumn,
  labels: option.list('What each index stands for, if the column does not know.', label),
};

/**
 * Turns indices, such as predictions, back into the values that a `StringIndexer` numbered.
 * @example new IndexToString({ inputCol: 'prediction', outputCol: 'species' })
 */
export class IndexToString extends ParamTransformer<typeof options> {
  constructor(given: option.Given<typeof options>) {
    super('IndexToString', options, given);
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const { inputCol, outputCol } = this.params;
    const column = frame.column(inputCol, 'number');
    const labels = this.params.labels ?? column.labels;
    if (labels === undefined) {
      throw new LinetagError(`column ${quote(inputCol)} does not say what its indices stand for`, {
        remedy: 'Give IndexToString the labels of the fitted StringIndexer.',
      });
    }
    const values = Array.from(column.values, (index, row) => {
      if (Number.isNaN(index)) return null;
      if (index in labels) return labels[index];
      throw new LinetagError(
        `column ${quote(inputCol)} has the index ${index}, but there are ${counted(labels.length, 'label')}`,
        { ...frame.locate(row), remedy: 'Give IndexToString a label for every index.' },
      );
    });
    return frame.with(outputCol, { type: 'string', values });
  }
}
