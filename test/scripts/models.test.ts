import { statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dice } from '../../scripts/models/dice.js';
import { asRead } from '../../scripts/models/paper/as-read.js';
import { typeset } from '../../scripts/models/species/typeset.js';
import { extract, fit, loadModel } from '../../src/index.js';

const labelled = (rows) => ({
  name: 'article',
  lines: rows.map(([text]) => text),
  labels: rows.map(([, label]) => label),
});
const textOf = ({ lines, labels }, label) => lines.filter((_, at) => labels[at] === label).join('');

test('however an article is typeset, its words keep their labels and its pages get running heads', () => {
  const treatment = [
    ['Aus bus Oskeld, 1998', 'Nomenclature'],
    [`Description. ${'zzz zzzzzzzz '.repeat(400)}`, 'Description'],
    ['Figure 1. qq qq', 'Figure'],
    [`Etymology. ${'ww wwww '.repeat(30)}`, 'Etymology'],
  ];
  const article = labelled([['A title', 'Misc-exposition'], ...treatment, ...treatment, ...treatment]);
  const margins = { heads: ['A journal'], footers: ['A footer'], footnotes: ['1 A footnote'] };
  const property = fc.property(fc.nat(), (seed) => {
    const [printed] = typeset([article, article], margins, seed);
    for (const [label, letter] of [
      ['Etymology', /w/g],
      ['Figure', /q/g],
    ])
      expect(textOf(printed, label).match(letter)).toEqual(textOf(article, label).match(letter));
    expect(
      printed.lines.every((line, at) => !line.includes('zz') || printed.labels[at] === 'Description'),
    ).toBe(true);
    expect(printed.labels.filter((_, at) => printed.lines[at].includes('\f'))).not.toContain('Description');
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a paper as read has its words mended and a left-hand page's number first", () => {
  const paper = labelled([
    ['The first page', 'Body'],
    ['', null],
    ['\fA head', 'Running-head'],
    ['2', 'Page-number'],
    ['', null],
    ['as was shown 3 , in a well argued pa-', 'Body'],
    ['', null],
    ['per of some length and with no figures', 'Body'],
  ]);
  const { lines, labels } = asRead(paper, new Dice(1));
  expect(lines.map((line, at) => `${labels[at] ?? ''}|${line.trim()}`).slice(2)).toEqual([
    'Page-number|2',
    '|',
    'Running-head|A head',
    '|',
    'Body|as was shown3, in a well argued paper',
    'Body|of some length and with no figures',
  ]);
});

test("species gives the sample PDF's two species, whole and without furniture", async () => {
  const [first, second, ...others] = (await extract('species', 'data/article.pdf')).map(
    ({ fields }) => fields,
  );
  expect(first).toEqual({
    Nomenclature: 'Pruinocybe glaucella Tarnwhistle & E. Morrowvane, sp. nov. Fig. 1',
    Description: expect.stringMatching(/^Pileus 10–24 mm .* 4-spored\. .* Clamp connections present\.$/),
    Specimens: expect.stringMatching(/^Type: .* MDH 6031\)\.$/),
    Etymology: 'Etymology: a diminutive of glaucus, for the colour of the cap.',
    Remarks: expect.stringMatching(
      /^Notes: Pruinocybe vulgaris is browner and has spores 8–10 µm long\. .* locality\.$/,
    ),
  });
  expect([second.Description, others]).toEqual([
    expect.stringMatching(/^Basidiomata .* Clamps absent\.$/),
    [],
  ]);
});

test("paper parts the sample PDF's body from its references and running heads", async () => {
  const [{ fields }] = await extract('paper', 'data/article.pdf');
  expect(fields.Body).toContain('is browner and has spores 8–10 µm long.');
  expect(fields.References).toMatch(/^References\s+Oskeld B\. 1998.* 1–29\.$/s);
});

test.each(['species', 'paper'])(
  '%s is under 6 MB, and keeps its labels and rule in fine-tuning',
  async (name) => {
    const base = await loadModel(name);
    const documents = [1, 2].map((copy) =>
      labelled(
        base.labels
          .slice(0, 2)
          .flatMap((label) => Array.from({ length: 20 }, (_, at) => [`${label} ${copy} ${at}`, label])),
      ),
    );
    const { model } = await fit(documents, { initFrom: name, epochs: 1, testSize: 0 });
    expect(statSync(`models/${name}.linetag`).size).toBeLessThan(6e6);
    expect([model.labels, model.card.options.furnitureLabels]).toEqual([
      base.labels,
      base.card.options.furnitureLabels,
    ]);
  },
);
