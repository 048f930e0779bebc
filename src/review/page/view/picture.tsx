import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { RowPlace } from '../../protocol.js';
import { clickOn, zoomPicture, ZOOMS } from '../state/actions.js';
import { sentenceOf } from '../state/api.js';
import type { Editor } from '../state/editor.js';
import { includes } from '../state/selection.js';
import { Action, classes, colourClass, focusLines, type OfEditor } from './parts.js';

interface Drawn {
  readonly page: number;
  readonly places: readonly RowPlace[];
  readonly failure?: string;
}

/** Pages that are only scrolled past are not drawn. */
const SETTLE_MS = 60;

function pathOf({ id }: Editor, page: number): string {
  return `documents/${id}/pages/${page}`;
}

function preload(editor: Editor, page: number): Promise<void> {
  return Object.assign(new Image(), { src: `${pathOf(editor, page)}.png` }).decode();
}

/** The page that is being read, with its rows tinted by label. A click on one selects it. */
export function Picture({ workspace, editor }: OfEditor): JSX.Element {
  const { rows } = editor;
  const [overview, range, visible] = [workspace.overview.value, editor.range.value, editor.visible.value];
  const { cursor } = editor.selection.value;
  const followed =
    includes(visible, cursor) || visible.end === 0 ? cursor : (visible.start + visible.end) >> 1;
  const page = rows[followed].page!;
  const zoom = workspace.zoom.value;
  const [drawn, setDrawn] = useState<Drawn>();
  const spot = useRef<HTMLDivElement>(null);

  useEffect(() => {
    let isWanted = true;
    const draw = async (): Promise<void> => {
      const [places] = await Promise.all([
        workspace.request<RowPlace[]>('GET', pathOf(editor, page)),
        preload(editor, page),
      ]);
      if (!isWanted) return;
      setDrawn({ page, places });
      const next = rows.find((row) => row.page! > page)?.page;
      if (next !== undefined) preload(editor, next).catch(() => {});
    };
    const fail = (error: unknown): unknown =>
      isWanted && setDrawn({ page, places: [], failure: sentenceOf(error) });
    const timer = setTimeout(() => void draw().catch(fail), drawn ? SETTLE_MS : 0);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [editor, page]);
  useEffect(() => spot.current?.scrollIntoView({ block: 'nearest' }), [drawn, followed, zoom]);

  const select = (row: number, { shiftKey }: MouseEvent): void => {
    clickOn(editor, row, shiftKey);
    focusLines();
  };
  return (
    <aside class="picture" aria-label="Picture of the page" aria-busy={drawn?.page !== page}>
      <header>
        <span>Page {page}</span>
        <Action
          kind="quiet repeatable"
          name="Make the picture smaller"
          chord="{"
          disabled={zoom === ZOOMS[0]}
          does={() => zoomPicture(workspace, -1)}
        >
          −
        </Action>
        <output>{100 * zoom}%</output>
        <Action
          kind="quiet repeatable"
          name="Make the picture larger"
          chord="}"
          disabled={zoom === ZOOMS.at(-1)}
          does={() => zoomPicture(workspace, 1)}
        >
          +
        </Action>
      </header>
      <div class="sheet">
        {drawn?.failure && (
          <p class="empty">
            Page {drawn.page} cannot be shown. {drawn.failure}
          </p>
        )}
        {drawn && !drawn.failure && (
          <figure style={{ width: `${100 * zoom}%` }}>
            <img src={`${pathOf(editor, drawn.page)}.png`} alt={`Page ${drawn.page}`} draggable={false} />
            {drawn.places.map(({ row, box }) => {
              const [left, top, width, height] = box.map((share) => `${100 * share}%`);
              return (
                <div
                  key={row}
                  ref={row === followed ? spot : undefined}
                  class={classes(`place ${colourClass(overview, editor.labelAt(row))}`, {
                    selected: includes(range, row),
                  })}
                  style={{ left, top, width, height }}
                  onClick={(event) => select(row, event)}
                />
              );
            })}
          </figure>
        )}
      </div>
    </aside>
  );
}
