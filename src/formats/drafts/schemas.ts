import * as v from 'valibot';
import { sum } from '../../core/arrays.js';
import { NO_LABEL } from '../../core/examples.js';
import { LIMITS } from '../../core/limits.js';
import { type MarkRun, ORIGINS } from './marks.js';
import { partsOf } from './parts.js';
import { rowsOf } from './spans.js';

/** What some JSON holds, if it fits the schema. */
export function parseJson<Value>(bytes: Buffer, schema: v.GenericSchema<Value>): Value | undefined {
  const json = v.pipe(v.string(), v.parseJson(), schema as v.GenericSchema<unknown, Value>);
  const { success, output } = v.safeParse(json, bytes.toString(), { abortEarly: true });
  return success ? output : undefined;
}

export function integerFrom(least: number): v.GenericSchema<number> {
  return v.pipe(v.number(), v.safeInteger(), v.minValue(least));
}

const partSchema = v.strictObject({
  label: integerFrom(NO_LABEL),
  from: v.optional(integerFrom(1)),
  to: v.optional(integerFrom(1)),
  starts: v.optional(v.literal(true)),
  depth: v.optional(v.pipe(integerFrom(1), v.maxValue(LIMITS.spanNesting - 1))),
});
const markedRun = [integerFrom(1), v.picklist(ORIGINS), integerFrom(0), integerFrom(NO_LABEL)] as const;

/** Marks as they come from the page or from a draft. */
export const runsSchema: v.GenericSchema<MarkRun[]> = v.array(
  v.union([
    v.strictTuple([...markedRun, v.pipe(v.array(partSchema), v.nonEmpty())]),
    v.strictTuple([...markedRun]),
    v.strictTuple([integerFrom(1)]),
  ]),
);

export function runsFit(runs: readonly MarkRun[], lines: readonly string[], labelCount: number): boolean {
  const rows = rowsOf(lines);
  let end = 0;
  const fits = ([length, , label = NO_LABEL, before = NO_LABEL, parts]: MarkRun): boolean => {
    const fitsRow = (index: number): boolean =>
      partsOf(lines[index], { label, parts }).every(
        ({ label, from, to }, at, all) =>
          label < labelCount && from < to && to <= (all[at + 1]?.from ?? lines[index].length),
      );
    end += length;
    return Math.max(label, before) < labelCount && (!parts || rows.slice(end - length, end).every(fitsRow));
  };
  return sum(runs.map(([length]) => length)) === rows.length && runs.every(fits);
}
