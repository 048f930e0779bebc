// https://brat.nlplab.org/standoff.html
import { isBlank } from '../../../core/document.js';
import { LinetagError } from '../../../core/errors.js';
import type { Stream } from '../../../core/streams.js';
import { quote } from '../../../core/wording.js';
import { plainText } from '../../documents/plain-text.js';
import type { FormatWith, Source } from '../../format.js';
import { textOfFile } from '../../input/content.js';
import { extensionOf } from '../../input/gzip.js';
import { keepsLabels } from '../../read-options.js';
import { splitLines } from '../../text/lines.js';
import type { Annotation } from '../offsets.js';
import { noteMovedSpans, readStandoff } from '../standoff.js';
import { bratAnnotationsOf, looksLikeBrat, unescapeType } from './pair.js';
import { bratWriter } from './write-brat.js';

const SPAN_ROW = /^T\S*\t(\S+) (\d+ \d+(?:; ?\d+ \d+)*) *(?:\t([^]*))?$/;
const OTHER_ROW = /^(?:[REAMN#]\S*|\*)\t/;

async function readAnnotations(chunks: Stream<string>, source: Source): Promise<Annotation[]> {
  const annotations: Annotation[] = [];
  let line = 0;
  for await (const { lines } of splitLines(chunks, source)) {
    for (const row of lines) {
      const place = { file: source.name, line: ++line };
      if (isBlank(row) || OTHER_ROW.test(row)) continue;
      const [, type, offsets, quoted] = SPAN_ROW.exec(row) ?? [];
      if (type !== undefined) {
        const ranges = offsets.split(/; ?/).map((pair) => pair.split(' ').map(Number) as [number, number]);
        annotations.push({ ranges, label: unescapeType(type), quoted, place });
        continue;
      }
      const last = annotations.at(-1);
      if (last === undefined || !lacksText(last) || /^T\d+\s/.test(row)) {
        throw new LinetagError(`${quote(row)} is not a row of brat's`, {
          ...place,
          remedy: 'Write a span as an id such as T1, a tab, "Label START END", a tab and its text.',
        });
      }
      // Other programs that write this format let the text of a span run over several rows.
      annotations[annotations.length - 1] = { ...last, quoted: `${last.quoted}\n${row}` };
    }
  }
  return annotations;
}

function lacksText({ ranges, quoted }: Annotation): boolean {
  return quoted !== undefined && quoted.length < ranges[ranges.length - 1][1] - ranges[0][0];
}

/** A pair is read by way of its text; `findInputs` puts that in the place of the `.ann` file. */
export const brat: FormatWith<'writer'> = {
  title: 'brat',
  isCertain: ({ path, extension, text }, options) =>
    extension === '.ann'
      ? looksLikeBrat(text)
      : keepsLabels(options) && bratAnnotationsOf(path) !== undefined,
  async *read(content, source) {
    const { name, options, context } = source;
    const isText = extensionOf(name) !== '.ann';
    if (isText && !keepsLabels(options)) return yield* plainText.read!(content, source);
    const path = bratAnnotationsOf(name);
    if (path === undefined) {
      const missing = isText
        ? "brat's annotations of this text are"
        : 'the text of these brat annotations is';
      const remedy = 'Keep each x.txt and its x.ann together in one folder.';
      throw new LinetagError(`${missing} missing`, { code: 'NOT_FOUND', file: name, remedy });
    }
    const rows = textOfFile(path, options.encoding, context);
    const annotations = await readAnnotations(rows, { ...source, name: path });
    let text = '';
    for await (const chunk of content.text()) text += chunk;
    const standoff = { name, text, annotations, unit: 'code point', isStrict: true } as const;
    noteMovedSpans(yield* readStandoff(standoff, source), source);
  },
  writer: bratWriter,
};
