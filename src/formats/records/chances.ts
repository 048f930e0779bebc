import type { SetLine } from './set-lines.js';

/** A model's probabilities, by line and label. A label that it lacks has none. */
export class Chances {
  private readonly places: ReadonlyMap<string | undefined, number>;
  private readonly probabilities: Float64Array;

  constructor({
    labels,
    probabilities,
  }: {
    readonly labels: readonly string[];
    readonly probabilities: Float64Array;
  }) {
    this.places = new Map(labels.map((label, at) => [label, at]));
    this.probabilities = probabilities;
  }

  of({ row }: SetLine, label: string | undefined): number {
    const place = this.places.get(label);
    return place === undefined ? 0 : this.probabilities[row * this.places.size + place];
  }

  ofAny(line: SetLine, labels: readonly (string | undefined)[]): number {
    let total = 0;
    for (const label of labels) total += this.of(line, label);
    return total;
  }
}
