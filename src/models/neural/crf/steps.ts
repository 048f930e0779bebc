/** A step from a state on one line to a state on the next. */
export interface Step {
  readonly from: number;
  readonly to: number;
  readonly factor: number;
}

/** Steps as a sparse matrix, grouped by where they lead. */
class StepMatrix {
  private readonly targets: Int32Array;
  private readonly groupEnds: Int32Array;
  private readonly sources: Int32Array;
  private readonly factors: Float64Array;

  constructor(steps: readonly Step[]) {
    const sorted = steps.toSorted((a, b) => a.to - b.to);
    this.targets = Int32Array.from(new Set(sorted.map(({ to }) => to)));
    this.groupEnds = this.targets.map((target) => sorted.findLastIndex(({ to }) => to === target) + 1);
    this.sources = Int32Array.from(sorted, ({ from }) => from);
    this.factors = Float64Array.from(sorted, ({ factor }) => factor);
  }

  /** Takes every step from `before`, and writes the sum over those that lead to each target. */
  carry(before: Float64Array, after: Float64Array): void {
    const { targets, groupEnds, sources, factors } = this;
    for (let group = 0, step = 0; group < targets.length; group++) {
      let total = 0;
      for (const end = groupEnds[group]; step < end; step++) total += before[sources[step]] * factors[step];
      after[targets[group]] = total;
    }
  }
}

export type Carriers = Readonly<Record<'forwards' | 'backwards', StepMatrix>>;

export function carriersOf(steps: readonly Step[]): Carriers {
  const reversed = steps.map(({ from, to, factor }) => ({ from: to, to: from, factor }));
  return { forwards: new StepMatrix(steps), backwards: new StepMatrix(reversed) };
}
