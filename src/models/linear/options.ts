import * as option from '../../core/option.js';

/** The options of both linear models. Given `regParam`, the others default to what they do in Spark. */
export const linearOptions = {
  maxIter: option
    .integer('The most iterations of the solver, or rounds of boosting.', { min: 0 })
    .orChosen('1,000, or 100 if regParam is given'),
  regParam: option
    .number("The strength of the penalty on the coefficients, as Spark's.", { min: 0 })
    .orChosen('weaker for more rows'),
  tol: option
    .number('The solver stops once its slopes or its relative gains are this small.', { min: 0 })
    .orChosen('1e-6, or up to 1e-3 for large data'),
  fitIntercept: option.boolean('Whether the margin has a constant term.').or(true),
  standardization: option
    .boolean('Whether the penalty takes each feature in standard deviations.')
    .orChosen('on if regParam is given'),
};

export type LinearSettings = option.Settings<typeof linearOptions> & { readonly elasticNetParam?: number };
