import { describe, expect, it } from 'vitest';
import { columnScales } from '../../src/core/column-scales.js';
import { createContext } from '../../src/core/context.js';
import { Random } from '../../src/core/random.js';
import { resolveOptions } from '../../src/core/resolve-options.js';
import { denseRow, fromDenseRows } from '../../src/core/sparse-matrix.js';
import { countLabels } from '../../src/labels/label-index.js';
import { resample, resampleOptions } from '../../src/labels/resample.js';
import { neighborSearch } from '../../src/labels/smote.js';

async function run(classes: number[][][], options, seed = 1) {
  const labels = Int32Array.from(classes.flatMap((rows, label) => rows.map(() => label)));
  const examples = {
    features: fromDenseRows(classes.flat()),
    labels,
    weights: Float64Array.from(labels, (label) => label + 1),
  };
  const settings = resolveOptions(resampleOptions, options, 'fit');
  const result = await resample(examples, classes.length, settings, seed, createContext());
  expect(result.weights).toEqual(Float64Array.from(result.labels, (label) => label + 1));
  return classes.map((_, label) =>
    [...result.labels.keys()]
      .filter((row) => result.labels[row] === label)
      .map((row) => [...denseRow(result.features, row)]),
  );
}

const line = (count: number, y: number) => Array.from({ length: count }, (_, x) => [x, y]);
const CLASSES = [line(40, 0), line(10, 1), [], line(4, 2)];

describe('resample', () => {
  it.each([
    [{}, [40, 10, 0, 4]],
    [{ resample: 'undersample' }, [4, 4, 0, 4]],
    [{ resample: 'undersample', resampleRatio: 0.25 }, [16, 10, 0, 4]],
    [{ resample: 'oversample' }, [40, 40, 0, 40]],
    [{ resample: 'oversample', resampleRatio: 0.2 }, [40, 10, 0, 8]],
    [{ resample: 'smote', resampleRatio: 0.5 }, [40, 20, 0, 20]],
  ])('gives the sizes that %j asks for', async (options, sizes) => {
    expect((await run(CLASSES, options)).map((rows) => rows.length)).toEqual(sizes);
  });

  it.each(['undersample', 'smote'])('follows the seed to %s', async (resample) => {
    expect(await run(CLASSES, { resample })).toEqual(await run(CLASSES, { resample }));
    expect(await run(CLASSES, { resample })).not.toEqual(await run(CLASSES, { resample }, 2));
  });

  it('repeats the rows of a class evenly', async () => {
    const classes = await run(CLASSES, { resample: 'oversample' });
    expect(
      countLabels(
        Int32Array.from(classes[3], ([x]) => x),
        4,
      ),
    ).toEqual([10, 10, 10, 10]);
  });

  it('puts new rows between sparse neighbours', async () => {
    const [, rare] = await run(
      [
        line(30, 9),
        [
          [4, 0],
          [0, 2],
        ],
      ],
      { resample: 'smote' },
    );
    for (const [x, y] of rare)
      expect([x / 4 + y / 2, x >= 0 && y >= 0]).toEqual([expect.closeTo(1, 5), true]);
    expect(new Set(rare.map(String)).size).toBe(30);
  });

  it('measures nearness on standardised columns', async () => {
    // In raw units each rare row is nearest to the one with the other y.
    const common = Array.from({ length: 40 }, (_, i) => [1000 * i, 0]);
    const [, rare] = await run(
      [
        common,
        [
          [0, 1],
          [100, 1],
          [0, 2],
          [100, 2],
        ],
      ],
      { resample: 'smote', smoteNeighbors: 1 },
    );
    expect(new Set(rare.map(([, y]) => y))).toEqual(new Set([1, 2]));
  });

  it('never makes up or spreads a missing value, and repeats a lone row', async () => {
    const [, rare, lone] = await run(
      [
        line(20, 0),
        [
          [1, NaN],
          [3, 5],
        ],
        [[7, 0]],
      ],
      { resample: 'smote' },
    );
    expect(rare.every(([x]) => x >= 1 && x <= 3)).toBe(true);
    expect(rare.map(([, y]) => y).sort()).toEqual([...Array(10).fill(5), ...Array(10).fill(NaN)]);
    expect(lone).toEqual(Array(20).fill([7, 0]));
  });
});

describe('neighborSearch', () => {
  const random = new Random(1);
  const rows = Array.from({ length: 200 }, () =>
    [1, 100, 0.01].map((scale) => (random.below(5) ? scale * random.normal() : 0)),
  );
  const matrix = fromDenseRows(rows);
  const scales = columnScales(matrix);
  const distance = (row) => Math.hypot(...rows[row].map((value, i) => (value - rows[0][i]) / scales.std[i]));
  const nearestAmong = (count) =>
    Array.from({ length: count }, (_, i) => i + 1)
      .sort((a, b) => distance(a) - distance(b))
      .slice(0, 3);

  it('is exact within its budget, and looks at a sample beyond it', () => {
    expect(neighborSearch(matrix, scales, 3, Infinity)(0)).toEqual(nearestAmong(199));
    expect(neighborSearch(matrix, scales, 3, 0)(0)).toEqual(nearestAmong(30));
  });
});
