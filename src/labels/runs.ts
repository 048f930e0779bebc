// Neighbouring lines go wrong together, so a run of them is one piece of evidence and not many.

const LONGEST_RUN = 32;

/** For each row, the first of its run of one label. */
export function runsOf(labels: Int32Array): Int32Array {
  const runs = new Int32Array(labels.length);
  for (let row = 1; row < labels.length; row++) {
    const goesOn = labels[row] === labels[row - 1] && row - runs[row - 1] < LONGEST_RUN;
    runs[row] = goesOn ? runs[row - 1] : row;
  }
  return runs;
}

/** A row's change of class, and what that adds to the total F1. */
export type Turn = { readonly run: number; readonly gain: number };

/** The variance of a sum of gains. Those of one run are added up before they are squared. */
export class RunVariance {
  value: number = 0;
  private readonly gains: Map<number, number> = new Map();

  add({ run, gain }: Turn): void {
    const before = this.gains.get(run) ?? 0;
    this.gains.set(run, before + gain);
    this.value = Math.max(0, this.value + gain * (2 * before + gain));
  }
}
