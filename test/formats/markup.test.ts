import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/core/limits.js';
import { folderWith, formatOf, read, readOne } from './helpers.js';

const open = (content, name = 'a.xml', options = {}) =>
  readOne({ bytes: Buffer.from(content), name }, { annotated: false, ...options });
const article = (body, head = '') => `${head}<article><body>${body}</body></article>`;
const linesOf = async (content) => (await open(content)).lines.filter(Boolean);

describe('JATS', () => {
  test('has a line for each title and paragraph, with a blank one between', async () => {
    const { lines, warnings } = await readOne('test/fixtures/scans/article.jats.xml', { annotated: false });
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
    const { lines, labels } = await open(tei(zones), 'a.xml', { annotated: true });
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

  test('names a zone that it does not know', async () => {
    const { labels, warnings } = await open(
      tei('<div type="toc">Contents <lb/></div><body>Text</body>'),
      'a.xml',
      { annotated: true },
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
