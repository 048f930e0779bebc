// Observable Plot draws the charts here, as SVG, so that a page needs no script. Colours come from the page's style.
import * as Plot from '@observablehq/plot';
import { DOMImplementation, type Element, XMLSerializer } from '@xmldom/xmldom';
import type { Curve } from '../../evaluation/curves.js';
import { Markup } from '../../html/markup.js';

const COLOUR = 'var(--colour)';
const CARD = 'var(--card)';
const WIDTH = 290;
/** A curve keeps at most about twice this many points. */
const CURVE_STEPS = 150;

type Point = readonly [x: number, y: number];

function draw(ariaLabel: string, options: Plot.PlotOptions): Markup {
  const document = new DOMImplementation().createHTMLDocument();
  const chart = Plot.plot({ width: WIDTH, ariaLabel, ...options, document: document as unknown as Document });
  const svg = chart as unknown as Element;
  // The security policy admits only the page's own style.
  for (const style of Array.from(svg.getElementsByTagName('style'))) svg.removeChild(style);
  svg.setAttribute('role', 'img');
  return new Markup(new XMLSerializer().serializeToString(svg));
}

function axis(label: string | null, options: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return {
    label,
    labelAnchor: 'center',
    labelArrow: 'none',
    tickSize: 0,
    tickPadding: 6,
    grid: true,
    tickFormat: (tick: number | string) => String(typeof tick === 'number' ? Number(tick.toFixed(4)) : tick),
    ...options,
  };
}

/** The first and the last point of each small step in x. */
function thinned({ x, y }: Curve): Point[] {
  const stepOf = (point: number): number => Math.floor(x[point] * CURVE_STEPS);
  return [...x.keys()]
    .filter((point) => stepOf(point) !== stepOf(point - 1) || stepOf(point) !== stepOf(point + 1))
    .map((point) => [x[point], y[point]]);
}

/** A precision-recall curve with a dot where the model decides, and a ring where a plain argmax would. */
export function precisionRecallChart(
  curve: Curve,
  decided: Point,
  argmax: Point | undefined,
  isSmall: boolean,
): Markup {
  const points = thinned(curve);
  const share = {
    domain: [0, 1],
    ticks: isSmall ? [0, 0.5, 1] : [0, 0.25, 0.5, 0.75, 1],
  };
  return draw('Precision against recall', {
    ...(isSmall ? { width: 160, height: 140 } : { height: 220 }),
    marginTop: 12,
    marginRight: 8,
    marginBottom: 34,
    marginLeft: isSmall ? 38 : 48,
    x: axis('Recall', share),
    y: axis('Precision', share),
    marks: [
      Plot.areaY(points, { x: '0', y1: 0, y2: '1', fill: COLOUR, fillOpacity: 0.12 }),
      Plot.line(points, { stroke: COLOUR, strokeWidth: 2 }),
      Plot.dot(argmax ? [argmax] : [], { r: 4.5, stroke: 'var(--ink)', fill: CARD }),
      Plot.dot([decided], { r: 4.5, fill: 'var(--ink)', stroke: CARD }),
    ],
  });
}

export interface Series {
  readonly points: readonly Point[];
  /** The class that colours it. */
  readonly colour: string;
}

/** Measures over the steps of training. */
export function learningChart(measure: string, unit: string, series: readonly Series[]): Markup {
  const steps = series.flatMap(({ points }) => points.map(([step]) => step));
  return draw(`${measure} by ${unit}`, {
    height: 200,
    marginTop: 12,
    marginRight: 8,
    marginBottom: 34,
    x: axis(unit, { ticks: Math.min(5, new Set(steps).size - 1), grid: false }),
    y: axis(null, { ticks: 4, nice: true }),
    marks: series.map(({ points, colour }) =>
      Plot.line(points, { stroke: COLOUR, strokeWidth: 2, className: colour }),
    ),
  });
}

export interface Dots {
  readonly values: readonly { readonly row: string; readonly value: number }[];
  readonly colour?: string;
  /** Drawn as faint ticks, for the parts that a mean is made of. */
  readonly isMinor?: boolean;
}

/** Scores along a line for each of `rows`. Groups of dots are set a little apart, so that equal scores all show. */
export function dotChart(measure: string, rows: readonly string[], groups: readonly Dots[]): Markup {
  const major = groups.filter(({ isMinor }) => !isMinor);
  const place = { x: 'value', y: 'row', fill: COLOUR };
  return draw(measure, {
    height: 30 + (18 + 6 * major.length) * rows.length,
    marginTop: 6,
    marginRight: 14,
    marginBottom: 24,
    marginLeft: 14 + 6.2 * Math.max(...rows.map(({ length }) => length)),
    x: axis(null, { ticks: 3, nice: true, inset: 6 }),
    y: axis(null, { type: 'point', domain: rows }),
    marks: groups.map((group) =>
      Plot.dot(group.values, {
        ...place,
        className: group.colour,
        ...(group.isMinor
          ? { r: 3, fillOpacity: 0.35 }
          : {
              r: 4.5,
              stroke: CARD,
              strokeWidth: 1,
              dy: 6 * (major.indexOf(group) - (major.length - 1) / 2),
            }),
      }),
    ),
  });
}
