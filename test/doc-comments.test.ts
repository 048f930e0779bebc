import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as linetag from '../src/index.js';

const index = readFileSync('src/index.ts', 'utf8');

/** The comment above each declaration of a public name; a function has one for each overload. */
function commentsOn(name) {
  const [, path] = new RegExp(String.raw`(?<!type )\b${name}\b[^;]*from '(.*)\.js'`).exec(index);
  const source = readFileSync(`src/${path}.ts`, 'utf8');
  const declared = new RegExp(String.raw`/\*\*((?:(?!\*/)[^])*)\*/\nexport [a-z* ]+ ${name}\b`, 'g');
  return Array.from(source.matchAll(declared), ([, comment]) => comment);
}

/** Each default that is written as in "`maxIter` (100)". */
function statedDefaults(comment) {
  const stated = comment.matchAll(/`(\w+)` \(([^)]+)\)/g);
  return Object.fromEntries(Array.from(stated, ([, name, value]) => [name, eval(value)]));
}

test.each(Object.keys(linetag))('%s has an example in its doc comment', (name) => {
  expect(commentsOn(name).join()).toMatch(new RegExp(String.raw`@example[^]*\b${name}\b`));
});

test("a stage's comment gives the defaults that it has", () => {
  const [estimator, evaluator] = [
    new linetag.LogisticRegression(),
    new linetag.BinaryClassificationEvaluator(),
  ];
  const pair = { inputCol: 'in', outputCol: 'out' };
  const required = [
    {},
    pair,
    { inputCols: ['in'], outputCol: 'out' },
    { layers: [2, 2] },
    { estimator, evaluator },
  ];
  const stages = Object.entries(linetag).filter(([, Stage]) => Stage.prototype?.copy);
  expect(stages.length).toBeGreaterThan(20);
  for (const [name, Stage] of stages) {
    const [params] = required.flatMap((given) => {
      try {
        return new Stage(given).params;
      } catch {
        return [];
      }
    });
    expect(params, name).toMatchObject(statedDefaults(commentsOn(name)[0]));
  }
});
