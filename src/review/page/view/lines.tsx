import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clickOn, moveTo, selectStretch } from '../state/actions.js';
import type { Editor } from '../state/editor.js';
import { columnAt } from '../state/row-text.js';
import { type Point, textSelection } from '../state/selection.js';
import { followsGap, Line, startsPage, startsRun } from './line.js';
import type { OfEditor } from './parts.js';
import { spacerStyle, useVirtualRows } from './use-virtual-rows.js';

/** In pixels, as the style sheet has them. The margin keeps the cursor clear of the prompts. */
const HEIGHTS = { line: 22, gap: 10, pageBreak: 30, margin: 88 };
const DRAG_SCROLL_MS = 40;
/** In pixels. A hand moves a little in any click. */
const LEAST_DRAG = 4;

function rowOf(element: Element | null): number | undefined {
  const index = element?.closest<HTMLElement>('.row')?.dataset.index;
  return index === undefined ? undefined : Number(index);
}

/** The place in a row's text that is nearest to the pointer. */
function pointIn(editor: Editor, row: number, { clientX, clientY }: MouseEvent): Point {
  const characters = document.querySelector(`#row-${row} .characters`)!;
  const { left, right, top, bottom } = characters.getBoundingClientRect();
  const within = (value: number, least: number, most: number): number =>
    Math.max(least + 1, Math.min(most - 1, value));
  const caret = document.caretPositionFromPoint(within(clientX, left, right), within(clientY, top, bottom));
  const before = new Range();
  before.selectNodeContents(characters);
  if (caret && characters.contains(caret.offsetNode)) before.setEnd(caret.offsetNode, caret.offset);
  return { row, column: columnAt(editor.texts[row], before.toString().length) };
}

/**
 * Extends the selection to the pointer until it is released. Past the list's edge, that goes on row by row.
 * @param anchor Set where it selects text, and not rows.
 */
function drag(
  editor: Editor,
  list: HTMLElement,
  press: MouseEvent,
  anchor: Point | undefined,
  onEnd: () => void,
): void {
  const ended = new AbortController();
  let [lastRow, beyond, hasMoved] = [rowOf(press.target as Element), 0, false];
  const timer = setInterval(() => {
    if (beyond === 0) return;
    list.scrollBy(0, beyond);
    const { start, end } = editor.visible.value;
    const row = beyond < 0 ? start : end - 1;
    if (anchor)
      editor.select(textSelection(anchor, { row, column: beyond < 0 ? 0 : editor.texts[row].length }));
    else moveTo(editor, row, true);
  }, DRAG_SCROLL_MS);
  const follow = (event: PointerEvent): void => {
    const [{ clientX, clientY }, { top, bottom, left }] = [event, list.getBoundingClientRect()];
    beyond = Math.min(clientY - top, 0) + Math.max(clientY - bottom, 0);
    hasMoved ||= Math.hypot(clientX - press.clientX, clientY - press.clientY) > LEAST_DRAG;
    const row = rowOf(document.elementFromPoint(left + 1, clientY));
    if (row === undefined || !hasMoved) return;
    if (anchor) editor.select(textSelection(anchor, pointIn(editor, row, event)));
    else if (row !== lastRow) moveTo(editor, (lastRow = row), true);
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

  const onMouseDown = (event: MouseEvent): void => {
    const { target, button, detail, shiftKey } = event;
    const row = rowOf(target as Element);
    if (button !== 0 || row === undefined) return;
    isDragging.current = true;
    const isOnText = detail === 1 && !shiftKey && (target as Element).closest('.characters');
    const anchor = isOnText ? pointIn(editor, row, event) : undefined;
    if (shiftKey) clickOn(editor, row, true);
    else if (detail === 2) selectStretch(editor, editor.startsParagraph, row);
    else if (detail > 2 || (target as Element).closest('.tag'))
      selectStretch(editor, editor.startsPassage, row);
    else moveTo(editor, row, false);
    drag(editor, list.current!, event, anchor, () =>
      requestAnimationFrame(() => (isDragging.current = false)),
    );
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
