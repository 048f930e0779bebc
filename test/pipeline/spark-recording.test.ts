// Replays what Spark itself made of small tables; see scripts/fixtures/spark.py.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as linetag from '../../src/index.js';

const spark = JSON.parse(readFileSync('test/fixtures/spark.json', 'utf8'), (_, value) =>
  typeof value?.number === 'string' ? Number(value.number) : value,
);

/** What linetag gives in place of Spark's result. docs/spark-and-skol.md states each of these differences. */
// prettier-ignore
const OURS = {
  'Tokenizer on missing text': { out: [['a', 'b'], []] },
  'RegexTokenizer on missing text': { out: [['a', 'b'], []] },
  'RegexTokenizer pattern="\\\\p{Alpha}+" gaps=false minTokenLength=0 on accents': { out: [['été', 'à', 'noël', 'fois']] },
  'RegexTokenizer pattern="\\\\p{Punct}" gaps=false minTokenLength=0 on accents': 'refused',
  'StopWordsRemover on missing words': { out: [['b'], []] },
  'NGram on missing words': { out: [['a b'], []] },
  'HashingTF on missing words': { out: [{ 107107: 1, 148981: 1 }, {}] },
  'CountVectorizer on missing words': { out: [[1, 1], [0, 0]] },
  'CountVectorizer on tied words': { out: [[1, 1, 1, 1]], vocabulary: ['apple', 'fig', 'lime', 'pear'] },
  'StandardScaler on vectors with NaN': { out: [[0.707107, 0.377964], [NaN, 0.755929], [2.12132, 2.267787]], mean: [2, 3], std: [1.414214, 2.645751] },
  'VectorAssembler inputCols=["holes", "i"] handleInvalid="keep" on parts': { out: [[1, 2, 0], [NaN, NaN, 7], [3, 4, 1]] },
  'Imputer missingValue=-1 on gaps': { out: [1, 2, 29 / 7, 4, 9, null, 4, 2, 29 / 7, 7], surrogates: { a: 29 / 7 } },
  'Imputer missingValue=4 on gaps': { out: [1, 2, 10 / 3, 10 / 3, 9, null, 10 / 3, 2, -1, 7], surrogates: { a: 10 / 3 } },
  'Imputer on whole numbers': { out: [1, 2, 8 / 3, 5] },
  'StringIndexer on padded': { out: [0, 0, 0, 1, 1], labels: ['x', 'y'] },
  'StringIndexer on indices': { out: [1, 2, 0, 0], labels: ['1', '0', '3'] },
  'StringIndexer on booleans': { out: [0, 1, 0], labels: ['true', 'false'] },
  'IndexToString labels=["w", "x", "", "é"] on fractional index': 'refused',
  'IndexToString labels=["w", "x", "", "é"] on missing index': { out: ['w', null] },
  'OneHotEncoder handleInvalid="keep" on indices, then fractional index': { out: [[1, 0, 0, 0], [0, 0, 0, 0]] },
  'OneHotEncoder handleInvalid="keep" on indices, then missing index': { out: [[1, 0, 0, 0], [0, 0, 0, 0]] },
  'DecisionTreeClassifier labelCol="same" on one value': 'refused',
  'DecisionTreeClassifier labelCol="gap" on one value': { rawPrediction: Array(4).fill([1, 2]), probability: Array(4).fill([1 / 3, 2 / 3]), prediction: [1, 1, 1, 1] },
  'A tree on an indexed category on categories': { prediction: [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1] },
  'BinaryClassificationEvaluator rawPredictionCol="logits" on ranked': { metric: 0.55, isLargerBetter: true },
  'MulticlassClassificationEvaluator metricName="precisionByLabel" metricLabel=3 on judged': { metric: 0, isLargerBetter: true },
  'MulticlassClassificationEvaluator metricName="recallByLabel" metricLabel=3 on judged': { metric: 0, isLargerBetter: true },
  'MulticlassClassificationEvaluator metricName="falsePositiveRateByLabel" labelCol="zeros" on judged': { metric: 0, isLargerBetter: false },
};

function rowsOf(name) {
  const columns = Object.entries(spark.tables[name]);
  return columns[0][1].map((_, row) => Object.fromEntries(columns.map(([key, cells]) => [key, cells[row]])));
}

function built(value) {
  if (Array.isArray(value)) return value.map(built);
  if (value?.type === undefined) return value;
  const { grid, ...params } = Object.fromEntries(
    Object.entries(value.params).map(([name, each]) => [name, built(each)]),
  );
  if (grid) {
    const varied = params.estimator.stages?.at(-1) ?? params.estimator;
    params.estimatorParamMaps = Object.entries(grid)
      .reduce((builder, each) => builder.addGrid(varied, ...each), new linetag.ParamGridBuilder())
      .build();
  }
  return new linetag[value.type](params);
}

function plain(cell) {
  if (cell === null || typeof cell !== 'object') return cell;
  if (!cell.indices) return Array.from(cell);
  return Object.fromEntries([...cell.indices].map((at, i) => [at, cell.values.get(i)]));
}

async function run({ stage: described, table, then = table, read }) {
  const stage = built(described);
  if (stage.evaluate)
    return { metric: stage.evaluate(rowsOf(table)), isLargerBetter: stage.isLargerBetter() };
  const fitted = stage.fit ? await stage.fit(rowsOf(table), { threads: 1 }) : stage;
  const model = await linetag.loadModel(linetag.serializeModel(fitted));
  const output = await model.transform(rowsOf(then), { threads: 1 });
  const valueOf = (name) => (output.getChild(name) ? Array.from(output.getChild(name), plain) : model[name]);
  return Object.fromEntries(read.map((name) => [name, valueOf(name)]));
}

/** `actual`, with each number that is near enough to the expected one replaced by it. */
function snapped(actual, expected, tolerance) {
  if (typeof actual === 'number' && typeof expected === 'number')
    return Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected)) ? expected : actual;
  if (actual === null || typeof actual !== 'object') return actual;
  const entries = Object.entries(actual).map(([key, each]) => [
    key,
    snapped(each, expected?.[key], tolerance),
  ]);
  return Array.isArray(actual) ? entries.map(([, each]) => each) : Object.fromEntries(entries);
}

it.each(spark.cases.map((each) => [each.name, each]))('%s', async (name, recorded) => {
  const actual = await run(recorded).catch((error) => {
    if (error instanceof linetag.LinetagError) return 'refused';
    throw error;
  });
  // The solvers stop at different places, most of all where the hinge loss is flat.
  const stages = JSON.stringify(recorded.stage);
  const tolerance = /LinearSVC/.test(stages) ? 2e-2 : /LogisticRegression/.test(stages) ? 1e-3 : 1e-5;
  const expected = OURS[name] ?? recorded.result;
  expect(snapped(actual, expected, tolerance)).toEqual(expected);
});

it('lists as different only cases in which Spark differs', () => {
  for (const [name, ours] of Object.entries(OURS))
    expect(spark.cases.find((each) => each.name === name).result, name).not.toEqual(ours);
});

it.each(spark.stageNames.filter((name) => name in linetag))(
  "%s is recorded, and has Spark's options and defaults but for those that the manual names",
  (type) => {
    const stages = spark.cases.map(({ stage }) => stage).filter((stage) => stage.type === type);
    expect(stages, 'Add a case to scripts/fixtures/spark_cases.py').not.toEqual([]);
    const [plainest] = stages.sort((a, b) => Object.keys(a.params).length - Object.keys(b.params).length);
    const { params } = built(plainest);
    const manual = readFileSync('docs/spark-and-skol.md', 'utf8');
    for (const [name, value] of Object.entries(spark.defaults[type])) {
      if (name in plainest.params) continue;
      if (!(name in params)) expect.soft(manual.includes(`\`${name}\``), name).toBe(true);
      else if (value !== null && params[name] !== undefined) expect.soft(params[name], name).toBe(value);
    }
  },
);

it.each(Object.entries(spark.stopWords))("has Spark's stop words for %s", (language, words) => {
  expect(linetag.StopWordsRemover.loadDefaultStopWords(language)).toEqual(words.split(' '));
});
