import { type Reporter, warn } from '../../core/context.js';
import type { Document } from '../../core/document.js';
import type { Place } from '../../core/errors.js';
import { LineCutter, mainLabelOf } from '../../core/passages.js';
import { counted, quoteSome } from '../../core/wording.js';

/** A single thinly covered line is a slip of the mouse. */
const FEWEST_TO_JUDGE = 2;

/** Warns of labels that mostly cover less than half of the lines that they are given to. */
export function warnOfWordSpans(documents: readonly Document[], context: Reporter): void {
  const usages = new Map<string, { count: number; thin: Place[] }>();
  for (const document of documents) {
    const { name: file, lines, firstLine = 1 } = document;
    const cutter = new LineCutter(document);
    for (let index = 0; index < lines.length; index++) {
      const [label, share] = mainLabelOf(lines[index], cutter.partsOf(lines[index], index));
      if (label === null) continue;
      const usage = usages.get(label) ?? usages.set(label, { count: 0, thin: [] }).get(label)!;
      usage.count++;
      if (share < 0.5) usage.thin.push({ file, line: firstLine + index });
    }
  }
  const suspects = [...usages].filter(([, { count, thin }]) => 2 * thin.length > count);
  const thin = suspects.flatMap(([, usage]) => usage.thin);
  if (thin.length < FEWEST_TO_JUDGE) return;
  const problem = `the spans of ${quoteSome(suspects.map(([label]) => label))} look like word annotations: on ${counted(thin.length, 'line')} they cover less than half of the text`;
  const remedy = 'linetag labels whole lines, so each of those lines takes the label of its span.';
  warn(context, 'FAULTY_ANNOTATION', problem, { ...thin[0], remedy });
}
