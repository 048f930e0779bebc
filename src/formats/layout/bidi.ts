// From the order in which a line with right-to-left script is seen to that in which it is read.
import bidiFactory, { type Bidi } from 'bidi-js';
import { isRightToLeft } from './characters.js';
import type { Run } from './geometry.js';

/** A bracket that closes before a word, or opens after one. */
const MISPLACED_BRACKET = /(?<!\S)[)\]}][\p{L}\p{N}]|[\p{L}\p{N}.][([{](?![\p{L}\p{N}])/gu;

let algorithm: Bidi | undefined;

/** Unicode's bidirectional algorithm. */
export function bidi(): Bidi {
  // The package's types put under `default` the function that it exports as a whole.
  return (algorithm ??= (bidiFactory as unknown as () => Bidi)());
}

function lettersOf(runs: readonly Run[]): string[] {
  return runs.flatMap(({ text }) => text.match(/\p{L}/gu) ?? []);
}

export function isMostlyRightToLeft(runs: readonly Run[]): boolean {
  if (!runs.some((run) => run.rightToLeft)) return false;
  const letters = lettersOf(runs);
  return letters.filter(isRightToLeft).length >= letters.length / 2;
}

/** One character that the algorithm treats as it should treat the whole piece. A wide gap parts cells, like a tab. */
function standInFor(piece: string): string {
  const [character] = /\p{L}/u.exec(piece) ?? /\p{N}/u.exec(piece) ?? [/^ {2}/.test(piece) ? '\t' : piece[0]];
  return character.length > 1 ? 'a' : character;
}

/**
 * Joins the runs of a line, which come from the left, each after its gap. The algorithm that sets text on a line also
 * takes it back off, since it only reverses stretches.
 */
export function inReadingOrder(
  runs: readonly Run[],
  gaps: readonly string[],
  pageIsRightToLeft: boolean,
): string {
  const pieces = runs.flatMap(({ shapes, text }, at) => [gaps[at], ...(shapes ?? [text])]).filter(Boolean);
  const letters = lettersOf(runs);
  const runsLeft = isMostlyRightToLeft(runs) || (pageIsRightToLeft && isRightToLeft(letters.at(-1) ?? ''));
  // Digits go by the script before them, which for those at the left end is the line's.
  const lead = (runsLeft && letters.find(isRightToLeft)) || 'a';
  const standIns = lead + pieces.map(standInFor).join('');
  const embedding = bidi().getEmbeddingLevels(standIns, runsLeft ? 'rtl' : 'ltr');
  const order = bidi()
    .getReorderedIndices(standIns, embedding)
    .filter((at) => at > 0);
  const plain = order.map((at) => pieces[at - 1]);
  if (runs[0].shapes === undefined) return plain.join('');
  const mirrored = plain.map(
    (piece, at) => (embedding.levels[order[at]] % 2 === 1 && bidi().getMirroredCharacter(piece)) || piece,
  );
  // Most fonts name a bracket by its look, and some by its meaning.
  const [byLook, byMeaning] = [mirrored.join(''), plain.join('')];
  const faultsOf = (text: string): number => text.match(MISPLACED_BRACKET)?.length ?? 0;
  return faultsOf(byMeaning) < faultsOf(byLook) ? byMeaning : byLook;
}
