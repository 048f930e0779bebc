// Turns a page's glyphs upright, and gives them the size that they have on the page.
import { groupBy, median, sum } from '../../core/arrays.js';
import type { Glyph, Shown } from './glyphs.js';
import type { Point } from './page-objects.js';

/** The glyphs of a page that run one way, turned so that they run to the right. */
export interface Direction {
  glyphs: readonly Glyph[];
  /** In radians, against the clock: how they run on the page as it is stored. */
  readonly angle: number;
  /** Whether a viewer shows them upright. */
  readonly isUpright: boolean;
  readonly largestSize: number;
  /** The page's edges, turned with them. */
  readonly page: Readonly<Record<'left' | 'right' | 'top' | 'bottom', number>>;
}

/** A page's left, top, right and bottom as it is stored, and the quarter turns with the clock that a viewer gives it. */
export interface Sheet {
  readonly crop: readonly number[];
  readonly rotation: number;
}

/** Text within this angle runs the same way, as the lines of a crooked scan do. */
const SAME_DIRECTION = Math.PI / 18;
/** Type this many times as wide as it is high was squeezed by OCR, to fit the box of each word. */
const FLAT = 1.4;
/** In ems: what the glyphs of a font are wide on average, at the least, usually and at the most. */
const GLYPH_WIDTH = { least: 0.12, usual: 0.5, most: 1.6 };

function turnBetween(from: number, to: number): number {
  return from === to ? 0 : Math.atan2(Math.sin(to - from), Math.cos(to - from));
}

/** From 0 to 3, or undefined if the angle is diagonal. */
export function quarterTurnsOf(angle: number): number | undefined {
  return [0, 1, 2, 3].find((turns) => Math.abs(turnBetween((turns * Math.PI) / 2, angle)) < SAME_DIRECTION);
}

export function turned(x: number, y: number, angle: number): Point {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [x * cos - y * sin, x * sin + y * cos];
}

function edgesOf([left, top, right, bottom]: readonly number[], angle: number): Direction['page'] {
  const [[x0, y0], [x1, y1]] = [turned(left, -top, angle), turned(right, -bottom, angle)];
  return { left: Math.min(x0, x1), right: Math.max(x0, x1), top: Math.min(y0, y1), bottom: Math.max(y0, y1) };
}

/** What was shown, each once, with the width and the number of its glyphs. */
function tally(glyphs: readonly Glyph[]): { shown: Shown; width: number; count: number }[] {
  const tallies: ReturnType<typeof tally> = [];
  let last: (typeof tallies)[number] | undefined;
  for (const { shown, width } of glyphs) {
    if (last?.shown !== shown) tallies.push((last = { shown, width: 0, count: 0 }));
    last.width += width;
    last.count++;
  }
  return tallies;
}

/** A font's stated size means nothing if OCR flattened it, or if it is drawn to a scale of its own, as bitmaps are. */
function correctSizes(tallies: ReturnType<typeof tally>): void {
  if (median(tallies, ({ shown }) => shown.emWidth / shown.size) > FLAT) {
    const sizes = tallies.map((_, at) =>
      median(tallies.slice(Math.max(0, at - 3), at + 4), ({ shown }) => shown.emWidth),
    );
    tallies.forEach(({ shown }, at) => (shown.size = sizes[at]));
  }
  for (const own of groupBy(tallies, ({ shown }) => shown.font).values()) {
    const width = sum(own.map(({ width }) => width)) / sum(own.map(({ count, shown }) => count * shown.size));
    if (width > GLYPH_WIDTH.most || (width < GLYPH_WIDTH.least && own.some(({ count }) => count > 3)))
      for (const shown of new Set(own.map(({ shown }) => shown)))
        shown.size *= width / GLYPH_WIDTH.usual || 1;
  }
}

function turnUpright(glyphs: readonly Glyph[], angle: number): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const glyph of glyphs) {
    const { left, baseline } = glyph;
    glyph.left = left * cos - baseline * sin;
    glyph.baseline = left * sin + baseline * cos;
  }
}

/**
 * Parts a page's glyphs by the direction that they run in, and turns each part upright. The part with most text is
 * first, so a rotated page reads like any other, and a sideways label comes after the body.
 */
export function byDirection(glyphs: readonly Glyph[], { crop, rotation }: Sheet): Direction[] {
  if (glyphs.length === 0) return [];
  const tallies = tally(glyphs);
  correctSizes(tallies);
  const parts: { angle: number; turns: number[]; members: Glyph[]; largestSize: number }[] = [];
  let next = 0;
  for (const { shown, count } of tallies) {
    let part = parts.find(({ angle }) => Math.abs(turnBetween(angle, shown.angle)) < SAME_DIRECTION);
    if (part === undefined)
      parts.push((part = { angle: shown.angle, turns: [], members: [], largestSize: 0 }));
    part.largestSize = Math.max(part.largestSize, shown.size);
    part.turns.push(turnBetween(part.angle, shown.angle));
    for (const end = next + count; next < end; next++) part.members.push(glyphs[next]);
  }
  return parts
    .map(({ angle: first, turns, members, largestSize }) => {
      const angle = first + median(turns, Number);
      if (angle !== 0) turnUpright(members, angle);
      return {
        glyphs: members,
        angle,
        largestSize,
        isUpright: quarterTurnsOf(angle) === rotation,
        page: edgesOf(crop, angle),
      };
    })
    .sort((a, b) => b.glyphs.length - a.glyphs.length);
}
