import type { JSX, Ref } from 'preact';
import { NO_LABEL } from '../../../core/examples.js';
import type { MarkOrigin } from '../../../formats/drafts/marks.js';
import type { Overview } from '../../protocol.js';
import type { Editor } from '../state/editor.js';
import type { VisibleRow } from '../state/sheet.js';
import { shownText } from '../state/row-text.js';
import type { Search } from '../state/search.js';
import { includes } from '../state/selection.js';
import { LineText } from './line-text.js';
import { classes, colourClass } from './parts.js';

const ORIGIN_NAMES: Readonly<Record<MarkOrigin | 'guess', string>> = {
  person: 'set by you',
  file: 'from the file',
  accepted: 'accepted guess',
  held: 'held with your edit',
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
  if (editor.labelAt(row) === NO_LABEL) return 'No label';
  const names = editor.partsAt(row).map(({ label }) => labels[label] ?? 'no label');
  return `${names.join(' | ')}, ${ORIGIN_NAMES[originAt(editor, row)]}${editor.startsEntry(row) ? ', starts an entry' : ''}`;
}

/** What else the model thinks that a row may be. */
export function doubtAbout(editor: Editor, { labels }: Overview, row: number): string | undefined {
  if (editor.isWaiting(row)) {
    const { label } = editor.guesses.latest.value![row];
    return label === editor.labelAt(row) ? 'now split otherwise?' : `now ${labels[label]}?`;
  }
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
  const [description, text] = [describeRow(editor, overview, row), shownText(editor.texts[row])];
  const selected = includes(range, row);
  return (
    <div
      ref={measure}
      data-index={row}
      role="presentation"
      class={classes('row', {
        gap: followsGap(rows, row),
        selected: selected && !editor.isTextSelected,
        top: row === range.start && !editor.isTextSelected,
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
          entry: editor.startsEntry(row),
          parted: editor.partsAt(row).length > 1,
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
          <LineText {...{ editor, overview, row, search }} />
          {doubt && (isFirst || doubt !== doubtAbout(editor, overview, row - 1)) && (
            <bdi class="remark">{doubt}</bdi>
          )}
        </span>
      </div>
    </div>
  );
}
