/** The columns and the values of a sparse matrix's entries. */
export type Entries = [Int32Array, Float32Array];

/** Room for any ordinary section, so that the memory of one long text will do for the next. */
const ROOMY_ENTRIES = 2 ** 23;
/** For the features of a text, and for those with its hints. */
const MOST_BLOCKS = 2;

export function freshEntries(count: number): Entries {
  return [new Int32Array(count), new Float32Array(count)];
}

/** Memory for the short-lived matrices of one task after another. Fresh memory is slow to get, and the old is collected late. */
export class Scratch {
  private readonly blocks: Entries[] = [];
  private lentCount: number = 0;

  entries(count: number): Entries {
    if (this.lentCount === MOST_BLOCKS || count > ROOMY_ENTRIES || count < ROOMY_ENTRIES / 64)
      return freshEntries(count);
    return (this.blocks[this.lentCount++] ??= freshEntries(ROOMY_ENTRIES));
  }

  /** Call this once nothing will read the matrices again. */
  release(): void {
    this.lentCount = 0;
  }
}
