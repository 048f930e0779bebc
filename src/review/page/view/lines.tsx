import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clickOn, moveTo, selectStretch } from '../state/actions.js';
import type { Editor } from '../state/editor.js';
import { followsGap, Line, startsPage, startsRun } from './line.js';
import type { OfEditor } from './parts.js';
import { spacerStyle, useVirtualRows } from './use-virtual-rows.js';

/** In pixels, as the style sheet has them. The margin keeps the cursor clear of the prompts. */
const HEIGHTS = { line: 22, gap: 10, pageBreak: 30, margin: 88 };
const DRAG_SCROLL_MS = 40;

function rowOf(element: Element | null): number | undefined {
  const index = element?.closest<HTMLElement>('.row')?.dataset.index;
  return index === undefined ? undefined : Number(index);
}

/** Extends the selection to the pointer until it is released. Past the list's edge, that goes on row by row. */
function drag(editor: Editor, list: HTMLElement, pressedRow: number, onEnd: () => void): void {
  const ended = new AbortController();
  let [lastRow, beyond] = [pressedRow, 0];
  const timer = setInterval(() => {
    if (beyond === 0) return;
    list.scrollBy(0, beyond);
    const { start, end } = editor.visible.value;
    moveTo(editor, beyond < 0 ? start : end - 1, true);
  }, DRAG_SCROLL_MS);
  const follow = ({ clientY }: PointerEvent): void => {
    const { top, bottom, left } = list.getBoundingClientRect();
    beyond = Math.min(clientY - top, 0) + Math.max(clientY - bottom, 0);
    const row = rowOf(document.elementFromPoint(left + 1, clientY));
    if (row !== undefined && row !== lastRow) moveTo(editor, (lastRow = row), true);
  };
  const end = (): void => {
    ended.abort();
    clearInterval(timer);
    onEnd();
  };
  addEventListener('pointermove', follow, { signal: ended.signal });
  for (const type of ['pointerup', 'pointercancel']) addEventListener(type, end, { signal: ended.signal });
}

/** A document's rows, of which only those near the screen are drawn. */
export function Lines({ workspace, editor }: OfEditor): JSX.Element {
  const { rows } = editor;
  const [overview, selection, range] = [workspace.overview.value, editor.selection.value, editor.range.value];
  const list = useRef<HTMLDivElement>(null);
  const isDragging = useRef(false);
  const [isResuming, setResuming] = useState(editor.hasShownSelection);
  const firstSelection = useRef(selection);
  const heightOf = (row: number): number =>
    HEIGHTS.line +
    (followsGap(rows, row) ? HEIGHTS.gap : 0) +
    (startsPage(rows, row) ? HEIGHTS.pageBreak : 0);
  const virtualizer = useVirtualRows(list, rows.length, heightOf, HEIGHTS.margin, isResuming);
  const items = virtualizer.getVirtualItems();
  const top = virtualizer.scrollOffset ?? 0;
  const bottom = top + (virtualizer.scrollRect?.height ?? 0);
  // A row is on the screen if half a line of its text is.
  const legible = items.filter(
    ({ index, start, end }) =>
      end - HEIGHTS.line / 2 > top && start + heightOf(index) - HEIGHTS.line / 2 < bottom,
  );
  const visible = { start: legible[0]?.index ?? 0, end: (legible.at(-1)?.index ?? -1) + 1 };

  useLayoutEffect(() => list.current?.focus(), []);
  useLayoutEffect(() => {
    // What passes by on the way back to where the document was left has not been read.
    if (!isResuming && visible.end > 0) editor.show(visible);
  }, [editor, visible.start, visible.end, isResuming]);
  useLayoutEffect(() => {
    if (isDragging.current) return;
    if (isResuming && selection === firstSelection.current) {
      const onSettled = (): void => setResuming(false);
      return virtualizer.scrollToIndex(editor.visible.value.start, { align: 'start', onSettled });
    }
    setResuming(false);
    const { cursor } = selection;
    const screen = visible.end - visible.start;
    if (cursor < visible.start - screen || cursor > visible.end + screen || screen === 0)
      return virtualizer.scrollToIndex(cursor, { align: 'center' });
    // Going down, the end of the selection comes into view too.
    virtualizer.scrollToIndex(
      cursor < visible.start + 5 ? cursor : Math.min(range.end - 1, cursor + (screen >> 1)),
    );
  }, [selection]);

  const onMouseDown = ({ target, button, detail, shiftKey }: MouseEvent): void => {
    const row = rowOf(target as Element);
    if (button !== 0 || row === undefined) return;
    isDragging.current = true;
    if (shiftKey) clickOn(editor, row, true);
    else if (detail === 2) selectStretch(editor, editor.startsParagraph, row);
    else if (detail > 2 || (target as Element).closest('.tag'))
      selectStretch(editor, editor.startsPassage, row);
    else moveTo(editor, row, false);
    drag(editor, list.current!, row, () => requestAnimationFrame(() => (isDragging.current = false)));
  };

  return (
    <div
      ref={list}
      id="lines"
      role="listbox"
      tabIndex={0}
      aria-label="Lines"
      aria-multiselectable="true"
      aria-activedescendant={`row-${selection.cursor}`}
      style={{ '--longest-name': Math.max(0, ...overview.labels.map(({ length }) => length)) }}
      onMouseDown={onMouseDown}
    >
      <div role="presentation" style={spacerStyle(virtualizer)}>
        {items.map(({ index: row }) => (
          <Line
            key={row}
            {...{ editor, overview, row }}
            search={workspace.search.value!}
            isTop={row === visible.start + 1 && visible.start > 0 && !startsRun(editor, visible.start)}
            isInSlip={workspace.isInOpenSlip(row)}
            measure={virtualizer.measureElement}
          />
        ))}
      </div>
    </div>
  );
}
