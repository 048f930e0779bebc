import type { JSX, Ref } from 'preact';
import { NO_LABEL } from '../../../core/examples.js';
import { printable } from '../../../core/wording.js';
import type { MarkOrigin } from '../../marks.js';
import type { Overview } from '../../protocol.js';
import type { Editor, VisibleRow } from '../state/editor.js';
import type { Search } from '../state/search.js';
import { includes } from '../state/selection.js';
import { classes, colourClass } from './parts.js';

const ORIGIN_NAMES: Readonly<Record<MarkOrigin | 'guess', string>> = {
  person: 'set by you',
  file: 'from the file',
  accepted: 'accepted guess',
  guess: 'guess',
};

interface LineProps {
  readonly editor: Editor;
  readonly overview: Overview;
  readonly row: number;
  /** The top row of the screen always names its label. */
  readonly isTop: boolean;
  readonly isInSlip: boolean;
  readonly search: Search;
  readonly measure: Ref<HTMLDivElement>;
}

export function followsGap(rows: readonly VisibleRow[], row: number): boolean {
  return row > 0 && rows[row].line > rows[row - 1].line + 1;
}

export function startsPage(rows: readonly VisibleRow[], row: number): boolean {
  return rows[row].page !== rows[row - 1]?.page;
}

function originAt(editor: Editor, row: number): MarkOrigin | 'guess' {
  return editor.work.value.marks[row]?.origin ?? 'guess';
}

export function startsRun(editor: Editor, row: number): boolean {
  return (
    editor.startsPassage(row) ||
    originAt(editor, row) !== originAt(editor, row - 1) ||
    startsPage(editor.rows, row)
  );
}

/** A row's label and where that comes from, in words. */
export function describeRow(editor: Editor, { labels }: Overview, row: number): string {
  const label = editor.labelAt(row);
  return label === NO_LABEL ? 'No label' : `${labels[label]}, ${ORIGIN_NAMES[originAt(editor, row)]}`;
}

/** What else the model thinks that a row may be. */
export function doubtAbout(editor: Editor, { labels }: Overview, row: number): string | undefined {
  if (editor.isWaiting(row)) return `now ${labels[editor.guesses.latest.value!.labels[row]]}?`;
  const rival = editor.rivalAt(row);
  return rival === NO_LABEL ? undefined : `or ${labels[rival]}?`;
}

export function Line({ editor, overview, row, isTop, isInSlip, search, measure }: LineProps): JSX.Element {
  const { rows } = editor;
  const [range, { cursor }] = [editor.range.value, editor.selection.value];
  const [label, origin, doubt] = [
    editor.labelAt(row),
    originAt(editor, row),
    doubtAbout(editor, overview, row),
  ];
  const isFirst = startsRun(editor, row);
  // A tag of several lines hangs down beside the next row, if that has none. Otherwise it makes its own row higher.
  const hangs = row + 1 < rows.length && !startsRun(editor, row + 1);
  const [description, text] = [describeRow(editor, overview, row), printable(rows[row].text, '\t')];
  const selected = includes(range, row);
  return (
    <div
      ref={measure}
      data-index={row}
      role="presentation"
      class={classes('row', {
        gap: followsGap(rows, row),
        selected,
        top: row === range.start,
        bottom: row === range.end - 1,
      })}
    >
      {startsPage(rows, row) && (
        <div class="page-break" aria-hidden="true">
          Page {rows[row].page}
        </div>
      )}
      <div
        id={`row-${row}`}
        class={classes(`line ${colourClass(overview, label)} ${origin}`, {
          doubtful: isInSlip || doubt !== undefined,
          cursor: row === cursor,
        })}
        role="option"
        aria-label={[description, doubt, text].filter(Boolean).join(': ')}
        aria-selected={selected}
        aria-posinset={row + 1}
        aria-setsize={rows.length}
      >
        <span class={classes('gutter', { hangs })} title={description}>
          {(isFirst || (isTop && hangs)) && <bdi class="tag">{overview.labels[label] ?? 'no label'}</bdi>}
        </span>
        <span class="number">{rows[row].line}</span>
        <span class="text" dir="auto">
          {search
            .piecesOf(row)
            .map(({ text, match }) =>
              match === undefined ? text : <mark aria-current={match === search.current.value}>{text}</mark>,
            )}
          {doubt && (isFirst || doubt !== doubtAbout(editor, overview, row - 1)) && (
            <bdi class="remark">{doubt}</bdi>
          )}
        </span>
      </div>
    </div>
  );
}
