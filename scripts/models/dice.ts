import { Random } from '../../src/core/random.js';

/** Seeded choices. */
export class Dice extends Random {
  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  /** Both ends included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  /** An item that is listed twice comes up twice as often. */
  oneOf<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }
}
