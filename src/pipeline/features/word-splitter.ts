import type { Frame } from '../../core/frame.js';
import { splitWords } from '../../core/word-boundaries.js';
import { FittedStage } from '../params.js';
import type { ColumnPair } from './column-options.js';

/** The tokenizer that `fit()` uses for a table's text: lower-case words, in any script. */
export class WordSplitter extends FittedStage<ColumnPair> {
  protected readonly type: string = 'WordSplitter';

  transformFrame(frame: Frame): Frame {
    const { inputCol, outputCol } = this.state;
    const values = frame
      .column(inputCol, 'string')
      .values.map((text) => splitWords(text?.toLowerCase() ?? ''));
    return frame.with(outputCol, { type: 'tokens', values });
  }
}
