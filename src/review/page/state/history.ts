// What can be undone and redone.
import type { Selection } from './selection.js';
import type { Work } from './work.js';

/** A state to go back to, and the rows that it differs in. */
interface Step {
  readonly work: Work;
  readonly selection: Selection;
}

export interface History {
  readonly past: readonly Step[];
  readonly future: readonly Step[];
}

export const NO_HISTORY: History = { past: [], future: [] };

/** Each holds a reference for every row. */
const MOST_STEPS = 200;

export function afterEdit({ past }: History, before: Step): History {
  return { past: [...past, before].slice(-MOST_STEPS), future: [] };
}

/** The nearest step in one direction, if any, and the history as seen from there. */
export function stepTo(
  to: keyof History,
  history: History,
  present: Work,
): (Step & { readonly history: History }) | undefined {
  const [ahead, behind] = [history[to], to === 'past' ? history.future : history.past];
  const step = ahead.at(-1);
  if (step === undefined) return undefined;
  const [left, passed] = [ahead.slice(0, -1), [...behind, { ...step, work: present }]];
  return {
    ...step,
    history: to === 'past' ? { past: left, future: passed } : { past: passed, future: left },
  };
}
