import type { ComponentChildren, JSX } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { CurrentWorkspace, focusLines } from './parts.js';
import { spacerStyle, useVirtualRows } from './use-virtual-rows.js';

export interface Entry {
  readonly kind: string;
  readonly content: ComponentChildren;
  readonly open: () => Promise<void>;
}

interface EntriesProps {
  readonly count: number;
  /** The place of the one that is open, or −1. */
  readonly current: number;
  /** In pixels, roughly. */
  readonly height: number;
  readonly entryAt: (place: number) => Entry;
}

const STEPS: Readonly<Record<string, number>> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};

/** A list of buttons that may be thousands long. It is one stop for the Tab key, within which the arrows move. */
export function Entries({ count, current, height, entryAt }: EntriesProps): JSX.Element {
  const workspace = useContext(CurrentWorkspace);
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualRows(scroller, count, () => height, 6);
  const places = virtualizer.getVirtualItems().map(({ index }) => index);
  // An entry can take the focus only once it has been scrolled to and drawn.
  const [wanted, setWanted] = useState<number>();

  useLayoutEffect(() => {
    if (current >= 0) virtualizer.scrollToIndex(current);
  }, [current]);
  useLayoutEffect(() => {
    if (wanted === undefined || !places.includes(wanted)) return;
    scroller.current!.querySelector<HTMLElement>(`[data-index="${wanted}"] > button`)!.focus();
    setWanted(undefined);
  });

  const moveFrom = (place: number, event: KeyboardEvent): void => {
    if (!Object.hasOwn(STEPS, event.key)) return;
    event.preventDefault();
    const next = Math.max(0, Math.min(count - 1, place + STEPS[event.key]));
    virtualizer.scrollToIndex(next);
    setWanted(next);
  };
  const tabStop = places.includes(current) ? current : virtualizer.range?.startIndex;
  return (
    <div ref={scroller} class="entries">
      <ul style={spacerStyle(virtualizer)}>
        {places.map((place) => {
          const { kind, content, open } = entryAt(place);
          return (
            <li
              key={place}
              ref={virtualizer.measureElement}
              data-index={place}
              aria-posinset={place + 1}
              aria-setsize={count}
            >
              <button
                type="button"
                class={kind}
                aria-current={place === current}
                tabIndex={place === tabStop ? 0 : -1}
                onClick={() => void workspace.attempt(open).then(focusLines)}
                onKeyDown={(event) => moveFrom(place, event)}
              >
                {content}
              </button>
            </li>
          );
        })}
      </ul>
    </div>
  );
}
