/** What may be clicked again and again. */
const REPEATABLE = '#lines, .picture, .repeatable, input, select, summary, p';

/**
 * A click often changes what is under the pointer: a button turns into another, or a dialog comes or goes. So the
 * further clicks of a double click count only where they hit the same repeatable thing as the first.
 */
export function ignoreStrayDoubleClicks(): void {
  let first: Element | null = null;
  const judge = (event: MouseEvent): void => {
    const hit = (event.target as Element).closest(REPEATABLE);
    if (event.detail <= 1) return void (first = hit);
    if (hit !== null && hit === first) return;
    event.preventDefault();
    event.stopPropagation();
  };
  for (const type of ['mousedown', 'click'] as const) addEventListener(type, judge, { capture: true });
}
