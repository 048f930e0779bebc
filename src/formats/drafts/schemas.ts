import * as v from 'valibot';
import { sum } from '../../core/arrays.js';
import { NO_LABEL } from '../../core/examples.js';
import { LIMITS } from '../../core/limits.js';
import { type MarkOrigin, type MarkRun, ORIGINS } from './marks.js';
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

function isWithin(value: unknown, least: number, most: number = Number.MAX_SAFE_INTEGER): boolean {
  return Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
}

function isPart(part: Record<string, unknown> | null): boolean {
  const { label, from = 1, to = 1, starts = true, depth = 1 } = part ?? {};
  return (
    isWithin(label, NO_LABEL) &&
    isWithin(from, 1) &&
    isWithin(to, 1) &&
    starts === true &&
    isWithin(depth, 1, LIMITS.spanNesting - 1)
  );
}

function isRun(run: unknown): boolean {
  if (!Array.isArray(run) || !isWithin(run[0], 1)) return false;
  const [, origin, label, before, parts] = run as unknown[];
  const isMark = ORIGINS.includes(origin as MarkOrigin) && isWithin(label, 0) && isWithin(before, NO_LABEL);
  const hasParts = run.length === 5 && Array.isArray(parts) && parts.length > 0 && parts.every(isPart);
  return run.length === 1 || (isMark && (run.length === 4 || hasParts));
}

/** Marks as they come from the page or from a draft. A schema for each run would take several times as long. */
export const runsSchema: v.GenericSchema<MarkRun[]> = v.custom(
  (runs) => Array.isArray(runs) && runs.every(isRun),
);

export const UNFIT_MARKS = 'the marks do not fit the document and its labels';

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
