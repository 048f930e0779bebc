import { cellText, toJson } from '../../columns/cell-text.js';
import { frameFromRows } from '../../columns/rows.js';
import { OptionError } from '../../core/errors.js';
import { printable, shortened } from '../../core/wording.js';
import { labelledSection, type Result, type Share } from '../../formats/predictions.js';
import { type FormatName, formatsWhere } from '../../formats/registry.js';
import { writerOf } from '../../formats/write.js';
import { score } from '../../terminal/tables.js';
import { table } from '../../terminal/text.js';
import type { Output } from '../../workflow/output/destination.js';
import {
  leastCertain,
  type Uncertain,
  type UncertainExcerpt,
} from '../../workflow/prediction/least-certain.js';

const LONGEST_TEXT = 300;

function placeOf({ document, startLine, endLine }: UncertainExcerpt): string {
  return `${document}:${startLine}-${endLine}`;
}

function asText(item: Uncertain, index: number): string {
  const rivals = item.labels.map((label) => `${label} ${score(item.probabilities[label])}`).join(' or ');
  const heading = (place: string): string =>
    `${index > 0 ? '\n' : ''}${index + 1}. ${printable(`${place}  ${rivals}`)}\n`;
  const short = (text: string): string => shortened(text.replace(/\s+/g, ' ').trim(), LONGEST_TEXT);
  if ('row' in item) {
    const cells = Object.entries(item.row).map(([name, value]) => `${name}=${short(cellText(value) ?? '')}`);
    return `${heading([item.file, item.line].filter(Boolean).join(':'))}   ${printable(cells.join('  '))}\n`;
  }
  const rows = item.predictions.map(({ line, label, probabilities, text }) => [
    line === item.line ? ' >' : '  ',
    String(line),
    label,
    score(probabilities[label]),
    short(text),
  ]);
  const page = item.page === undefined ? '' : ` (page ${item.page})`;
  return heading(placeOf(item) + page) + table(rows, Infinity);
}

function asJson(item: Uncertain): string {
  return `${toJson({ ...item, input: undefined, prediction: undefined, predictions: undefined })}\n`;
}

/** An excerpt as a document of its own, or a row as a table. */
function asResult(item: Uncertain, labels: readonly string[]): Result {
  const rows = 'row' in item ? [{ ...item, label: item.prediction }] : item.predictions;
  const labelled = {
    input: item.input,
    labels,
    probabilities: Float64Array.from(
      rows.flatMap(({ probabilities }) => labels.map((label) => probabilities[label])),
    ),
    decisions: Int32Array.from(rows.map(({ label }) => labels.indexOf(label))),
  };
  if ('row' in item) return { ...labelled, frame: frameFromRows([item.row]) };
  const document = { name: placeOf(item), lines: item.text.split('\n'), firstLine: item.startLine };
  const entryStarts = Float64Array.from(item.predictions, ({ startsEntry }) => Number(startsEntry));
  return labelledSection({ document, continues: false }, { ...labelled, entryStarts });
}

/** The output that has only the `count` least certain excerpts or rows of `whole`, whose format is `name`. */
export function leastCertainOutput(
  count: number,
  name: FormatName | undefined,
  whole: Output,
  labels: readonly string[],
): Output {
  // It asks for no formatting, so every result comes with its scores.
  async function* chosen<Item>(
    results: AsyncIterable<Result>,
    convert: (item: Uncertain, index: number) => Item,
  ): AsyncGenerator<Item> {
    yield* (await leastCertain(results as AsyncIterable<Exclude<Result, Share>>, count)).map(convert);
  }
  if (name === undefined || name === 'jsonl')
    return {
      extension: name ? '.uncertain.jsonl' : '.uncertain.txt',
      write: (results) => chosen(results, name ? asJson : asText),
    };
  if (!writerOf(name).isForTool) {
    const tools = formatsWhere(({ writer }) => writer?.isForTool).join(', ');
    throw new OptionError(`--least-certain has no ${name} output`, {
      remedy: `Leave the format out for text, or use jsonl, ${tools}.`,
    });
  }
  const excerpts = (results: AsyncIterable<Result>): AsyncIterable<Result> =>
    chosen(results, (item) => asResult(item, labels));
  return {
    extension: `.uncertain${whole.extension}`,
    write: (results) => whole.write(excerpts(results)),
    writeFiles: whole.writeFiles && ((results, target) => whole.writeFiles!(excerpts(results), target)),
  };
}
