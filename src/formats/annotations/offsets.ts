// Tools disagree, among themselves and between their versions, on what an offset counts. Each has a usual way, and
// another is taken only where the spans fit the text better by it.
import { lowerBound, sum } from '../../core/arrays.js';
import type { Place } from '../../core/errors.js';
import { comparedPart } from './quotations.js';

/** Python counts code points, and JavaScript UTF-16 units. They differ after an emoji or a rare Han character. */
export type Unit = 'code point' | 'UTF-16';

/** A letter with its marks. Only since Unicode 15.1 are the consonants that a virama joins, as in त्त, one of these. */
type GraphemeUnit = 'grapheme' | 'grapheme before 15.1';

/** An annotation as a tool saves it, apart from the text. */
export interface Annotation {
  /** The start and the end of each stretch. A discontinuous annotation has several. */
  readonly ranges: readonly (readonly [start: number, end: number])[];
  readonly label: unknown;
  /** The annotated text, if the tool saves it too. */
  readonly quoted?: string;
  readonly place: Place;
}

interface Counting {
  readonly unit: Unit | GraphemeUnit;
  /** What every line break counts as, for a text whose line endings were converted. Else each counts as it stands. */
  readonly lineBreak?: 1 | 2;
  /** 1 where a byte-order mark was counted. */
  readonly lead: 0 | 1;
}

/** From an offset to an index into the text. Undefined beyond the text. */
export type Indexer = (offset: number) => number | undefined;

const [LF, CR] = [10, 13];
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}\p{Cs}]/u;
const JOINS_A_GRAPHEME = /[\p{M}\p{Emoji_Modifier}\p{RI}\p{Join_Control}\u1160-\u11ff]/u;
const JOINED_CONSONANT = /(?<=[\p{M}\u200d])(?![\u0e33\u0eb3])\p{L}/gu;

/** 1 at each index of the text that lies within a grapheme. */
function graphemeTails(text: string, unit: GraphemeUnit): Uint8Array {
  const tails = new Uint8Array(text.length);
  const segmenter = new Intl.Segmenter();
  // The segmenter's time grows with the square of its text, so it is given a word at a time.
  for (const { 0: word, index: start } of text.matchAll(/ ?[^ \r\n]+/g))
    for (const { segment, index } of segmenter.segment(word))
      tails.fill(1, start + index + 1, start + index + segment.length);
  if (unit !== 'grapheme') for (const { index } of text.matchAll(JOINED_CONSONANT)) tails[index] = 0;
  return tails;
}

function indexerFor(text: string, { unit, lineBreak, lead }: Counting): Indexer {
  const indices = new Int32Array((lineBreak === 2 ? 2 : 1) * text.length + 2);
  const tails = unit === 'code point' || unit === 'UTF-16' ? undefined : graphemeTails(text, unit);
  let offset: number = lead;
  for (let at = 0; at < text.length;) {
    const code = text.codePointAt(at)!;
    const isBreak = lineBreak !== undefined && (code === LF || code === CR);
    indices[offset++] = at;
    if (isBreak && lineBreak === 2) indices[offset++] = at;
    const isPair = isBreak ? text.startsWith('\r\n', at) : code > 0xffff && unit === 'code point';
    at += isPair ? 2 : 1;
    while (tails?.[at]) at++;
  }
  indices[offset] = text.length;
  return (wanted) => (wanted <= offset ? indices[wanted] : undefined);
}

/** The usual way first. Only quoted text can tell of a conversion to LF or of a byte-order mark. */
function* countingsFor(text: string, usual: Unit, hasQuotes: boolean): Generator<Counting> {
  const other: Unit = usual === 'UTF-16' ? 'code point' : 'UTF-16';
  const units: Counting['unit'][] = /[\ud800-\udbff]/.test(text) ? [usual, other] : [usual];
  if (JOINS_A_GRAPHEME.test(text)) units.push('grapheme before 15.1', 'grapheme');
  const lineBreaks: Counting['lineBreak'][] = [undefined];
  if (text.includes('\r\n')) lineBreaks.push(1);
  if (hasQuotes) lineBreaks.push(2);
  for (const lead of hasQuotes ? ([0, 1] as const) : ([0] as const)) {
    for (const lineBreak of lineBreaks) for (const unit of units) yield { unit, lineBreak, lead };
  }
}

export function matchesQuote(text: string, { ranges, quoted }: Annotation, indexOf: Indexer): boolean {
  if (!quoted) return true;
  const found = ranges.map(([start, end]) => text.slice(indexOf(start), indexOf(end))).join('');
  return comparedPart(found) === comparedPart(quoted);
}

/** People start and end spans at the edge of a line, or else of a word. */
export function edgeFit(text: string, at: number): number {
  const [before = '\n', after = '\n'] = [text[at - 1], text[at]];
  if (/[\r\n]/.test(before + after)) return 1;
  return WORD_CHARACTER.test(before) && WORD_CHARACTER.test(after) ? 0 : 0.5;
}

/** At most 1. */
function fitOf(text: string, annotation: Annotation, indexOf: Indexer): number {
  const edges = annotation.ranges.flat().map(indexOf);
  if (!edges.every((edge) => edge !== undefined)) return -1;
  if (annotation.quoted) return Number(matchesQuote(text, annotation, indexOf));
  return sum(edges.map((edge) => edgeFit(text, edge))) / edges.length;
}

/** Whether an annotation without a quotation takes whole words, with their punctuation, and no space around them. */
function takesWholeWords(text: string, { ranges, quoted }: Annotation, indexOf: Indexer): boolean {
  const around = (at: number = NaN): string => (text[at - 1] ?? ' ') + (text[at] ?? ' ');
  return (
    !quoted &&
    ranges.every(([start, end]) => /^\s\S\S\s$/.test(around(indexOf(start)) + around(indexOf(end))))
  );
}

/** The way of counting by which the annotations fit the text best. */
export function bestIndexer(text: string, annotations: readonly Annotation[], usual: Unit): Indexer {
  const hasQuotes = annotations.some(({ quoted }) => quoted);
  let best: { indexOf: Indexer; fit: number } | undefined;
  for (const counting of countingsFor(text, usual, hasQuotes)) {
    const indexOf = indexerFor(text, counting);
    if (!best && annotations.every((each) => takesWholeWords(text, each, indexOf))) return indexOf;
    const fit = sum(annotations.map((annotation) => fitOf(text, annotation, indexOf)));
    if (best === undefined || fit > best.fit) best = { indexOf, fit };
    if (fit === annotations.length) break;
  }
  return best!.indexOf;
}

/** Turns indices into `text` into counts of code points. */
export function codePointCounter(text: string): (index: number) => number {
  const pairs = Int32Array.from(text.matchAll(/[\u{10000}-\u{10ffff}]/gu), ({ index }) => index);
  return (index) => index - lowerBound(pairs, index);
}
