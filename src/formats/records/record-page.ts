// Records as an HTML page.
import { SURE } from '../../core/doubt.js';
import type { Chunks, Stream } from '../../core/streams.js';
import { counted, shortened } from '../../core/wording.js';
import { type Markup, markup } from '../../html/markup.js';
import { pageEnd, pageStart } from '../../html/page.js';
import { colourOf, percent } from '../../html/parts.js';
import { placeOf, titleOf } from './headings.js';
import type { ExtractedRecord, RecordColumns } from './records.js';
import { PARAGRAPH_BREAK } from './unwrap.js';

const MOST_LISTED = 10;
const LONGEST_LINK = 100;

function confidenceOf({ confidence }: ExtractedRecord): Markup {
  return markup`<span class="${confidence < SURE.record ? 'doubt' : 'faint'}">${percent(confidence)} sure</span>`;
}

function card(record: ExtractedRecord, id: string, { labels, startLabel }: RecordColumns): Markup {
  const fields = Object.entries(record.fields).map(([label, text]) => {
    const paragraphs = text.split(PARAGRAPH_BREAK).map((paragraph) => markup`<p dir="auto">${paragraph}</p>`);
    return markup`<div class="run ${colourOf(labels.indexOf(label))}"><p><bdi>${label}</bdi></p><div class="prose">${paragraphs}</div></div>\n`;
  });
  const heading = markup`<h2><bdi>${titleOf(record, startLabel)}</bdi></h2>`;
  const place = markup`<p class="lead"><bdi>${placeOf(record)}</bdi> · ${confidenceOf(record)}</p>`;
  return markup`<section id="${id}">${heading}${place}\n${fields}</section>\n`;
}

/** Only the end of the stream shows which records are the least sure. The style sheet moves their list to the top. */
export async function* recordPage(records: Stream<ExtractedRecord>, columns: RecordColumns): Chunks {
  yield pageStart('Records');
  let doubtful: { readonly confidence: number; readonly link: Markup }[] = [];
  let count = 0;
  for await (const record of records) {
    const id = `record-${++count}`;
    yield card(record, id, columns).source;
    if (record.confidence >= SURE.record) continue;
    const title = shortened(titleOf(record, columns.startLabel), LONGEST_LINK);
    const link = markup`<li><a href="#${id}"><bdi>${title}</bdi></a> ${confidenceOf(record)}</li>`;
    doubtful = [...doubtful, { confidence: record.confidence, link }]
      .sort((a, b) => a.confidence - b.confidence)
      .slice(0, MOST_LISTED);
  }
  const list =
    doubtful.length > 0 && markup`<p>Check these first:</p><ol>${doubtful.map(({ link }) => link)}</ol>`;
  yield (
    markup`<header class="first"><h1>${counted(count, 'record')}</h1>${list}</header>\n`.source + pageEnd()
  );
}
