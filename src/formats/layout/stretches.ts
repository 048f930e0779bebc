/** Parts items into stretches of neighbours. `goesOn` says whether an item belongs to the stretch before it. */
export function toStretches<Item>(
  items: readonly Item[],
  goesOn: (item: Item, last: Item, stretch: readonly Item[]) => boolean,
): Item[][] {
  const stretches: Item[][] = [];
  for (const item of items) {
    const stretch = stretches.at(-1);
    if (stretch && goesOn(item, stretch[stretch.length - 1], stretch)) stretch.push(item);
    else stretches.push([item]);
  }
  return stretches;
}
