import type { Failure } from '../../workflow/prediction/label-inputs.js';

/** Some of what was made of the named input. */
export type FromInput = { readonly input: string };

export async function* withoutFailures<Item extends FromInput>(
  items: AsyncIterable<Item | Failure>,
): AsyncGenerator<Item> {
  for await (const item of items) if (!('failure' in item)) yield item;
}

/** Ends the stream of an input whose reading failed part of the way through. */
class BrokenOff extends Error {}

/**
 * Hands `write` the results of one input after another, each as a stream of its own. The stream of an input that
 * fails throws, so that a part is never stored as if it were the whole. The other inputs go on.
 */
export async function writeEach<Item extends FromInput>(
  items: AsyncIterable<Item | Failure>,
  write: (input: string, own: AsyncIterable<Item>) => Promise<void>,
): Promise<void> {
  const iterator = items[Symbol.asyncIterator]();
  let next = await iterator.next();
  async function* resultsOf(input: string): AsyncGenerator<Item> {
    for (; !next.done && next.value.input === input; next = await iterator.next()) {
      if ('failure' in next.value) throw new BrokenOff();
      yield next.value;
    }
  }
  try {
    while (!next.done) {
      const { input } = next.value;
      try {
        if (!('failure' in next.value)) await write(input, resultsOf(input));
      } catch (error) {
        if (!(error instanceof BrokenOff)) throw error;
      }
      while (!next.done && next.value.input === input) next = await iterator.next();
    }
  } finally {
    await iterator.return?.();
  }
}
