// Two pages on one sheet. Figures may leave no text of one level with the other's, so no gutter need show them.
import { quantile } from '../../core/arrays.js';
import { orderOf } from './bands.js';
import { PROSE } from './column-evidence.js';
import { widthOf } from './geometry.js';
import type { TextRow } from './rows.js';

/** In ems: the least margin on either side of a fold. */
const INNER_MARGIN = 2;
/** The share of a sheet's phrases that may be in the fold, as a wide figure's are, or be drawn out of turn. */
const STRAYS = 0.15;

/** The phrases of each page, if there is a white fold with running text on both sides, drawn one side after the other. */
export function pagesOfSpread(
  phrases: readonly TextRow[],
  fold: number | undefined,
  rightToLeft: boolean,
): (readonly TextRow[])[] {
  if (fold === undefined) return [phrases];
  const pages = [phrases.filter(({ left }) => left < fold), phrases.filter(({ left }) => left >= fold)];
  const isInFold = ({ left, right, size }: TextRow): boolean =>
    left < fold + INNER_MARGIN * size && right > fold - INNER_MARGIN * size;
  const prose = pages.map((page) => page.filter((phrase) => widthOf(phrase) >= PROSE.width * phrase.size));
  const [fewer, more] = prose.map((lines) => lines.length).sort((a, b) => a - b);
  if (fewer === 0 || more < PROSE.lines || prose.flat().filter(isInFold).length > STRAYS * (fewer + more))
    return [phrases];
  const isDrawnBefore = (first: readonly TextRow[], second: readonly TextRow[]): boolean =>
    quantile(first, 1 - STRAYS, orderOf) < quantile(second, STRAYS, orderOf);
  if (!isDrawnBefore(prose[0], prose[1]) && !isDrawnBefore(prose[1], prose[0])) return [phrases];
  return rightToLeft ? pages.reverse() : pages;
}
