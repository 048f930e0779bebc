import { LinetagError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { denseRow } from '../../core/sparse-matrix.js';
import { counted, quote } from '../../core/wording.js';
import { areaUnderPR, areaUnderROC, averagePrecision } from '../../evaluation/curves.js';
import { labelTexts } from '../../labels/label-index.js';
import { weightsOf } from '../classifier/columns.js';
import { checkLabelled, evaluatorOptions, ParamEvaluator } from './evaluator.js';

const METRICS = { areaUnderROC, areaUnderPR, averagePrecision };

const options = {
  ...evaluatorOptions,
  rawPredictionCol: option.string('The column of scores, or of vectors of two.').or('rawPrediction'),
  metricName: option
    .choice('What to compute.', Object.keys(METRICS) as (keyof typeof METRICS)[])
    .or('areaUnderROC'),
};

const TWO_CLASSES_ONLY = 'For more than two classes use MulticlassClassificationEvaluator.';

/** How far each row leans to the second class. A network's second logit alone would not rank them. */
function scoresIn(frame: Frame, name: string): Float64Array {
  const column = frame.column(name, 'number', 'vector');
  if (column.type === 'number') return column.values;
  const { matrix } = column;
  if (matrix.columnCount !== 2) {
    throw new LinetagError(`column ${quote(name)} has ${counted(matrix.columnCount, 'score')} in each row`, {
      remedy: TWO_CLASSES_ONLY,
    });
  }
  return new Float64Array(frame.rowCount).map((_, row) => {
    const [first, second] = denseRow(matrix, row);
    return second - first;
  });
}

/**
 * Scores how well the rows of class 1 are ranked above those of class 0. Of two names, the rarer is class 1.
 * @example new BinaryClassificationEvaluator({ metricName: 'areaUnderPR' }).evaluate(await model.transform(test))
 */
export class BinaryClassificationEvaluator extends ParamEvaluator<typeof options> {
  constructor(given: option.Given<typeof options> = {}) {
    super('BinaryClassificationEvaluator', options, given);
  }

  isLargerBetter(): boolean {
    return true;
  }

  /** @internal */
  evaluateFrame(frame: Frame): number {
    const { labelCol, rawPredictionCol, weightCol, metricName } = this.params;
    const scores = scoresIn(frame, rawPredictionCol);
    const [truth, raw] = [frame.column(labelCol, 'number', 'string'), frame.column(rawPredictionCol)];
    const classes = (truth.type === 'string' && raw.type === 'vector' && raw.names) || ['0', '1'];
    const labels = labelTexts(truth);
    checkLabelled(labels, labelCol);
    const odd = labels.findIndex(
      (label, row) => label !== null && (!classes.includes(label) || Number.isNaN(scores[row])),
    );
    if (odd >= 0) {
      const isKnown = classes.includes(labels[odd]!);
      const problem = isKnown
        ? 'the score is missing'
        : `the label ${quote(labels[odd])} is neither ${classes.map(quote).join(' nor ')}`;
      const remedy = isKnown ? 'Evaluate what a model has transformed.' : TWO_CLASSES_ONLY;
      throw new LinetagError(problem, { ...frame.locate(odd), remedy });
    }
    const given = weightsOf(frame, weightCol);
    const weights = Float64Array.from(labels, (label, row) => (label === null ? 0 : (given?.[row] ?? 1)));
    return METRICS[metricName](
      scores,
      labels.map((label) => label === classes[1]),
      weights,
    );
  }
}
