import { counted, quoteSome } from '../../core/wording.js';
import type { Names } from '../model-kind.js';
import type { Crf } from './crf/crf.js';
import type { NaiveBayes } from './naive-bayes.js';
import type { SavedNetwork } from './saved-network.js';

type Described = SavedNetwork & {
  readonly windowSize: number;
  readonly crf?: Crf;
  readonly naiveBayes?: NaiveBayes;
};

const MOST_CHANGES = 2;

function describeCrf({ chain: { transitions }, interrupting }: Crf, labels: readonly string[]): string[] {
  const changesFrom = (name: string, from: number): string => {
    const row = transitions.subarray(from * labels.length, (from + 1) * labels.length);
    const others = [...labels.keys()].filter((to) => to !== from).sort((a, b) => row[b] - row[a]);
    const change = (to: number): string => `${labels[to]} (${(row[to] - row[from]).toFixed(1)})`;
    const hardest = others.length > MOST_CHANGES ? `, and least readily ${change(others.at(-1)!)}` : '';
    return `  After ${name}: ${others.slice(0, MOST_CHANGES).map(change).join(' or ')}${hardest}`;
  };
  return [
    "A CRF then decides a document's labels together.",
    interrupting.length > 0
      ? `These labels interrupt a passage, which may go on after them: ${quoteSome(interrupting.map((at) => labels[at]))}.`
      : 'It found no label that interrupts passages.',
    'The changes of label that it makes most readily, each with its transition weight less that of staying:',
    ...labels.map(changesFrom),
    'These say what a change costs, and not how common it is. A rare label has had little chance to learn its own.',
  ];
}

/** What can be read from an rnn by itself, which is nothing about any one feature. */
export function describeRnn(
  { table, layers, windowSize, crf, naiveBayes }: Described,
  { labels }: Names,
): string {
  const [featureCount, embeddingSize] = table.shape;
  const hiddenSize = (layers.at(-1)!.shape[0] - 1) / 2;
  return [
    `An rnn knows ${counted(featureCount, 'feature')}, and sums those of a line into a vector of ${counted(embeddingSize, 'number')}.`,
    `It reads ${counted(windowSize, 'line')} at once, through ${counted(layers.length - 1, 'BiLSTM layer')} of ${counted(hiddenSize, 'unit')} in each direction.`,
    ...(naiveBayes ? ["It was trained on few lines, so naive Bayes adds to the network's scores."] : []),
    ...(crf ? describeCrf(crf, labels) : ['It has no CRF, so each line takes its likeliest label.']),
    'What a feature counts for depends on the lines around it. To see that for one line, run',
    '  linetag explain INPUT --line N --model MODEL',
  ].join('\n');
}
