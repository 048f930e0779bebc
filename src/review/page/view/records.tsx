import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { counted, printable, quote } from '../../../core/wording.js';
import type { LineRange, ListedPassage, ListedRecord, RecordList } from '../../protocol.js';
import { selectLines } from '../state/actions.js';
import { sentenceOf } from '../state/api.js';
import { classes, focusLines, LabelName, type OfEditor } from './parts.js';
import { spacerStyle, useVirtualRows } from './use-virtual-rows.js';

/** A record's head, or one of its passages. */
type Item = { readonly record: ListedRecord; readonly passage?: ListedPassage };

/** In pixels. */
const HEIGHTS = { head: 70, passage: 24, margin: 48 };

/** The records of what the editor shows. One request is out at a time, so quick edits do not pile up. */
function useRecordList({ workspace, editor }: OfEditor): RecordList | undefined {
  const [list, setList] = useState<RecordList>();
  const last = useRef(Promise.resolve());
  const { labels } = workspace.overview.value;
  useEffect(() => {
    let isWanted = true;
    last.current = last.current.then(async () => {
      // The save goes first.
      await editor.saver.sending;
      if (!isWanted) return;
      const asked = workspace.request<RecordList>('POST', `documents/${editor.id}/records`, editor.shownWork);
      setList(await asked.catch((error: unknown) => ({ records: [], problem: sentenceOf(error) })));
    });
    return () => void (isWanted = false);
  }, [editor.sheet.value, editor.guesses.latest.value, labels.join('\n'), workspace.outage.value]);
  return list;
}

function Head({ record: { title, status, isDoubtful, captures } }: Item): JSX.Element {
  return (
    <>
      <b dir="auto">{printable(title)}</b>
      <small class={isDoubtful ? 'doubt' : undefined}>{status}</small>
      <span class="captures">
        {captures.map(([name, text]) => (
          <span key={name}>
            <small>{name}</small> <bdi>{printable(text)}</bdi>
          </span>
        ))}
      </span>
    </>
  );
}

/** The open document's records. A click on one, or on a passage, selects its lines. */
export function Records(props: OfEditor): JSX.Element {
  const { workspace, editor } = props;
  const list = useRecordList(props);
  const { records = [], problem } = list ?? {};
  const items = useMemo(
    () =>
      records.flatMap((record): Item[] => [
        { record },
        ...record.passages.map((passage) => ({ record, passage })),
      ]),
    [list],
  );
  const scroller = useRef<HTMLDivElement>(null);
  const heightOf = (at: number): number => HEIGHTS[items[at].passage ? 'passage' : 'head'];
  const virtualizer = useVirtualRows(scroller, items.length, heightOf, HEIGHTS.margin);
  const { line } = editor.rows[editor.selection.value.cursor];
  const isHere = ({ startLine, endLine }: LineRange): boolean => startLine <= line && line <= endLine;
  const here = items.findLastIndex(({ record, passage }) => isHere(passage ?? record));
  const { startLabel } = workspace.overview.value;

  /** What a person has clicked on stays under the pointer. */
  const isClicked = useRef(false);
  useEffect(() => {
    if (here >= 0 && !isClicked.current) virtualizer.scrollToIndex(here);
    isClicked.current = false;
  }, [here, editor.selection.value]);
  const select = (lines: LineRange): void => {
    isClicked.current = true;
    selectLines(editor, lines);
    // In a small window this pane covers the lines.
    if (getComputedStyle(scroller.current!.closest('.beside')!).position === 'absolute')
      workspace.showsRecords.value = workspace.showsPicture.value = workspace.showsReasons.value = false;
    focusLines();
  };

  return (
    <aside class="records" aria-label="Records">
      <h2>{list ? counted(records.length, 'record') : 'Records'}</h2>
      {problem && <p class="lead failure">{problem}</p>}
      {list && !problem && startLabel !== undefined && records.length === 0 && (
        <p class="lead">A record starts at each passage of {quote(startLabel)}, and there is none yet.</p>
      )}
      {startLabel === undefined && (
        <p class="lead">
          The whole document is one record. To get more, start review with <code>--start-label</code> and the
          label that each begins with.
        </p>
      )}
      <div ref={scroller} class="list">
        <div style={spacerStyle(virtualizer)}>
          {virtualizer.getVirtualItems().map(({ index }) => {
            const { record, passage } = items[index];
            return (
              <button
                key={index}
                ref={virtualizer.measureElement}
                data-index={index}
                type="button"
                class={classes(passage ? 'passage' : 'head', { current: record === items[here]?.record })}
                aria-current={index === here}
                onClick={() => select(passage ?? record)}
              >
                {passage ? (
                  <>
                    <LabelName label={passage.label} />
                    <bdi class="excerpt">{printable(passage.excerpt)}</bdi>
                  </>
                ) : (
                  <Head record={record} />
                )}
              </button>
            );
          })}
        </div>
      </div>
    </aside>
  );
}
