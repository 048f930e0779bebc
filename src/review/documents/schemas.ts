import * as v from 'valibot';
import { sum } from '../../core/arrays.js';
import { NO_LABEL } from '../../core/examples.js';
import { type MarkRun, ORIGINS } from '../marks.js';

/** What some JSON holds, if it fits the schema. */
export function parseJson<Value>(bytes: Buffer, schema: v.GenericSchema<Value>): Value | undefined {
  const json = v.pipe(v.string(), v.parseJson(), schema as v.GenericSchema<unknown, Value>);
  const { success, output } = v.safeParse(json, bytes.toString(), { abortEarly: true });
  return success ? output : undefined;
}

export function integerFrom(least: number): v.GenericSchema<number> {
  return v.pipe(v.number(), v.safeInteger(), v.minValue(least));
}

/** Marks as they come from the page or from a draft. */
export const runsSchema: v.GenericSchema<MarkRun[]> = v.array(
  v.union([
    v.strictTuple([integerFrom(1), v.picklist(ORIGINS), integerFrom(0), integerFrom(NO_LABEL)]),
    v.strictTuple([integerFrom(1)]),
  ]),
);

export function runsFit(runs: readonly MarkRun[], rowCount: number, labelCount: number): boolean {
  return (
    sum(runs.map(([length]) => length)) === rowCount &&
    runs.every(([, , label = NO_LABEL, before = NO_LABEL]) => Math.max(label, before) < labelCount)
  );
}
