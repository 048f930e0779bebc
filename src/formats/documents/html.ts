import type { Passage } from '../../core/document.js';
import { rivalOf, SURE } from '../../core/doubt.js';
import { NO_LABEL } from '../../core/examples.js';
import { lineParts } from '../../core/passages.js';
import { type Chunks, mapped } from '../../core/streams.js';
import { type Markup, markup } from '../../html/markup.js';
import { pageEnd, pageStart } from '../../html/page.js';
import { colourOf, documentLine, legend, percent } from '../../html/parts.js';
import { PAGE_SIGNATURE, sealed } from '../../html/seal.js';
import type { FormatWith } from '../format.js';
import { type LabelledDocument, probabilitiesAt, type Share } from '../predictions.js';
import { recordPage } from '../records/record-page.js';

/** A line's confidence, with the rival label where that is in doubt. */
function remarkOn(labelled: LabelledDocument, row: number): { remark: Markup | false; isUnsure?: boolean } {
  const [probabilities, label] = [probabilitiesAt(labelled, row), labelled.decisions[row]];
  if (label === NO_LABEL) return { remark: false };
  const confidence = percent(probabilities[label]);
  if (probabilities[label] >= SURE.line) return { remark: markup`<span>${confidence}</span>` };
  const rival = rivalOf(probabilities, label);
  const remark = markup`<span class="doubt" title="${labelled.labels[rival]} ${percent(probabilities[rival])}">${confidence}</span>`;
  return { remark, isUnsure: true };
}

function opening(labels: readonly string[]): string {
  const title = 'Labelled lines';
  const lead = markup`On the right is the probability of each line’s label. One <span class="doubt">below ${percent(SURE.line)}</span> is marked; point at it for the rival label.`;
  return (
    pageStart(title) + markup`<header><h1>${title}</h1><p>${lead}</p>${legend(labels)}</header>\n`.source
  );
}

function* colouredLines(labelled: LabelledDocument): Generator<string> {
  const { name, lines, pages, firstLine = 1 } = labelled.document;
  if (firstLine === 1) yield markup`<h2><bdi>${name}</bdi></h2>\n`.source;
  const runs: { passage?: Passage; shown: Markup[] }[] = [];
  let [row, previous] = [0, -1];
  lineParts(labelled.document).forEach((parts, index) => {
    if (parts.length === 0) return;
    const { remark, isUnsure } = remarkOn(labelled, row++);
    for (const { from, to, passage } of parts) {
      const goesOn = runs.length > 0 && runs[runs.length - 1].passage === passage;
      if (!goesOn) runs.push({ passage, shown: [] });
      const turn =
        pages?.[index] !== pages?.[previous] && markup`<div class="page">Page ${pages![index]}</div>\n`;
      const classes = `${isUnsure ? 'unsure ' : ''}${goesOn && index > previous + 1 ? 'gap' : ''}`;
      runs[runs.length - 1].shown.push(
        markup`${turn}${documentLine(firstLine + index, lines[index].slice(from, to), remark, classes)}`,
      );
      previous = index;
    }
  });
  for (const { passage: { label = '' } = {}, shown } of runs)
    yield markup`<div class="run ${colourOf(labelled.labels.indexOf(label))}"><p><bdi>${label}</bdi></p><div>${shown}</div></div>\n`
      .source;
}

async function* wholePage(shares: AsyncIterable<Share>, labels: readonly string[]): Chunks {
  yield opening(labels);
  yield* mapped(shares, ({ output }) => output);
  yield pageEnd();
}

/** A page of documents coloured by label. */
export const html: FormatWith<'writer' | 'recordWriter'> = {
  title: 'HTML',
  writer: {
    extensions: ['.html', '.htm'],
    signature: PAGE_SIGNATURE,
    document: colouredLines,
    join: (shares, labels) => sealed(wholePage(shares, labels)),
  },
  recordWriter: {
    extensions: ['.html', '.htm'],
    signature: PAGE_SIGNATURE,
    write: (records, columns) => sealed(recordPage(records, columns)),
  },
};
