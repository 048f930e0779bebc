import * as v from 'valibot';
import { sum } from '../../core/arrays.js';
import { type MarkRun, NONE, ORIGINS } from '../marks.js';

export function integerFrom(least: number): v.GenericSchema<number> {
  return v.pipe(v.number(), v.safeInteger(), v.minValue(least));
}

/** Marks as they come from the page or from a draft. */
export const runsSchema: v.GenericSchema<MarkRun[]> = v.array(
  v.union([
    v.strictTuple([integerFrom(1), v.picklist(ORIGINS), integerFrom(0), integerFrom(NONE)]),
    v.strictTuple([integerFrom(1)]),
  ]),
);

export function runsFit(runs: readonly MarkRun[], rowCount: number, labelCount: number): boolean {
  return (
    sum(runs.map(([length]) => length)) === rowCount &&
    runs.every(([, , label = NONE, before = NONE]) => Math.max(label, before) < labelCount)
  );
}
