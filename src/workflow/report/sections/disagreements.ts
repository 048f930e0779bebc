import { cellText } from '../../../columns/cell-text.js';
import { valueReader } from '../../../columns/values.js';
import { range } from '../../../core/arrays.js';
import { type Dispute, disputesIn } from '../../../core/doubt.js';
import { Frame } from '../../../core/frame.js';
import { counted, shortened } from '../../../core/wording.js';
import { Markup, markup } from '../../../html/markup.js';
import type { ReportSection } from '../../../html/page.js';
import { chip, colourOf, documentLine, percent } from '../../../html/parts.js';
import type { Assessment } from '../../prediction/assess.js';

const MOST_CASES = 20;
const CONTEXT_LINES = 2;
/** Of a long run, the lines this near to its surest one are shown. */
const REACH = 3;
const MOST_CELLS = 40;
const LONGEST_TEXT = 400;

type IsTogether = (row: number, other: number) => boolean;

function linesAround(
  { start, end, surest }: Dispute,
  { frame, truth }: Assessment,
  isTogether: IsTogether,
): Markup[] {
  const { values } = frame.column('text', 'string');
  const [first, last] = [Math.max(start, surest - REACH), Math.min(end - 1, surest + REACH)];
  const rows = range(first - CONTEXT_LINES, last + CONTEXT_LINES + 1).filter((row) =>
    isTogether(row, surest),
  );
  return Array.from(rows, (row) => {
    const classes = `${colourOf(truth[row])}${row >= start && row < end ? ' disputed' : ''}`;
    return documentLine(frame.locate(row).line, shortened(values[row] ?? '', LONGEST_TEXT), false, classes);
  });
}

function cellsOf(frame: Frame, row: number): Markup {
  const columns = [...frame.columns].filter(([, { type }]) => type !== 'vector');
  const cells = columns.slice(0, MOST_CELLS).map(([name, column]) => {
    const text = shortened((cellText(valueReader(column)(row)) ?? '–').replace(/\s+/g, ' '), LONGEST_TEXT);
    return markup`<span><bdi class="faint">${name}</bdi> <bdi>${text}</bdi></span>`;
  });
  return markup`<div class="cells">${cells}${columns.length > MOST_CELLS && '…'}</div>`;
}

function placeOf(frame: Frame, { start, end }: Dispute): string {
  const [{ file, line }, last] = [frame.locate(start), frame.locate(end - 1).line];
  return `${file ?? ''}${line === undefined ? '' : `:${line}${last === line ? '' : `–${last}`}`}`;
}

export function disagreementsSection(assessment: Assessment, isDocuments: boolean): ReportSection {
  const { frame, truth, predicted, stats } = assessment;
  const documents = isDocuments ? frame.column('document', 'number').values : undefined;
  const isTogether: IsTogether = (row, other) =>
    documents !== undefined && documents[row] === documents[other];
  const runs = disputesIn(assessment, isTogether).sort((a, b) => b.confidence - a.confidence);
  const cases = runs.slice(0, MOST_CASES).map((run) => {
    const [annotated, claimed] = [truth, predicted].map((labels) => chip(stats.labels, labels[run.surest]));
    const verdict = markup`<span class="faint">annotated</span> ${annotated}<span class="faint">, predicted</span> ${claimed} <b>${percent(run.confidence)}</b>`;
    const content = isDocuments ? linesAround(run, assessment, isTogether) : cellsOf(frame, run.start);
    return markup`<div class="case"><p><span>${verdict}</span><code><bdi>${placeOf(frame, run)}</bdi></code></p>${content}</div>\n`;
  });
  const all = counted(runs.length, isDocuments ? 'passage' : 'row');
  return {
    title: 'Disagreements',
    lead:
      runs.length === 0
        ? 'The model agrees with every annotation.'
        : [
            `The model disagrees with the annotations on ${all}. `,
            runs.length > MOST_CASES
              ? `These are the ${MOST_CASES} that it is surest of`
              : 'The surest come first',
            ', where a slip in the annotation is likeliest.',
            isDocuments && ' The margin has the colour of each line’s annotation.',
          ],
    body: cases,
  };
}
