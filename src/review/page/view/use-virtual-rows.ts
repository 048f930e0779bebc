import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from '@tanstack/virtual-core';
import type { RefObject } from 'preact';
import { useLayoutEffect, useReducer, useState } from 'preact/hooks';

const SPARE_ROWS = 8;

/**
 * Tells which of a long list's rows to draw, and draws again when that changes. Rows may wrap, so they are measured.
 * @param margin In pixels: how near to the top or the bottom a row is scrolled.
 * @param isFlush Whether a row is scrolled to the very top all the same.
 */
export function useVirtualRows(
  scroller: RefObject<HTMLElement | null>,
  count: number,
  estimateSize: (row: number) => number,
  margin: number,
  isFlush: boolean = false,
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
        paddingStart: 6,
      }),
  );
  // In a low window, the margins would leave no room between them.
  const near = Math.min(margin, (virtualizer.scrollRect?.height ?? 0) / 4);
  virtualizer.setOptions({
    ...virtualizer.options,
    count,
    estimateSize,
    paddingEnd: margin,
    scrollPaddingStart: isFlush ? 0 : near,
    scrollPaddingEnd: near,
  });
  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => virtualizer._willUpdate());
  return virtualizer;
}

/** For the element around the drawn rows, which is as high as all would be. */
export function spacerStyle(virtualizer: Virtualizer<HTMLElement, HTMLElement>): Record<string, string> {
  return {
    height: `${virtualizer.getTotalSize()}px`,
    paddingTop: `${virtualizer.getVirtualItems()[0]?.start ?? 0}px`,
  };
}
