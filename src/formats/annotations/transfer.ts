// Carries annotations over to another reading of their text, whose words, line breaks or order may differ a little.
// Words are matched by Heckel's method (1978): runs that each text has once are anchors, and grow to both sides.
import type { Document, Passage } from '../../core/document.js';
import { LIMITS } from '../../core/limits.js';
import { type Growing, lineParts, sortedPassages } from '../../core/passages.js';

interface Word {
  readonly text: string;
  readonly line: number;
  readonly from: number;
  readonly passage?: Passage;
}

const WORD = /\p{Script=Han}|[\p{L}\p{M}\p{N}]+|\S/gu;
/** Longer anchors come first, since a short one may be chance. */
const ANCHOR_LENGTHS = [8, 3];
/** A line without any match stands for the words that are missing at its place, unless one is this many times the other. */
const MOST_GROWTH = 3;
const NONE = -1;

function wordsOf(document: Omit<Document, 'name'>): Word[] {
  const { lines, firstLine = 1 } = document;
  return lineParts(document).flatMap((parts, index) =>
    parts.flatMap(({ from, to, passage }) =>
      Array.from(lines[index].slice(from, to).matchAll(WORD), ({ 0: text, index: at }) => ({
        text,
        line: firstLine + index,
        from: from + at,
        passage,
      })),
    ),
  );
}

/** Where each run of unmatched words starts, or NONE for one that recurs. */
function placesOfRuns(words: readonly Word[], matches: Int32Array, length: number): Map<string, number> {
  const places = new Map<string, number>();
  for (let at = 0; at + length <= words.length; at++) {
    if (matches[at] !== NONE) continue;
    let run = '';
    for (let word = at; word < at + length; word++) run += `${words[word].text} `;
    places.set(run, places.has(run) ? NONE : at);
  }
  return places;
}

/** For each of `words`, the place of the same one among `old`, or NONE. `start` is where the first is expected. */
function matchesOf(words: readonly Word[], old: readonly Word[], start: number): Int32Array {
  const [matches, backwards] = [words, old].map(({ length }) => new Int32Array(length).fill(NONE));
  const grow = (at: number, source: number, step: number): void => {
    for (
      ;
      matches[at] === NONE && backwards[source] === NONE && words[at].text === old[source].text;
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
      if (at === NONE || source === NONE) continue;
      grow(at, source, 1);
      grow(at - 1, source - 1, -1);
    }
  }
  return matches;
}

/** Gives each changed word the old one that it stands for, or a neighbour on its line. New lines get none. */
function fillGaps(matches: Int32Array, words: readonly Word[], oldCount: number): void {
  const isTaken = new Uint8Array(oldCount);
  for (const match of matches) isTaken[match] = 1;
  for (let start = 0, end = 1; start < words.length; start = end++) {
    if (matches[start] !== NONE) continue;
    while (matches[end] === NONE) end++;
    const [before, after] = [matches[start - 1] ?? NONE, matches[end] ?? oldCount];
    const growth = (after - before - 1) / (end - start);
    for (let at = start; at < end; at++) {
      const counterpart = before + 1 + Math.floor((at - start) * growth);
      if (growth === 1 && !isTaken[counterpart]) matches[at] = counterpart;
      else if (words[at].line === words[start - 1]?.line) matches[at] = before;
      else if (words[at].line === words[end]?.line) matches[at] = after;
      else if (growth >= 1 / MOST_GROWTH && growth <= MOST_GROWTH && !isTaken[counterpart])
        matches[at] = counterpart;
    }
  }
}

/** The passages that the words' labels make. One that goes on after others encloses them, as far as it did before. */
function passagesOf(words: readonly Word[], sources: readonly (Passage | undefined)[]): Passage[] {
  const passages: Growing<Passage>[] = [];
  let open: { readonly source: Passage; readonly passage: Growing<Passage> }[] = [];
  words.forEach(({ text, line, from }, at) => {
    const source = sources[at];
    if (source === undefined) return void (open = []);
    if (open.at(-1)?.source !== source) {
      const depth = open.findLastIndex((each) => each.source === source);
      if (depth >= 0) open.length = depth + 1;
      else {
        passages.push({ ...source, startLine: line, startColumn: from });
        open = [...open.slice(-LIMITS.spanNesting + 1), { source, passage: passages[passages.length - 1] }];
      }
    }
    Object.assign(open[open.length - 1].passage, { endLine: line, endColumn: from + text.length });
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
export function transferFrom(annotated: Document): (section: Document) => Transfer {
  let [old, next]: [Word[] | undefined, number] = [undefined, 0];
  return ({ lines, firstLine = 1 }) => {
    const lastLine = firstLine + lines.length - 1;
    if (!old && lines.every((line, at) => line === annotated.lines[firstLine - 1 + at])) {
      const {
        passages: all = [],
        lines: { length },
      } = annotated;
      const passages = all.filter(({ startLine, endLine }) => startLine <= lastLine && endLine >= firstLine);
      return { passages, changedCount: 0, shares: [1, lines.length / length] };
    }
    old ??= wordsOf(annotated);
    const words = wordsOf({ lines, firstLine });
    const matches = matchesOf(words, old, next);
    const sameCount = matches.filter((match) => match !== NONE).length;
    fillGaps(matches, words, old.length);
    next = (matches.at(-1) ?? NONE) + 1;
    return {
      passages: passagesOf(
        words,
        Array.from(matches, (match) => old![match]?.passage),
      ),
      changedCount: words.length - sameCount,
      shares: [sameCount / words.length, sameCount / old.length],
    };
  };
}
