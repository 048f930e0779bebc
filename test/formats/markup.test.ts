import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/core/limits.js';
import { folderWith, formatOf, read, readOne } from './helpers.js';

const open = (content, name = 'a.xml', options = {}) =>
  readOne({ bytes: Buffer.from(content), name }, { purpose: 'labelling lines', ...options });
const article = (body, head = '') => `${head}<article><body>${body}</body></article>`;
const linesOf = async (content) => (await open(content)).lines.filter(Boolean);

const FIXTURES = 'test/fixtures/markup';

describe('JATS', () => {
  test('has a line for each title and paragraph, with a blank one between', async () => {
    const { lines, warnings } = await readOne('test/fixtures/scans/article.jats.xml', {
      purpose: 'labelling lines',
    });
    expect(lines.map((line) => line.slice(0, 20))).toEqual([
      'Mycena fictiva Orr &',
      '',
      'Pileus 8-14 mm broad',
      '',
      'Discussion',
      '',
      'We walked the northe',
    ]);
    expect(warnings).toEqual([]);
  });

  test.each([
    [
      'styles',
      '<p>H<sub>2</sub>O in <italic>My<bold>cena</bold></italic>\n  (\n <xref>Fig. 1</xref>\n ).</p>',
      ['H2O in Mycena (Fig. 1).'],
    ],
    [
      'named characters',
      '<p>8&ndash;10 &times; 6 &#xB5;m &amp;c. <![CDATA[&lt;]]></p>',
      ['8–10 × 6 µm &c. &lt;'],
    ],
    [
      'a numbered section',
      '<sec><label>2</label><title>Methods</title><p>Text</p></sec>',
      ['2 Methods', 'Text'],
    ],
    [
      'a list in a paragraph',
      '<p>Two:<list><list-item><label>a</label><p>one</p></list-item><list-item><p>two</p></list-item></list>Done</p>',
      ['Two:', 'a one', 'two', 'Done'],
    ],
    [
      'a figure in a paragraph',
      '<p>Before <fig><label>Fig. 1.</label><caption><title>Cap.</title><p>Grey.</p></caption></fig>after.</p>',
      ['Before after.', 'Fig. 1. Cap. Grey.'],
    ],
    [
      'a table',
      '<table-wrap><label>Table 1</label><caption><p>Sizes</p></caption><table><tr><td>alba</td><td><p>7</p></td></tr><tr><th>nigra</th><td>5</td></tr></table></table-wrap>',
      ['Table 1 Sizes', 'alba 7', 'nigra 5'],
    ],
    [
      'a formula in two notations',
      '<p>If <inline-formula><alternatives><tex-math>$x$</tex-math><mml:math><mml:mi>x</mml:mi></mml:math></alternatives></inline-formula> grows</p>',
      ['If x grows'],
    ],
    [
      'a reference in fields',
      '<ref-list><ref><element-citation><name><surname>Orr</surname><given-names>A</given-names></name><year>1999</year></element-citation></ref></ref-list>',
      ['Orr A 1999'],
    ],
    [
      "TaxPub's treatment",
      '<tp:taxon-treatment><tp:nomenclature><tp:taxon-name><tp:taxon-name-part>Mycena</tp:taxon-name-part><tp:taxon-name-part>fictiva</tp:taxon-name-part><object-id>urn:x</object-id></tp:taxon-name><tp:taxon-status>sp. nov.</tp:taxon-status>' +
        '<tp:nomenclature-citation-list><tp:nomenclature-citation>Agaricus fictivus</tp:nomenclature-citation></tp:nomenclature-citation-list></tp:nomenclature>' +
        '<tp:treatment-sec><title>Description.</title><p>Cap grey.</p></tp:treatment-sec></tp:taxon-treatment>',
      ['Mycena fictiva sp. nov.', 'Agaricus fictivus', 'Description.', 'Cap grey.'],
    ],
  ])('%s', async (_, body, lines) => {
    expect(await linesOf(article(body))).toEqual(lines);
  });

  test.each([
    ['10<sup>6</sup> spores, 10<sup>&minus;3</sup> m<sup>2</sup>', '10⁶ spores, 10⁻³ m2'],
    ['10<sup><italic>1</italic>2</sup> and 10<sup>2<sup>3</sup></sup>', '10¹² and 10²^³'],
    ['in 1990.<sup><xref>1</xref>,<xref>2</xref></sup> on the 2<sup>nd</sup>', 'in 1990.¹,² on the 2nd'],
    ['x<sub>1</sub><sup>2</sup>, <sup>3</sup>4, 101<sub>2</sub>', 'x₁², ³4, 101₂'],
    ['10\n  <sup>6</sup>', '10 ⁶'],
    ['in 1990<xref>1</xref><xref>2</xref>, 3<inline-graphic/>4, <bold>5</bold>6', 'in 1990 1 2, 3 4, 56'],
    ['8&shy;\n  10 by 1\n  .5', '8\u00ad10 by 1 .5'],
    ['the <abbrev>NM<def><p>Museum</p></def></abbrev>, &Dgr;&mgr;&ohgr;', 'the NM Museum, Δμω'],
    ['call <code>f</code>, then stop', 'call f, then stop'],
    ['<inline-formula><tex-math>x</tex-math><math><mi>x</mi></math></inline-formula>', 'x'],
  ])('%j reads %j', async (paragraph, line) => {
    expect(await linesOf(article(`<p>${paragraph}</p>`))).toEqual([line]);
  });

  const tokens = (text) => text.replace(/\[(.+?)\]/g, '<mi>$1</mi>\n');
  test.each([
    ['[2]<mfrac>[1][2]</mfrac>[x]', '2 1/2 x'],
    ['<mfrac><mrow>[a][+][1]</mrow><mrow>[2][b]</mrow></mfrac>', '(a+1)/(2b)'],
    ['<mfrac><mfrac>[1][2]</mfrac>[3]</mfrac>', '(1/2)/3'],
    ['[1]<msup>[0]<mrow>[−][6]</mrow></msup>', '10⁻⁶'],
    ['<msup>[10][0.5]</msup>[3]', '10^0.5 3'],
    ['<msubsup>[x][1][2]</msubsup><msub>[y][i]</msub>[z]', 'x₁²y_i z'],
    ['[3]<msqrt>[2]</msqrt>[5]<mroot>[8][3]</mroot>', '3√2 5 ³√8'],
    ['<mmultiscripts>[C]<mprescripts/><none/>[14]</mmultiscripts>', '¹⁴C'],
    ['<mfenced>[1][2]</mfenced>', '(1, 2)'],
    ['<mtable><mtr><mtd>[1]</mtd><mtd>[2]</mtd></mtr><mtr><mtd>[3]</mtd></mtr></mtable>', '1 2; 3'],
    ['[2][&InvisibleTimes;][3]<mspace/>[4]', '2 3 4'],
    ['<semantics>[1]<annotation>1</annotation></semantics>', '1'],
  ])('the MathML %s reads %s', async (formula, line) => {
    expect(await linesOf(article(`<p><math>${tokens(formula)}</math></p>`))).toEqual([line]);
  });

  test('the cells of an indented table stay apart, whatever they begin with', async () => {
    const row = '<tr>\n<td>1</td>\n<td>.5</td>\n<td>.</td>\n<td><p>2</p>3</td>\n</tr>';
    expect(await linesOf(article(`<table>${row}</table>`))).toEqual(['1 .5 . 2 3']);
  });

  test('numbers keep their groups of digits', async () => {
    const { lines } = await readOne(`${FIXTURES}/numbers.jats.xml`);
    expect(lines[2]).toMatch(/8\u00ad10 x 5-6 um.* reaching 1\/2 of the stipe; 10⁶ spores\.$/);
  });

  test('cells, names, formulas and listings stay apart', async () => {
    const { lines, warnings } = await readOne(`${FIXTURES}/jats-details.nxml`);
    expect(lines.join('\n').split('\n\n').slice(2)).toEqual([
      'Entities: 5–7 μm, 3\u2009μm.',
      'Table 1 Sizes.',
      'prima 12 34',
      'secunda 5 6',
      'Table 2',
      'Name Length Width',
      'prima 34',
      'The ratio is (1) Q=3/4 where Q is small.',
      'Spores 7 $$\\times$$ 4 um.',
      'Before after.',
      'Parts:',
      'a cap',
      'b stem',
      'and no more.',
      '1. Cap red\n2. Cap blue',
      'x = 1',
      'y = 2',
      '1 Orlo P Vance K (1990) Caps.',
      '2 Orlo P Valley Notes 1990 3 1 9 123456',
    ]);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['two-articles.xml', 'A second new bonnet'],
    ['sub-article.nxml', 'Report of referee 1'],
  ])('%s is a document for each article', async (file, second) => {
    const { documents } = await read(`${FIXTURES}/${file}`);
    expect(documents.map(({ name, lines }) => [name, lines[0], lines.includes(second)])).toEqual([
      [`${FIXTURES}/${file}#1`, 'A first new bonnet', false],
      [`${FIXTURES}/${file}#2`, second, true],
    ]);
  });

  test('a lone article has the name of its file', async () => {
    expect((await open(`<pmc-articleset>${article('<p>One</p>')}</pmc-articleset>`)).name).toBe('a.xml');
  });

  test('of the front matter, only what is printed is read', async () => {
    const meta =
      '<article-id>10.1/x</article-id><title-group><article-title>Title</article-title></title-group><volume>7</volume><abstract><label>Abstract</label><p>Short.</p></abstract>';
    const front = `<article><front><journal-meta><issn>1</issn></journal-meta><article-meta>${meta}</article-meta></front></article>`;
    expect(await linesOf(front)).toEqual(['Title', 'Abstract', 'Short.']);
  });
});

describe('XML', () => {
  test("a DTD's entities are not expanded, and that is said", async () => {
    const dtd =
      '<!DOCTYPE article [\n<!ENTITY a "<b>xx</b>">\n<!ENTITY big "&a;&a;">\n<!ENTITY file SYSTEM "other.txt">\n]>\n';
    const folder = folderWith({ 'a.xml': article('<p>&big; &file;</p>', dtd), 'other.txt': 'other' });
    const { lines, warnings } = await readOne(`${folder}/a.xml`);
    expect(lines).toEqual(['&big; &file;']);
    expect(warnings).toMatchObject([
      { line: 6, message: expect.stringContaining('"&big;" is left as it stands') },
    ]);
  });

  test.each([
    ['an unclosed element', article('\n\n<p>one\n<p>two</p>'), /a\.xml:3: <p> is never closed/],
    [
      'too deep a nesting',
      article('<sec>'.repeat(LIMITS.markupNesting)),
      /a\.xml:1: elements are nested more than 200 deep/,
    ],
    [
      'too large an article',
      article(`<!-- ${' '.repeat(LIMITS.markupCharacters + 2 ** 21)} -->`),
      /an article takes more than 50,000,000 characters.*Split/,
    ],
    [
      'too many elements',
      article(`<p>${'<x/>'.repeat(LIMITS.markupNodes)}</p>`),
      /a\.xml:1: an article has more than 2,000,000 elements and attributes.*Split/,
    ],
    [
      'too long a paragraph',
      article(`<p>Caps<x/>${'a '.repeat(LIMITS.markupText / 2)}</p>`),
      /a\.xml: the paragraph that begins "Caps" has more than 2,000,000 characters/,
    ],
    ['no page', '<alto><Description/></alto>', /a\.xml: the file does not hold a page/],
  ])('%s is refused', async (_, content, message) => {
    await expect(open(content)).rejects.toThrow(message);
  });

  test.each([
    ['ISO-8859-2', 'iso-8859-2', 'Dvořák'],
    ['ISO-8859-1', 'windows-1252', 'Müller 8–10'],
    ['Shift_JIS', 'shift_jis', '新種'],
    ['UTF-16', 'utf-16', 'Dvořák'],
    ['ISO-8859-2', 'utf-8', 'Dvořák'],
    ['UTF-16', 'utf-8', 'Dvořák'],
  ])('declared as %s and saved as %s', async (declared, saved, text) => {
    const bytes = iconv.encode(
      article(`<p>${text}</p>`, `<?xml version="1.0" encoding="${declared}"?>\r\n`),
      saved,
    );
    expect(await open(bytes)).toMatchObject({ lines: [text], warnings: [] });
  });
});

describe("GROBID's TEI", () => {
  const zones =
    '<front>A title <lb/>An author <lb/></front>\n<body>First line <lb/>second line <lb/></body><page>1 <lb/></page>' +
    '<note place="headnote">Journal <lb/></note><body>third &amp; last <lb/></body><div type="acknowledgement">Thanks <lb/></div><listBibl>Orr 1999</listBibl>';
  const tei = (text) =>
    `<?xml version="1.0" ?>\n<tei xml:space="preserve"><teiHeader><fileDesc/></teiHeader><text>${text}</text></tei>`;

  test('gives its lines the labels of their zones', async () => {
    const { lines, labels } = await open(tei(zones), 'a.xml', { purpose: 'learning' });
    expect(lines.map((line, at) => `${labels[at]}: ${line}`)).toEqual([
      'Front: A title',
      'Front: An author',
      'Body: First line',
      'Body: second line',
      'Page-number: 1',
      'Running-head: Journal',
      'Body: third & last',
      'Acknowledgements: Thanks',
      'References: Orr 1999',
    ]);
  });

  test('takes blocks and pages from the feature file, which is no document', async () => {
    const rows = [
      'A BLOCKSTART PAGESTART',
      'An BLOCKIN',
      'dropped BLOCKIN',
      'First BLOCKSTART',
      'second BLOCKEND',
      '1 BLOCKIN',
      'Journal BLOCKSTART PAGESTART',
    ];
    const name = 'a.training.segmentation';
    const { lines } = await readOne(
      folderWith({ [`${name}.tei.xml`]: tei(zones), [name]: rows.map((row) => `${row} 0\n`).join('') }),
    );
    expect(lines.slice(0, 8)).toEqual([
      'A title',
      'An author',
      '',
      'First line',
      'second line',
      '1',
      '',
      '\fJournal',
    ]);
  });

  test('keeps a raised number in its line', async () => {
    const text = tei('<body>10<hi rend="superscript">6</hi> <hi rend="italic">spores</hi> <lb/>7</body>');
    expect((await open(text, 'a.training.segmentation.tei.xml')).lines).toEqual(['10⁶ spores', '7']);
  });

  test('names a zone that it does not know', async () => {
    const { labels, warnings } = await open(
      tei('<div type="toc">Contents <lb/></div><body>Text</body>'),
      'a.xml',
      { purpose: 'learning' },
    );
    expect(labels).toEqual([null, 'Body']);
    expect(warnings).toMatchObject([{ message: expect.stringContaining('"toc" have no label') }]);
  });

  test('is not taken for any other TEI', () => {
    expect(formatOf('a.xml', Buffer.from(tei('<body><p>One <lb/>two <lb/>three, four</p></body>')))).toBe(
      'text',
    );
  });
});

describe('other markup', () => {
  test.each([
    ['a.html', '<!DOCTYPE html>\n<p>Text', /a\.html: this is HTML.*pandoc.*--format text/],
    ['a.txt', '<div class="x">Text</div>', /this is HTML/],
    ['a.rtf', '{\\rtf1\\ansi Text}', /this is RTF.*pandoc/],
    [
      'a.xml',
      '<?xml version="1.0"?>\n<!-- a --><document id="1">Text</document>',
      /XML of a kind .*<document>/,
    ],
    ['a.xml', '<mets:mets xmlns:mets="urn:mets"/>', /METS.*--join-pages/],
  ])('%s is read as text, with a warning that --format text silences', async (name, content, message) => {
    for (const annotated of [false, true]) {
      const { lines, warnings } = await open(content, name, { annotated });
      expect([lines, warnings.map((warning) => warning.message)]).toEqual([
        content.split('\n'),
        [expect.stringMatching(message)],
      ]);
    }
    expect(await open(content, name, { format: 'text' })).toMatchObject({
      lines: content.split('\n'),
      warnings: [],
    });
  });

  test.each(['<Untitled>\nText', '<5 mm wide', 'A <b>bold</b> claim', '<http://example.org/a> is a name'])(
    '"%s" is only text',
    async (content) => {
      expect((await open(content, 'a.txt')).warnings).toEqual([]);
    },
  );

  test('markup that was annotated as text stays so', async () => {
    const { documents } = await read(folderWith({ 'a.xml.ann': article('\n[@<p>Cap</p>#Description*]\n') }));
    expect(documents[0].labels).toEqual([null, 'Description', null]);
  });
});
