// Divides inputs with as little work as their formats allow, so that other threads or machines do the reading.
import type { Context } from '../../core/context.js';
import { asBuffer } from '../../core/file-bytes.js';
import type { Stream } from '../../core/streams.js';
import type { PageRange, Part } from '../format.js';
import type { Page } from '../layout/page.js';
import { needsDocuments, type ReadOptions } from '../read-options.js';
import { readContent, readInput, sourceFor } from '../read.js';
import { type FormatName, FORMATS } from '../registry.js';
import { contentOf } from './content.js';
import type { Input } from './find-inputs.js';
import { withOpened } from './open.js';
import { allBytes } from './read-bytes.js';

/** A whole file that is yet to be read, decoded if it is text; or what has been read of any other input. */
export type Shard = UnreadFile | Part;

export type UnreadFile = {
  readonly format: FormatName;
  readonly bytes: Uint8Array;
  readonly hasByteOrderMark?: boolean;
};

/** Some pages of a file, which are to be read and sent back. */
export type PageShard = UnreadFile & { readonly range: PageRange };

/** The shards of an input whose labels are not wanted. */
export async function shardsOf(input: Input, options: ReadOptions, context: Context): Promise<Stream<Shard>> {
  const source = sourceFor(input, options, context);
  if (!needsDocuments(options) || (input.kind !== 'file' && input.kind !== 'bytes'))
    return readInput(input, source);
  return withOpened<Shard>(input, source, async function* ({ format, content, isSmall }) {
    const { isPortable, signature } = FORMATS[format];
    if (!isPortable || !(isSmall || signature)) yield* readContent(format, content, source);
    else
      yield {
        format,
        bytes: await (signature ? content.bytes() : allBytes(content.utf8(), 0, input.name)),
        hasByteOrderMark: content.hasByteOrderMark,
      };
  });
}

/** Finishes reading a shard. It needs no file. */
export function readShard(shard: Shard, name: string, options: ReadOptions, context: Context): Stream<Part> {
  if (!('bytes' in shard)) return [shard];
  const content = { ...contentOf(asBuffer(shard.bytes)), hasByteOrderMark: shard.hasByteOrderMark };
  return readContent(shard.format, content, sourceFor({ name }, options, context));
}

export function readPageShard(
  { format, bytes, range }: PageShard,
  name: string,
  options: ReadOptions,
  context: Context,
): Promise<Page[]> {
  return FORMATS[format].pages!.read(
    contentOf(asBuffer(bytes)),
    sourceFor({ name }, options, context),
    range,
  );
}
