// A model labels whole lines, but in wrapped prose a section starts with a sentence, wherever in its line that is. So
// around each change of label within a paragraph, the labels are decided anew for sentences, by Viterbi's algorithm.
import { argmax, groupBy, sum } from '../../core/arrays.js';
import type { Chances } from './chances.js';
import { SENTENCE_END } from './paragraphs.js';
import { areWrapped, isProse, type Opening, openingAt, runsOn, sentencesIn } from './prose.js';
import type { RecordRule } from './record.js';
import { LOWER_CASE_START, type SetLine, singleSpaced } from './set-lines.js';

/** A part of a line. Only one with a `cost` may have another label than the one before it. */
type Piece = { readonly line: SetLine; readonly from: number; readonly to: number; readonly cost?: number };

/** What a change of label costs, in log-probability, where a sentence opens and where the model has it in mid-sentence. */
const COSTS: Readonly<Record<Opening | 'unclear' | 'running', number>> = {
  sentence: 0.15,
  heading: -0.2,
  'clear heading': -3,
  unclear: 0.2,
  running: 2,
};
/** In lines: how far from a change labels are decided anew, how many at once, and how far off a broken sentence may go on. */
const [REACH, MOST_LINES, LONGEST_INTERRUPTION] = [5, 40, 50];
/** A model's errors come in runs, so a long sentence counts for no more than this many lines. */
const MOST_WEIGHT = 2;
/** A sentence can take a label only if the model finds it so likely on its lines, or on one beside them. */
const LEAST_PLAUSIBLE = 0.15;
const LEAST_CHANCE = 1e-6;

function changesAt(lines: readonly SetLine[], at: number): boolean {
  return lines[at - 1].label !== lines[at].label;
}

/** Whether a sentence at the break before a line belongs with a line further off, as around a footnote. */
function isInterrupted(lines: readonly SetLine[], at: number): boolean {
  const [above, below] = [lines[at - 1], lines[at]];
  const resumes = (upper?: SetLine, lower?: SetLine): boolean =>
    Boolean(upper && lower && !SENTENCE_END.test(upper.text) && LOWER_CASE_START.test(lower.text));
  const earlier = lines
    .slice(Math.max(0, at - LONGEST_INTERRUPTION), at)
    .findLast(({ label }) => label === below.label);
  const later = lines.slice(at, at + LONGEST_INTERRUPTION).find(({ label }) => label === above.label);
  return resumes(earlier, below) || resumes(above, later);
}

/** Of the break before a line. */
function costOfBreak(lines: readonly SetLine[], at: number): number | undefined {
  const [above, below] = [lines[at - 1], lines[at]];
  const cost =
    SENTENCE_END.test(above.text) && !LOWER_CASE_START.test(below.text)
      ? COSTS[openingAt(below, below.from)]
      : undefined;
  if (above.label === below.label) return cost;
  if (cost !== undefined) return Math.min(0, cost);
  const followsHeading = sentencesIn(above).some(({ opening }) => opening !== 'sentence');
  return COSTS[(followsHeading || runsOn(above, below)) && !isInterrupted(lines, at) ? 'running' : 'unclear'];
}

/** The stretches of some lines between the places where a label may change. */
function sentencesOf(lines: readonly SetLine[], start: number, end: number): Piece[][] {
  const sentences: Piece[][] = [];
  lines.slice(start, end).forEach((line, at) => {
    const inside = sentencesIn(line).map(({ column, opening }) => ({ from: column, cost: COSTS[opening] }));
    const starts = [{ from: line.from, cost: at === 0 ? 0 : costOfBreak(lines, start + at) }, ...inside];
    starts.forEach((piece, next) => {
      if (piece.cost !== undefined) sentences.push([]);
      sentences[sentences.length - 1].push({ line, ...piece, to: starts[next + 1]?.from ?? line.to });
    });
  });
  return sentences;
}

/** The logarithm of each label's probability. The decision may favour a label that is not the likeliest. */
function logChancesOf(line: SetLine, labels: readonly string[], chances: Chances): number[] {
  const own: number[] = [];
  for (const label of labels) own.push(Math.log(Math.max(chances.of(line, label), LEAST_CHANCE)));
  return own.with(labels.indexOf(line.label!), Math.max(...own));
}

function isPlausible(lines: readonly SetLine[], label: string, chances: Chances): boolean {
  for (const line of lines)
    if (line.label === label || chances.of(line, label) >= LEAST_PLAUSIBLE) return true;
  return false;
}

/**
 * The likeliest label of each sentence. The first and the last keep theirs, so that the text around still fits.
 * @param opening Another label that the first may take.
 */
function labelsOf(
  lines: readonly SetLine[],
  sentences: readonly Piece[][],
  labels: readonly string[],
  chances: Chances,
  opening?: string,
): string[] {
  const width = Math.max(...lines.map(({ text }) => text.length));
  const logChances = lines.map((line) => logChancesOf(line, labels, chances));
  let paths = labels.map((label) => ({
    labels: [] as string[],
    score: label === lines[0].label || label === opening ? 0 : -Infinity,
  }));
  for (const pieces of sentences) {
    // A sentence has one piece on each of its lines.
    const first = lines.indexOf(pieces[0].line);
    const near = lines.slice(Math.max(0, first - 1), first + pieces.length + 1);
    const length = sum(pieces.map(({ from, to }) => to - from));
    const before = paths;
    paths = [];
    for (let own = 0; own < labels.length; own++) {
      const label = labels[own];
      // A heading speaks only for the label that the model gives the text after it.
      const follows = label === lines[first].label || label === lines[first + 1]?.label;
      const cost =
        pieces === sentences[0] ? Infinity : Math.max(pieces[0].cost!, follows ? -Infinity : COSTS.sentence);
      const arriving = before.map(({ score }, other) => (other === own ? score : score - cost));
      const evidence =
        sum(pieces.map(({ from, to }, at) => (to - from) * logChances[first + at][own])) / length;
      const best = argmax(arriving);
      const score = isPlausible(near, label, chances)
        ? arriving[best] + Math.min(length / width, MOST_WEIGHT) * evidence
        : -Infinity;
      paths.push({ labels: [...before[best].labels, label], score });
    }
  }
  return paths[labels.indexOf(lines.at(-1)!.label!)].labels;
}

/** Each line's parts. */
function relabelled(sentences: readonly Piece[][], decided: readonly string[]): Map<SetLine, SetLine[]> {
  const pieces = sentences.flatMap((own, at) => own.map((piece) => ({ ...piece, label: decided[at] })));
  const parts = Array.from(
    groupBy(pieces, ({ line }) => line),
    ([line, own]): [SetLine, SetLine[]] => {
      const starts = own.filter(({ label }, at) => label !== own[at - 1]?.label);
      return [
        line,
        starts.map(({ from, label }, at) => {
          const [to, cutFrom] = [starts[at + 1]?.from ?? line.to, (starts[at - 1] ?? starts[at + 1])?.label];
          return { ...line, text: singleSpaced(line.source.slice(from, to)), from, to, label, cutFrom };
        }),
      ];
    },
  );
  return new Map(parts);
}

/** The lines, with those that passages share cut between them. Entries and annotated passages keep their ends. */
export function withCuts(
  all: SetLine[],
  labels: readonly string[],
  chances: Chances,
  rule: RecordRule,
): SetLine[] {
  const { startLabel, furnitureLabels, entryLabels = [] } = rule;
  const lines = all.filter(({ label }) => !furnitureLabels.includes(label!));
  const movable = labels.filter((label) => !furnitureLabels.includes(label) && !entryLabels.includes(label));
  const mayMove = (line?: SetLine): boolean =>
    line !== undefined && !line.given && movable.includes(line.label!);
  const isJoined = (at: number): boolean =>
    mayMove(lines[at - 1]) &&
    mayMove(lines[at]) &&
    areWrapped(lines[at - 1], lines[at]) &&
    isProse(lines[at - 1]) &&
    isProse(lines[at]);

  const parts = new Map<SetLine, SetLine[]>();
  for (let change = 1, end = 0; change < lines.length; change = Math.max(change, end) + 1) {
    if (!changesAt(lines, change) || !isJoined(change)) continue;
    let start = change - 1;
    while (start > Math.max(end, change - REACH) && isJoined(start)) start--;
    for (end = change + 1; end < Math.min(change + 2 * REACH, start + MOST_LINES) && isJoined(end); end++)
      if (changesAt(lines, end)) change = end;
    end = Math.min(end, change + REACH);
    const [window, sentences] = [lines.slice(start, end), sentencesOf(lines, start, end)];
    // A record's first line may have been missed where its sentence goes on in the next.
    const opensParagraph = start === 0 || !areWrapped(lines[start - 1], window[0]);
    const opening = opensParagraph && runsOn(window[0], window[1]) ? startLabel : undefined;
    // Only a label that some line here may have can win. No record starts where the model has seen none.
    const choices = movable.filter((label) =>
      label === startLabel
        ? window.some((line) => line.label === label)
        : isPlausible(window, label, chances),
    );
    for (const [line, own] of relabelled(sentences, labelsOf(window, sentences, choices, chances, opening)))
      if (own.length > 1 || own[0].label !== line.label) parts.set(line, own);
  }
  if (parts.size === 0) return all;
  const cut: SetLine[] = [];
  for (const line of all) {
    const own = parts.get(line);
    if (own) cut.push(...own);
    else cut.push(line);
  }
  return cut;
}
