import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { describe, expect, test } from 'vitest';
import { NAME_CAPTURES } from '../../scripts/models/species/captures.js';
import { extract, loadModel, PipelineModel, serializeModel, writeRecords } from '../../src/index.js';
import { linetag, scratchProject } from '../support/cli.js';

const cwd = scratchProject();
const named = (text, label = 'Nomenclature') => ({ lines: [text], labels: [label] });
const partsOf = async (text) => (await extract(null, named(text), { captures: NAME_CAPTURES }))[0].captures;

describe('captures', () => {
  test.each([
    ['3. Aus bus A.R.Orr sp. nov.', 'Aus bus', 'A.R.Orr', 'sp. nov.'],
    ['Aus (Cus) bus (Orr, 1901) Figs 2–3', 'Aus (Cus) bus', '(Orr, 1901)'],
    ['Aus bus var. dus (Berk.) Sacc., Syll. Fung. 5: 12', 'Aus bus var. dus', '(Berk.) Sacc.'],
    [
      'Aus bus J.K. Orr, E.B. Lee & van Vance, comb. nov.',
      'Aus bus',
      'J.K. Orr, E.B. Lee & van Vance',
      'comb. nov.',
    ],
    ['Aus bus dus, new variety (fig. 1).', 'Aus bus dus', undefined, 'new variety'],
    ['Aus ochroﬂava Müll. & Čelak.', 'Aus ochroﬂava', 'Müll. & Čelak.'],
    ['AUS NEWMANI SP. NOV.', 'AUS NEWMANI', undefined, 'SP. NOV.'],
    ['Genus Ausia Orr, 1901', 'Ausia', 'Orr, 1901'],
    ['Ausia van der Orr, 1901', 'Ausia', 'van der Orr, 1901'],
    ['Tribe Ausini Orr, 1901', 'Ausini', 'Orr, 1901'],
    ['Ausia Cusiopsis Orr, 1901', 'Ausia'],
    ['Ausia (Cus) subgen. n.', 'Ausia', undefined, 'subgen. n.'],
    ['2. Ausia', 'Ausia'],
    ['Ausia n. gen. Type species: Ausia bus n. sp.', 'Ausia', undefined, 'n. gen.'],
    ['Especie tipo: Ausia bus n. sp.', 'Ausia bus', undefined, 'n. sp.'],
  ])('of species take %s apart', async (text, scientificName, authorship, status) => {
    expect(await partsOf(text)).toEqual({ scientificName, authorship, status });
  });

  test.each([
    ['J.F. Orr & Zhu L. Lee', ', sp. nov.'],
    ['Meir. Vance & O.L. Orr', ' sp. nov.'],
    ['Orr & IK. Lee', ', sp. nov.'],
    ['Orr, Sham. Lee & van der Vance', ', Fl. Aus. 3: 12'],
    ['(Müll.Arg.) Garn.-Jones', ' Figs 1–2'],
    ['Milne Edwards & Haime, 1849', ''],
    ['Rajchenb.', ' sp. nov.'],
    ['Rajchenb.', ''],
    ['Orr and Zimmerman', '.'],
    ['(Orr) Vance', '. Mycologia 28: 3'],
    ['(Berk.) Sacc.', ' Syn. Cus bus Berk.'],
    ['Orr', ' Syn.: Cus bus Lee'],
    ['(Orr, 1901)', ' Habitat: soil'],
    ['(Orr, 1901)', ' Cus dusus Orr, 1901: 12'],
    ['Orr', ' Aus bus Orr, 1901: 12'],
    ['(Fr.:Fr.) P. Karst.', ' — Fig. 4'],
    ['(Orr in Lee & Orr) Vance', ' nov. comb.'],
    ['Orr', ' in Lee, Fl. Aus. 3: 12'],
    ['Hook. f.', ' comb. nov.'],
    ['Hook.', ' f. albus Orr'],
    ['L.', ', Sp. Pl. 1: 67'],
  ])('of species end the authors %j before %j', async (authorship, rest) => {
    expect(await partsOf(`Aus bus ${authorship}${rest}`)).toMatchObject({
      scientificName: 'Aus bus',
      authorship,
    });
  });

  test.each([
    'Sacc. Syll. Fung. 4: 302',
    'Fr. Epicr. 1838',
    'Orr, Trans. & Proc. New Zealand Inst. 57: 205',
    'Orr & T. lto',
    'Orr & M.E.',
    'Orr, Lee, Vance, 1901',
    '(Orr & Lee',
    'Lesser Spotted Spider Orr, 1901',
  ])('of species give no authors for %j, whose end is unclear', async (rest) => {
    expect(await partsOf(`Aus bus ${rest}`)).toEqual({ scientificName: 'Aus bus' });
  });

  test.each([
    '3.6. Uses',
    'Zoobank ID: 0A1B2C3D',
    'Taxonomic treatment',
    'Material Examined',
    'Misapplied name: Aus bus Orr',
    'Silva, A. 1901. A revision of Aus.',
  ])('of species find no name in %j', async (text) => {
    expect(await partsOf(text)).toEqual({});
  });

  test.each(['Orr, ', 'A. ', 'Orr & ', 'della', '(Orr) '])(
    'of species are quick on a long run of %j',
    async (piece) => {
      expect(await partsOf(`Aus bus Lee & ${piece.repeat(2000)}!`)).toMatchObject({
        scientificName: 'Aus bus',
      });
    },
  );

  test("of a user come beside the model's, and before them", async () => {
    const captures = [
      { label: 'Nomenclature', pattern: '(?<year>\\d{4})|(?<status>novum)' },
      { label: 'Nomenclature', pattern: '(?<authorship>orr)', flags: 'i' },
    ];
    const [record] = await extract('species', named('Aus bus Orr, 1901'), { captures });
    expect(record.captures).toEqual({ year: '1901', authorship: 'Orr', scientificName: 'Aus bus' });
  });

  test.each([
    [{ label: 'A', pattern: '(?<a>' }, 'is no regular expression'],
    [{ label: 'A', pattern: '(a)' }, 'has no named group'],
    [{ label: 'A', pattern: '(?<a>\\p{L})' }, 'needs the flag u'],
    [{ label: 'A', pattern: '(?<a>a)', flags: 'g' }, 'has a flag other than'],
    [{ pattern: '(?<a>a)' }, 'needs a label'],
  ])('such as %j are refused', async (capture, problem) => {
    await expect(extract(null, named('a', 'A'), { captures: [capture] })).rejects.toThrow(problem);
  });

  test('from a model file cannot hang the process', async () => {
    const { stages, state } = await loadModel('species');
    const records = { ...state.records, captures: [{ label: 'Nomenclature', pattern: '^(?<a>(a+)+)$' }] };
    const bytes = serializeModel(new PipelineModel(stages, { ...state, records }));
    await expect(extract(bytes, named(`${'a'.repeat(60)}!`))).rejects.toThrow(
      /"\^\(\?<a>\(a\+\)\+\)\$" takes too long/,
    );
  });
});

describe('a table', () => {
  test('has the start label and the captures first, and a column for each label of any input', async () => {
    writeFileSync(join(cwd, 'a.ann'), '[@v1.2#Version*]\n[@Hoops#Change*]\n');
    writeFileSync(join(cwd, 'b.ann'), '[@v2.0#Version*]\n[@Orr#id*]\n');
    const json = JSON.stringify([{ label: 'Version', pattern: '(?<major>\\d+)' }]);
    writeFileSync(join(cwd, 'captures.json'), Buffer.from(`\ufeff${json}`, 'utf16le'));
    const args = [
      'extract',
      'a.ann',
      'b.ann',
      '--start-label',
      'Version',
      '--captures',
      'captures.json',
      '--output',
      'all.csv',
    ];
    await linetag(args, { cwd });
    expect(
      readFileSync(join(cwd, 'all.csv'), 'utf8')
        .replace(/r[\da-f]{16}/g, 'ID')
        .split('\n'),
    ).toEqual([
      'Version,major,document,startPage,endPage,startLine,endLine,confidence,checked,id,Change,id (label)',
      'v1.2,1,a.ann,,,1,2,1,true,ID,Hoops,',
      'v2.0,2,b.ann,,,1,2,1,true,ID,,Orr',
      '',
    ]);
  });

  test('has the columns that are chosen, and replaces an earlier one with the same', async () => {
    const [path, columns] = [join(cwd, 'chosen.csv'), ['A', 'startLine']];
    for (const text of ['one', 'two'])
      await writeRecords(await extract(null, named(text, 'A')), path, { columns });
    expect(readFileSync(path, 'utf8')).toBe('A,startLine\ntwo,1\n');
    await expect(
      writeRecords(await extract(null, named('a', 'Name')), path, { columns: ['Nam'] }),
    ).rejects.toThrow('Did you mean "Name"');
    await expect(writeRecords([], join(cwd, 'a.html'), { columns })).rejects.toThrow('no columns to choose');
  });

  test('in a workbook keeps text as text, and goes on in another column where a cell is full', async () => {
    const texts = [
      '5–7 µm 😀',
      '=1+1',
      '007',
      '1-2',
      '<b> & _x0041_ \u0001',
      `${'a'.repeat(32_765)}😀${'b'.repeat(40_000)}`,
    ];
    const [record] = await extract(null, named('a', 'A'));
    const path = join(cwd, 'all.xlsx');
    await writeRecords(
      texts.map((A) => ({ ...record, fields: { A } })),
      path,
      { columns: ['checked', 'startLine', 'A'] },
    );
    await writeRecords([record], join(cwd, 'again.xlsx'));
    await writeRecords([record, record], join(cwd, 'again.xlsx'));
    const { Records: sheet } = XLSX.read(readFileSync(path)).Sheets;
    const [headings, ...rows] = XLSX.utils.sheet_to_json(sheet, { header: 1 });
    expect(headings).toEqual(['checked', 'startLine', 'A', 'A (2)', 'A (3)']);
    expect(rows.map(([checked, line, ...parts]) => [checked, line, parts.join('')])).toEqual(
      texts.map((text) => [true, 1, text]),
    );
    expect(
      rows
        .at(-1)
        .slice(2)
        .map((part) => part.length <= 32_767 && part.isWellFormed()),
    ).toEqual([true, true, true]);
    expect(Object.values(sheet).filter((cell) => cell.f)).toEqual([]);
  });
});

test('a page counts doubtful records and links to their weakest passage, and shows a field as a program changed it', async () => {
  const [record] = await extract(null, { lines: ['Aus bus', 'Red.'], labels: ['N', 'D'] });
  const passages = record.passages.with(1, { ...record.passages[1], confidence: 0.4 });
  const path = join(cwd, 'all.html');
  await writeRecords(
    [
      { ...record, checked: false, confidence: 0.3, passages },
      { ...record, fields: { N: 'Edited' } },
    ],
    path,
  );
  const page = readFileSync(path, 'utf8');
  expect(page).toContain('1 checked, 1 doubtful');
  expect(page).toContain('<a href="#record-1-2"><bdi>D</bdi>, line 2</a>');
  expect(page).toContain('Edited');
});
