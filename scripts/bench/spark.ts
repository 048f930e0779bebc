// Spark's classifiers against ours, on SKOL's features and with the same options.
import { type Bench, measure, median, print, pythonOf, taxonomy, train } from './measure.js';

interface SparkResult {
  readonly version: string;
  readonly seconds: number;
  readonly test: { readonly macro: number };
}

/** Spark's defaults are spelled out wherever `linetag train` has others. */
const TREES = { maxBins: 32, subsamplingRate: 1 };

const RUNS = {
  logistic: { flags: '--model-type logistic', options: { maxIter: 100, regParam: 0.01 } },
  forest: {
    flags: '--model-type random_forest --like-spark',
    options: { ...TREES, numTrees: 100, maxDepth: 10, impurity: 'gini', featureSubsetStrategy: 'sqrt' },
  },
  boosted: {
    flags:
      '--model-type gradient_boosted --like-spark --boosting gradient --leaf-penalty 0 --no-early-stopping',
    options: { ...TREES, maxIter: 50, maxDepth: 5, stepSize: 0.1 },
  },
};

/** Nothing is held out, so that both train on the same lines. */
const AS_IN_SPARK = '--features skol --weight-strategy none --decision argmax --validation-size 0';

/** Our whole process, the median of three, against one fit in a Spark that has started and read the lines. */
export function spark(bench: Bench): void {
  const peer = [pythonOf('spark'), 'scripts/bench/peers/spark.py'];
  const folders = ['train', 'test'].map((part) => `${bench.corpora}/taxonomy/${part}`);
  const rows = Object.entries(RUNS).flatMap(([name, { flags, options }]) => {
    const { stdout } = measure([...peer, name, ...folders, JSON.stringify(options)]);
    const theirs = JSON.parse(stdout) as SparkResult;
    const same = Object.entries(options).map(([option, value]) => `--${option}=${value}`);
    const { stats, seconds } = median(3, () =>
      train(...taxonomy(bench), ...`${AS_IN_SPARK} ${flags}`.split(' '), ...same),
    );
    return [
      { run: `${name}, Spark ${theirs.version}`, 'macro F1': theirs.test.macro, seconds: theirs.seconds },
      { run: name, 'macro F1': stats.macroF1, seconds, 'times as fast': theirs.seconds / seconds },
    ];
  });
  print(rows);
}
