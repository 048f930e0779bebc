import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { CSV_LINES } from '../../scripts/corpus/csv-lines.js';
import { goldenGateToYedda } from '../../scripts/corpus/golden-gate.js';
import { PAPERS } from '../../scripts/corpus/papers.js';
import { taxPubToYedda } from '../../scripts/corpus/pensoft.js';
import { referencesToYedda } from '../../scripts/corpus/references.js';
import { SCREENPLAYS } from '../../scripts/corpus/screenplays.js';
import { TAXONOMY_FILES } from '../../scripts/corpus/taxonomy.js';
import { TREATMENT_FILES } from '../../scripts/corpus/treatments.js';
import { scratchProject, start } from '../support/cli.js';

const folder = scratchProject();
const repository = join(folder, 'skol');

function commitAll() {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
      cwd: repository,
    });
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--no-gpg-sign', '--message', 'Change the files');
  return git('rev-parse', 'HEAD').toString().trim();
}

const fetchCorpus = (commit, into, ...names) =>
  start('npm', [
    'run',
    '--silent',
    'corpus',
    '--',
    ...names,
    '--repository',
    repository,
    '--commit',
    commit,
    '--into',
    join(folder, into),
  ]).ended;

test('the corpus is laid out from the pinned commit, whole or not at all', async () => {
  for (const { source } of TAXONOMY_FILES) {
    const path = join(repository, source.endsWith('.ann') ? source : `${source}/any name.txt.ann`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `[@${source}#Misc*]\r\n`);
  }
  const pinned = commitAll();
  rmSync(join(repository, 'data/annotated/journals/Persoonia'), { recursive: true });
  const later = commitAll();

  expect((await fetchCorpus(pinned, 'good')).code).toBe(0);
  expect(['train', 'test'].map((part) => readdirSync(join(folder, 'good', part)).length)).toEqual([128, 31]);
  expect(readFileSync(join(folder, 'good/test/Mycotaxon-Vol117-s6.txt.ann'), 'utf8')).toBe(
    '[@data/annotated/journals/Mycotaxon/Vol117/s6.txt.ann#Misc*]\r\n',
  );

  expect(await fetchCorpus(later, 'bad')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Persoonia'),
  });
  expect(existsSync(join(folder, 'bad'))).toBe(false);
});

test('the treatments are converted, and no journal is in both parts', async () => {
  for (const { source } of TREATMENT_FILES) {
    const path = join(repository, source + (/_|imf$/.test(basename(source)) ? '.xml' : '.pdf.xml'));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `<document><paragraph>${basename(source)}</paragraph></document>`);
  }
  expect((await fetchCorpus(commitAll(), 'plazi', 'treatments')).code).toBe(0);

  const parts = ['train', 'test'].map((part) => readdirSync(join(folder, 'plazi', part)));
  expect(parts.map((names) => names.length)).toEqual([72, 23]);
  const [known, unseen] = parts.map((names) => [...new Set(names.map((name) => name.split(/[._]/)[0]))]);
  expect(unseen.filter((journal) => !known.includes(journal))).toHaveLength(5);
  expect(readFileSync(join(folder, 'plazi/test/EJT.2024.922.1-61.txt.ann'), 'utf8')).toBe(
    '[@EJT.2024.922.1-61#Misc-exposition*]\n\n',
  );
});

test('a GoldenGATE article becomes labelled paragraphs', () => {
  const xml = `<document>
<mods:mods xmlns:mods="http://www.loc.gov/mods/v3"><mods:title>Left out</mods:title></mods:mods>
<paragraph>Signs [@ and *] &amp; more</paragraph>
<paragraph> </paragraph>
<subSubSection type="nomenclature">
<paragraph>
<taxonomicName>Pruinocybe alba</taxonomicName>
(
<bibRef>Oskeld</bibRef>
)
, sp. nov.
</paragraph>
<paragraph>(Figs 1–3)</paragraph>
<paragraph>Plátano Oskeld</paragraph>
</subSubSection>
<subSubSection type="diagnosis"><paragraph>Paler.</paragraph></subSubSection>
<subSubSection type="sexual morph">
<paragraph>Asci clavate.</paragraph>
<caption><paragraph>Asci in water.</paragraph></caption>
<table><tr><td>Ascus</td> <td>40</td></tr><tr><td>Spore</td> <td>8</td></tr></table>
</subSubSection>
<subSubSection type="key"><table><tr><td>1. White</td></tr></table></subSubSection>
<subSubSection type="discussion"><paragraph>Rare.</paragraph></subSubSection>
<paragraph><bibRef>Oskeld B. 1998. Notes.</bibRef> Seen.</paragraph>
</document>`;
  expect(goldenGateToYedda(xml).split('\n\n')).toEqual([
    '[@Signs [ @ and * ] & more#Misc-exposition*]',
    '[@Pruinocybe alba (Oskeld), sp. nov.#Nomenclature*]',
    '[@(Figs 1–3)#Misc-exposition*]',
    '[@Plátano Oskeld#Nomenclature*]',
    'Paler.',
    '[@Asci clavate.#Description*]',
    '[@Asci in water.#Figure*]',
    '[@Ascus 40#Table*]',
    '[@Spore 8#Table*]',
    '[@1. White#Key*]',
    '[@Rare.#Comments*]',
    '[@Oskeld B. 1998. Notes. Seen.#Bibliography*]',
    '',
  ]);
  expect(() => goldenGateToYedda('<document><paragraph>Cut short')).toThrow();
});

test("a TaxPub article's sections are labelled by their headings, which run in", () => {
  const section = (type, text) =>
    `<tp:treatment-sec sec-type="${type}"><title>${type}.</title><p>${text}</p></tp:treatment-sec>`;
  const article = (
    ...sections
  ) => `<article xmlns:tp="taxpub"><journal-meta><p>Left out</p></journal-meta><p>Preface.</p><tp:taxon-treatment>
<tp:nomenclature><tp:taxon-name-part>Aus</tp:taxon-name-part><tp:taxon-name-part>bus</tp:taxon-name-part><object-id>1</object-id></tp:nomenclature>
${sections.join('')}</tp:taxon-treatment><ref>Oskeld 1998</ref></article>`;
  const described = section('Description', 'Red.<fig><label>Figure 1.</label><caption>Cap.</caption></fig>');
  expect(
    taxPubToYedda(article(section('Recognition', 'Paler.'), described, section('Other', 'Who knows.'))).split(
      '\n\n',
    ),
  ).toEqual([
    '[@Preface.#Misc-exposition*]',
    '[@Aus bus#Nomenclature*]',
    '[@Recognition. Paler.#Diagnosis*]',
    '[@Description. Red.#Description*]',
    '[@Figure 1. Cap.#Figure*]',
    'Other. Who knows.',
    '[@Oskeld 1998#Bibliography*]',
    '',
  ]);
  expect([article(described), '<article>Cut short'].map(taxPubToYedda)).toEqual([undefined, undefined]);
});

test("a paper's pages come from its feature file, and one whose files disagree is left out", async () => {
  const tei = Buffer.from(
    '<tei><text><front>Title<lb/></front><page>2<lb/></page><body>One<lb/>Two<lb/></body></text></tei>',
  );
  const rows = [
    'Title t BLOCKSTART PAGESTART x',
    '2 2 BLOCKSTART PAGESTART x',
    'One o BLOCKSTART PAGEIN x',
    'Two t BLOCKIN PAGEIN x',
  ];
  expect(await PAPERS.convert([tei, Buffer.from(rows.join('\n'))])).toBe(
    '[@Title#Front*]\n\n[@\f2#Page-number*]\n\n[@One#Body*]\n[@Two#Body*]\n',
  );
  expect(await PAPERS.convert([tei, Buffer.from(rows[0])])).toBeUndefined();
});

test('each reference is a span of whole lines', () => {
  const lines = ['Text', 'more', '1 See <ref>Oskeld,', '1998.</ref>', '<ref>Tarn 2001.</ref>', 'End'];
  expect(referencesToYedda(lines.map((text) => `${text}\t71.0\t3\r\n`).join(''))).toBe(
    '[@Text\nmore#Other*]\n[@1 See Oskeld,\n1998.#Reference*]\n[@Tarn 2001.#Reference*]\n[@End#Other*]\n',
  );
});

const rowsOf = (corpus, contents, target) =>
  corpus
    .convert(contents, { target })
    .trim()
    .split('\n')
    .map((row) => Object.values(JSON.parse(row)));

test("a screenplay's line takes the label that most annotators gave it", () => {
  const [columns, lines] = [
    ['line', 'S', 'N', 'C', 'D', 'E', 'T', 'M'],
    ['  ANN', '', 'Go.', 12],
  ];
  const workbook = (choices) => {
    const rows = lines.map((line, at) =>
      columns.map((name) => (['line', choices[at]].includes(name) ? line : '')),
    );
    const book = utils.book_new();
    for (const name of ['Guide', 'gamer', 'up'])
      utils.book_append_sheet(book, utils.aoa_to_sheet([['Title'], columns, ...rows]), name);
    return write(book, { type: 'buffer' });
  };
  expect(rowsOf(SCREENPLAYS, ['C-NS', 'C-DT', 'S-DM'].map(workbook), 'test.jsonl')).toEqual([
    ['gamer', '  ANN', 'Character'],
    ['gamer', '', null],
    ['gamer', 'Go.', 'Dialogue'],
    ['gamer', '12', 'Other'],
  ]);
});

test("a sheet's rows become lines of CSV in its own part", () => {
  const archive = (file_name) => {
    const table_array = [
      ['Sheep, "all"', ''],
      ['', ' '],
      ['2001', '7'],
    ];
    const sheet = {
      file_name,
      table_id: file_name,
      table_array,
      line_annotation: ['header', 'empty', 'data'],
    };
    return gzipSync(`${JSON.stringify(sheet)}\n`);
  };
  expect(rowsOf(CSV_LINES, ['a.xls', 'C10001'].map(archive), 'train.jsonl')).toEqual([
    ['saus/a.xls#a.xls', '"Sheep, ""all""",', 'header'],
    ['saus/a.xls#a.xls', '', null],
    ['saus/a.xls#a.xls', '2001,7', 'data'],
  ]);
});
