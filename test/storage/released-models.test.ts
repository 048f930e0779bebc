import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { SAMPLES } from '../../scripts/fixtures/samples.js';
import { loadModel, predict } from '../../src/index.js';
import { decodeModelFile } from '../../src/storage/model-file.js';
import { serializeModel } from '../../src/storage/models.js';
import { FORMAT_VERSION } from '../../src/storage/preamble.js';

const samples = globSync('test/fixtures/models/*/*.linetag').sort();
const contentOf = (path) => decodeModelFile(readFileSync(path), path);

/** The paths of a model's fields. The card is only shown, and so cannot be misread. */
function fieldsOf(value, path = '') {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value))
    return value === undefined ? [] : [path];
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, path));
  return Object.entries(value).flatMap(([key, item]) =>
    key === 'card' ? [] : fieldsOf(item, `${path}.${key}`),
  );
}

test.each(Object.entries(SAMPLES))(
  'a new %s has no field that its format lacks, or else FORMAT_VERSION must rise',
  async (name, { train }) => {
    const own = globSync(`test/fixtures/models/format-${FORMAT_VERSION}*/${name}.linetag`);
    const known = own.flatMap((path) => fieldsOf(contentOf(path)));
    expect(known).toEqual(expect.arrayContaining([...new Set(fieldsOf((await train()).toSaved()))]));
  },
);

test.each(samples)('%s opens whole and predicts as it did', async (path) => {
  const { input, predictions } = JSON.parse(readFileSync(path.replace(/linetag$/, 'json'), 'utf8'));
  const model = await loadModel(path);
  // The products of a network are rounded to 16 bits.
  const digits = ['rnn', 'mlp'].includes(model.classifier.modelType) ? 3 : 5;
  const roughly = (probabilities) =>
    Object.fromEntries(
      Object.entries(probabilities).map(([label, value]) => [label, expect.closeTo(value, digits)]),
    );
  expect(await predict(model, input)).toEqual(
    predictions.map((each) => ({ ...each, probabilities: roughly(each.probabilities) })),
  );
  expect(decodeModelFile(serializeModel(model), path)).toMatchObject(contentOf(path));
});
