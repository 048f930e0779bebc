import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from '@tanstack/virtual-core';
import type { RefObject } from 'preact';
import { useLayoutEffect, useReducer, useState } from 'preact/hooks';

/** In pixels: how near the cursor may come to the top or the bottom. */
const MARGIN = 88;
const SPARE_ROWS = 12;

/** Tells which of a long list's rows to draw, and draws again when that changes. Rows may wrap, so they are measured. */
export function useVirtualRows(
  scroller: RefObject<HTMLElement | null>,
  count: number,
  estimateSize: (row: number) => number,
): Virtualizer<HTMLElement, HTMLElement> {
  const [, redraw] = useReducer<number, void>((times) => times + 1, 0);
  const [virtualizer] = useState(
    () =>
      new Virtualizer<HTMLElement, HTMLElement>({
        count,
        estimateSize,
        getScrollElement: () => scroller.current,
        observeElementRect,
        observeElementOffset,
        scrollToFn: elementScroll,
        onChange: () => redraw(),
        overscan: SPARE_ROWS,
        paddingStart: 8,
        paddingEnd: MARGIN,
        scrollPaddingStart: MARGIN,
        scrollPaddingEnd: MARGIN,
      }),
  );
  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => virtualizer._willUpdate());
  return virtualizer;
}
