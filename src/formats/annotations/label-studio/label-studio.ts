import { toJson } from '../../../columns/cell-text.js';
import { sum } from '../../../core/arrays.js';
import type { Chunks } from '../../../core/streams.js';
import type { Fields, FormatWith } from '../../format.js';
import type { Share } from '../../predictions.js';
import { codePointCounter } from '../offsets.js';
import { type PredictedRow, type PredictedText, taskWriter } from '../predicted-text.js';
import { labelStudioExport } from './read-export.js';

/** A task for Label Studio's JSON import, for a form whose control is named `label` and whose text `text`. */
function labelStudioTask(predicted: PredictedText | PredictedRow): Fields {
  const task = (data: Fields, results: readonly (Fields & { score: number })[]): Fields => {
    const result = results.map((each, i) => ({
      id: `r${i + 1}`,
      from_name: 'label',
      to_name: 'text',
      ...each,
    }));
    const score = sum(results.map((each) => each.score)) / results.length;
    return { data, predictions: [{ model_version: 'linetag', score, result }] };
  };
  if ('cells' in predicted) {
    const { cells, label, score } = predicted;
    return task(cells, [{ type: 'choices', value: { choices: [label] }, score }]);
  }
  const { name, text, spans } = predicted;
  const offsetOf = codePointCounter(text);
  const results = spans.map(({ start, end, label, score }) => ({
    type: 'labels',
    value: { start: offsetOf(start), end: offsetOf(end), text: text.slice(start, end), labels: [label] },
    score,
  }));
  return task({ text, source: name }, results);
}

/** Each task comes after a comma, and the first of those opens the list instead. */
async function* asOneList(shares: AsyncIterable<Share>): Chunks {
  let isOpen = false;
  for await (const { output } of shares) {
    if (output.length === 0) continue;
    yield* isOpen ? [output] : ['[', output.subarray(1)];
    isOpen = true;
  }
  yield isOpen ? '\n]\n' : '[]\n';
}

export const labelStudio: FormatWith<'writer'> = {
  title: labelStudioExport.title,
  tool: labelStudioExport,
  writer: {
    ...taskWriter('.label-studio.json', (predicted) => `,\n${toJson(labelStudioTask(predicted))}`),
    join: asOneList,
  },
};
