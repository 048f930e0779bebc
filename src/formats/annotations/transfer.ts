// Carries annotations over to another reading of their text, whose words, line breaks or order may differ a little.
// Words are matched by Heckel's method (1978): runs that each text has once are anchors, and grow to both sides.
import { lowerBound, startsOf, sum } from '../../core/arrays.js';
import type { Document, Passage } from '../../core/document.js';
import { LIMITS } from '../../core/limits.js';
import { type Growing, LineCutter, sortedPassages } from '../../core/passages.js';

/** A text's words, each with its hash and its place. There may be millions. */
interface Words {
  readonly hashes: number[];
  readonly lines: number[];
  readonly starts: number[];
  readonly ends: number[];
  readonly passages: (Passage | undefined)[];
}

const WORD = /\p{Script=Han}|[\p{L}\p{M}\p{N}]+|\S/gu;
/** Longer anchors come first, since a short one may be chance. */
const ANCHOR_LENGTHS = [8, 3];
/** A line without any match stands for the words that are missing at its place, unless one is this many times the other. */
const MOST_GROWTH = 3;
/** A section is sought where the one before it ended, and in so many characters more on each side. */
const MARGIN = 500_000;
const NONE = -1;

/** Small enough for V8 to keep unboxed. */
function mixed(hash: number, code: number): number {
  const spread = Math.imul(hash ^ code, 0x9e3779b1);
  return (spread ^ (spread >>> 15)) >> 1;
}

function wordsOf(document: Omit<Document, 'name'>): Words {
  const [{ lines, firstLine = 1 }, cutter] = [document, new LineCutter(document)];
  const words: Words = { hashes: [], lines: [], starts: [], ends: [], passages: [] };
  lines.forEach((line, index) => {
    for (const { from, to, passage } of cutter.partsOf(line, index)) {
      let end = from;
      for (const word of line.slice(from, to).match(WORD)!) {
        let hash = word.length;
        for (let at = 0; at < word.length; at++) hash = mixed(hash, word.charCodeAt(at));
        const start = line.indexOf(word, end);
        words.hashes.push(hash);
        words.lines.push(firstLine + index);
        words.starts.push(start);
        words.ends.push((end = start + word.length));
        words.passages.push(passage);
      }
    }
  });
  return words;
}

/** Where each run of unmatched words starts, by its hash, or NONE for one that recurs. */
function placesOfRuns(hashes: readonly number[], matches: Int32Array, length: number): Map<number, number> {
  const places = new Map<number, number>();
  for (let at = 0; at + length <= hashes.length; at++) {
    if (matches[at] !== NONE) continue;
    let run = 0;
    for (let word = at; word < at + length; word++) run = mixed(run, hashes[word]);
    places.set(run, places.has(run) ? NONE : at);
  }
  return places;
}

/** For each of `words`, the place of the same one among `old`, or NONE. `start` is where the first is expected. */
function matchesOf(words: readonly number[], old: readonly number[], start: number): Int32Array {
  const [matches, backwards] = [words, old].map(({ length }) => new Int32Array(length).fill(NONE));
  const grow = (at: number, source: number, step: number): void => {
    for (
      ;
      matches[at] === NONE && backwards[source] === NONE && words[at] === old[source];
      at += step, source += step
    )
      [matches[at], backwards[source]] = [source, at];
  };
  grow(0, start, 1);
  grow(words.length - 1, old.length - 1, -1);
  for (const length of ANCHOR_LENGTHS) {
    if (!matches.includes(NONE)) break;
    const sources = placesOfRuns(old, backwards, length);
    for (const [run, at] of placesOfRuns(words, matches, length)) {
      const source = sources.get(run) ?? NONE;
      if (at === NONE || source === NONE || words[at] !== old[source]) continue;
      grow(at, source, 1);
      grow(at - 1, source - 1, -1);
    }
  }
  return matches;
}

/** Gives each changed word the old one that it stands for, or a neighbour on its line. New lines get none. */
function fillGaps(matches: Int32Array, { lines }: Words, oldCount: number): void {
  const isTaken = new Uint8Array(oldCount);
  for (const match of matches) isTaken[match] = 1;
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    if (matches[start] !== NONE) continue;
    while (matches[end] === NONE) end++;
    const [before, after] = [matches[start - 1] ?? NONE, matches[end] ?? oldCount];
    const growth = (after - before - 1) / (end - start);
    for (let at = start; at < end; at++) {
      const counterpart = before + 1 + Math.floor((at - start) * growth);
      if (growth === 1 && !isTaken[counterpart]) matches[at] = counterpart;
      else if (lines[at] === lines[start - 1]) matches[at] = before;
      else if (lines[at] === lines[end]) matches[at] = after;
      else if (growth >= 1 / MOST_GROWTH && growth <= MOST_GROWTH && !isTaken[counterpart])
        matches[at] = counterpart;
    }
  }
}

/** The passages that the words' labels make. One that goes on after others encloses them, as far as it did before. */
function passagesOf({ lines, starts, ends }: Words, sources: readonly (Passage | undefined)[]): Passage[] {
  const passages: Growing<Passage>[] = [];
  let open: { readonly source: Passage; readonly passage: Growing<Passage> }[] = [];
  sources.forEach((source, at) => {
    if (source === undefined) return void (open = []);
    if (open.at(-1)?.source !== source) {
      const depth = open.findLastIndex((each) => each.source === source);
      if (depth >= 0) open.length = depth + 1;
      else {
        passages.push({ ...source, startLine: lines[at], startColumn: starts[at] });
        open = [...open.slice(-LIMITS.spanNesting + 1), { source, passage: passages[passages.length - 1] }];
      }
    }
    const { passage } = open[open.length - 1];
    [passage.endLine, passage.endColumn] = [lines[at], ends[at]];
  });
  return sortedPassages(passages);
}

export interface Transfer {
  readonly passages: readonly Passage[];
  /** How many of the section's words are new, and the shares of its own and of the old words that match. */
  readonly changedCount: number;
  readonly shares: readonly [own: number, old: number];
}

/** Gives an annotated document's passages in each section of the other reading, in turn. */
export function transferFrom({
  lines: all,
  passages: given = [],
}: Document): (section: Document) => Transfer {
  const offsets = startsOf(all.map(({ length }) => length + 1));
  /** How many of the old lines the sections so far have had. */
  let done = 0;
  return ({ lines, firstLine = 1 }) => {
    const start = done;
    if (start === firstLine - 1 && lines.every((line, at) => line === all[start + at])) {
      done += lines.length;
      const passages = given.filter(({ startLine, endLine }) => startLine <= done && endLine >= firstLine);
      return { passages, changedCount: 0, shares: [1, lines.length / all.length] };
    }
    const size = sum(lines.map(({ length }) => length + 1));
    const [from, to] = [-MARGIN, size + MARGIN].map((distance) =>
      lowerBound(offsets, offsets[start] + distance),
    );
    const words = wordsOf({ lines, firstLine });
    const old = wordsOf({ lines: all.slice(from, to), passages: given, firstLine: from + 1 });
    const matches = matchesOf(
      words.hashes,
      old.hashes,
      old.lines.findIndex((line) => line > start),
    );
    const sameCount = matches.filter((match) => match !== NONE).length;
    done = old.lines[matches.findLast((match) => match !== NONE) ?? NONE] ?? start;
    fillGaps(matches, words, old.hashes.length);
    return {
      passages: passagesOf(
        words,
        Array.from(matches, (match) => old.passages[match]),
      ),
      changedCount: matches.length - sameCount,
      shares: [sameCount / matches.length, sameCount / old.hashes.length],
    };
  };
}
