// Records as an HTML page.
import { argmax } from '../../core/arrays.js';
import { SURE } from '../../core/doubt.js';
import type { Chunks, Stream } from '../../core/streams.js';
import { counted, shortened, thousands } from '../../core/wording.js';
import { type Markup, markup } from '../../html/markup.js';
import { pageEnd, pageStart } from '../../html/page.js';
import { colourOf, percent } from '../../html/parts.js';
import { pagesAndLines, passagesOf, placeOf, statusOf, titleOf } from './headings.js';
import type { RecordColumns } from './record-table.js';
import type { ExtractedRecord, RecordPassage } from './record.js';
import { PARAGRAPH_BREAK } from './unwrap.js';

const MOST_LISTED = 10;
const LONGEST_LINK = 100;

function statusSpan(record: ExtractedRecord): Markup {
  return markup`<span class="${record.confidence < SURE.record ? 'doubt' : 'faint'}">${statusOf(record)}</span>`;
}

function passageBlock(passage: RecordPassage, id: string, colour: number): Markup {
  const isDoubtful = passage.confidence < SURE.line;
  const paragraphs = passage.text
    .split(PARAGRAPH_BREAK)
    .map((paragraph) => markup`<p dir="auto">${paragraph}</p>`);
  const doubt =
    isDoubtful &&
    markup`<small class="doubt">${percent(passage.confidence)} sure, ${pagesAndLines(passage)}</small>`;
  return markup`<div id="${id}" class="run ${colourOf(colour)}"><p><bdi>${passage.label}</bdi>${doubt}</p><div class="prose">${paragraphs}</div></div>\n`;
}

/** Only the end of the stream shows which records are the least sure. The style sheet moves their list to the top. */
export async function* recordPage(
  records: Stream<ExtractedRecord>,
  { labels, startLabel }: RecordColumns,
): Chunks {
  yield pageStart('Records');
  const colours = [...labels];
  const colourFor = (label: string): number =>
    colours.includes(label) ? colours.indexOf(label) : colours.push(label) - 1;
  let listed: { readonly confidence: number; readonly link: Markup }[] = [];
  const counts = { all: 0, checked: 0, doubtful: 0 };
  for await (const record of records) {
    const [id, title, passages] = [`record-${++counts.all}`, titleOf(record, startLabel), passagesOf(record)];
    const captures = Object.entries(record.captures ?? {}).map(
      ([name, text]) => markup`<span><span class="faint">${name}</span> <bdi>${text}</bdi></span>`,
    );
    yield markup`<section id="${id}"><h2><bdi>${title}</bdi></h2><p class="lead"><bdi>${placeOf(record)}</bdi> · ${statusSpan(record)}</p>
${captures.length > 0 && markup`<div class="legend">${captures}</div>`}${passages.map((each, at) => passageBlock(each, `${id}-${at + 1}`, colourFor(each.label)))}</section>\n`
      .source;
    if (record.checked) counts.checked++;
    if (record.confidence >= SURE.record) continue;
    counts.doubtful++;
    const weakest = argmax(passages.map(({ confidence }) => -confidence));
    const where =
      passages[weakest] &&
      markup`: see <a href="#${id}-${weakest + 1}"><bdi>${passages[weakest].label}</bdi>, ${pagesAndLines(passages[weakest])}</a>`;
    const link = markup`<li><a href="#${id}"><bdi>${shortened(title, LONGEST_LINK)}</bdi></a> ${statusSpan(record)}${where}</li>`;
    listed = [...listed, { confidence: record.confidence, link }]
      .sort((a, b) => a.confidence - b.confidence)
      .slice(0, MOST_LISTED);
  }
  const tally = markup`<p>${thousands(counts.checked)} checked, ${thousands(counts.doubtful)} doubtful (under ${percent(SURE.record)} sure).</p>`;
  const list =
    listed.length > 0 && markup`<p>Check these first:</p><ol>${listed.map(({ link }) => link)}</ol>`;
  yield (
    markup`<header class="first"><h1>${counted(counts.all, 'record')}</h1>${tally}${list}</header>\n`.source +
    pageEnd()
  );
}
