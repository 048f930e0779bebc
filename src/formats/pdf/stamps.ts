// Finds what was printed over a finished page: a watermark across it, or a stamp along its edge.
import { groupBy, median, quantile } from '../../core/arrays.js';
import type { Stamp } from '../layout/page.js';
import { toStretches } from '../layout/stretches.js';
import { type Direction, quarterTurnsOf, turned } from './directions.js';
import type { Glyph, Shown } from './glyphs.js';
import type { Point } from './page-objects.js';

/** Large type has at least this many points, and is this many times the size of the page's own. */
const LARGE = { points: 18, times: 1.5 };
/** Text lies across other text if it has so many of its glyphs within the height of its capitals, which is in ems. */
const COVERING = { glyphs: 8, height: 0.7 };
/** A stamp has at most so many lines, and stands so many ems apart. */
const STAMP = { lines: 3, apart: 3 };
/** As shares of a page: the strip along its edge in which nothing of its own is printed, and its widest margin. */
const MARGIN = { least: 0.045, most: 0.15 };
/** The fewest glyphs that show where a page's margins are, and how many ends of lines may stray into them. */
const BODY = { least: 200, strays: 3 };

type FaintTest = (shown: Shown) => boolean;

interface Line {
  readonly glyphs: Glyph[];
  readonly baseline: number;
  readonly size: number;
}

function linesOf(glyphs: readonly Glyph[]): Line[] {
  const lines = toStretches(
    glyphs,
    ({ baseline, shown }, _, [first]) =>
      shown.size === first.shown.size && Math.abs(baseline - first.baseline) < shown.size / 2,
  );
  return lines.map((own) => ({ glyphs: own, baseline: own[0].baseline, size: own[0].shown.size }));
}

/** The middles of glyphs, on a page that is turned further by an angle. */
function middlesOf(glyphs: readonly Glyph[], angle: number): Point[] {
  return glyphs.map(({ left, width, baseline, shown }) =>
    turned(left + width / 2, baseline - shown.size / 4, angle),
  );
}

function liesAcross({ glyphs, baseline, size }: Line, middles: readonly Point[]): boolean {
  const [first, last] = [glyphs[0], glyphs[glyphs.length - 1]];
  const covered = middles.filter(
    ([x, y]) =>
      x > first.left && x < last.left + last.width && y < baseline && y > baseline - COVERING.height * size,
  );
  return covered.length >= COVERING.glyphs;
}

/** The few lines in either margin that stand apart from all others. Text in another direction shows the margins. */
function linesInMargins(lines: readonly Line[], direction: Direction, other: Direction): Line[] {
  const { top, bottom } = direction.page;
  const depthOf = (y: number): number => Math.min(y - top, bottom - y);
  const isBody = other.glyphs.length >= Math.max(BODY.least, direction.glyphs.length);
  const lineEnds = other.glyphs.filter(
    (glyph, at, all) => all[at - 1]?.baseline !== glyph.baseline || all[at + 1]?.baseline !== glyph.baseline,
  );
  const ownMargin = quantile(
    middlesOf(lineEnds, direction.angle - other.angle),
    Math.min(1, BODY.strays / lineEnds.length),
    ([, y]) => depthOf(y),
  );
  const [least, most] = [MARGIN.least * (bottom - top), MARGIN.most * (bottom - top)];
  // A stamp keeps an em from the body, unless it is too large for that.
  const reachOf = (size: number): number => Math.min(most, ownMargin - (size < LARGE.points ? size : 0));
  const isOuter = ({ baseline, size }: Line): boolean =>
    depthOf(baseline) < Math.max(least, isBody ? reachOf(size) : 0);
  return [...groupBy(lines, ({ baseline }) => baseline - top < bottom - baseline).values()].flatMap(
    (side) => {
      const [outer, inner] = [side.filter(isOuter), side.filter((line) => !isOuter(line))];
      if (groupBy(outer, ({ baseline }) => Math.round(baseline)).size > STAMP.lines) return [];
      const isApart = ({ baseline, size }: Line): boolean =>
        inner.every((line) => Math.abs(line.baseline - baseline) > STAMP.apart * size);
      return outer.every(isApart) ? outer : [];
    },
  );
}

function isDiagonal({ angle }: Direction): boolean {
  return quarterTurnsOf(angle) === undefined;
}

/** The lines that are diagonal and large, and those that lie across the body and are diagonal, or large and faint. */
function watermarks(
  lines: readonly Line[],
  direction: Direction,
  body: Direction,
  isFaint: FaintTest,
): Line[] {
  if (!isDiagonal(direction) && lines.every(({ size }) => size < LARGE.points)) return [];
  const largeSize = Math.max(LARGE.points, LARGE.times * median(body.glyphs, ({ shown }) => shown.size));
  const small = (): Glyph[] => body.glyphs.filter(({ shown }) => shown.size < largeSize);
  let middles: Point[] | undefined;
  const coversBody = (line: Line): boolean =>
    liesAcross(line, (middles ??= middlesOf(small(), direction.angle - body.angle)));
  return lines.filter(
    isDiagonal(direction)
      ? (line) => line.size >= largeSize || coversBody(line)
      : (line) => line.size >= largeSize && isFaint(line.glyphs[0].shown) && coversBody(line),
  );
}

/** Takes the sure stamps out of a page's directions. The other lines that are turned or large are listed as unsure. */
export function takeOutStamps(directions: readonly Direction[], isFaint: FaintTest): Stamp[] {
  // Copies, so that every line is judged by the page as it was.
  const square = directions
    .filter((direction) => !isDiagonal(direction))
    .map((direction) => ({ ...direction }));
  return directions.flatMap((direction) => {
    const isLevel = direction.isUpright || quarterTurnsOf(direction.angle) === 0;
    if (isLevel && direction.largestSize < LARGE.points) return [];
    const lines = linesOf(
      direction.glyphs.filter(({ shown }) => !shown.isInvisible && (!isLevel || shown.size >= LARGE.points)),
    );
    if (lines.length === 0) return [];
    const other = square.find((one) => one.angle !== direction.angle);
    const sure = new Set([
      ...(square.length > 0 ? watermarks(lines, direction, square[0], isFaint) : []),
      ...(other && !isLevel && !isDiagonal(direction) ? linesInMargins(lines, direction, other) : []),
    ]);
    const stamped = new Set([...sure].flatMap(({ glyphs }) => glyphs));
    if (stamped.size > 0) direction.glyphs = direction.glyphs.filter((glyph) => !stamped.has(glyph));
    return lines.map((line) => ({
      text: line.glyphs.map(({ text }) => text).join(''),
      size: Math.round(line.size),
      isSure: sure.has(line),
    }));
  });
}
