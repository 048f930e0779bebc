// A figure that was cut from another page often keeps all of that page's text, outside the paths that clip it.
import { cornersOf, Kind, onPage, type PageObject, type Point } from './page-objects.js';
import type { Pdfium } from './pdfium.js';

/** One or more closed shapes. A curve is taken to run through its control points. */
type Outline = readonly (readonly Point[])[];

const MOVE_TO = 2;
/** PDFium leaves out text that repeats one of so many objects before it. */
const REPEAT_REACH = 5;
/** In points: how near a repeat is. */
const SAME_PLACE = 1;

/** By the winding number. PDFium does not tell a path's rule, and the even-odd rule would never show more. */
function encloses(outline: Outline, [x, y]: Point): boolean {
  let winding = 0;
  for (const shape of outline) {
    let [fromX, fromY] = shape[shape.length - 1];
    for (const [toX, toY] of shape) {
      if (fromY <= y !== toY <= y && x < fromX + ((y - fromY) * (toX - fromX)) / (toY - fromY))
        winding += Math.sign(toY - fromY);
      [fromX, fromY] = [toX, toY];
    }
  }
  return winding !== 0;
}

/** The clipping paths of one page. A form's bounding box is among them. */
export class Clips {
  /** By the address of its first segment, since many objects share one path. */
  private readonly outlines: Map<number, Outline> = new Map();

  constructor(
    private readonly pdfium: Pdfium,
    private readonly objects: readonly PageObject[],
  ) {}

  /** Whether some text is shown at a point of the page. Undefined if it is not clipped. */
  testFor(text: PageObject): ((point: Point) => boolean) | undefined {
    const own = this.around(text);
    if (own.length === 0) return undefined;
    const copies = [own, ...this.repeatsOf(text).map((repeat) => this.around(repeat))];
    return (point) => copies.some((outlines) => outlines.every((outline) => encloses(outline, point)));
  }

  /** Flattened transparency draws text several times, each time clipped to another part of it. */
  private repeatsOf(text: PageObject): PageObject[] {
    const { pdfium, objects } = this;
    const later: PageObject[] = [];
    for (let at = text.order + 1; at < objects.length && later.length < REPEAT_REACH; at++)
      if (objects[at].kind === Kind.Text) later.push(objects[at]);
    const corners = cornersOf(pdfium, text).flat();
    const next = later.find((other) =>
      cornersOf(pdfium, other)
        .flat()
        .every((value, at) => Math.abs(value - corners[at]) < SAME_PLACE),
    );
    return next ? [next, ...this.repeatsOf(next)] : [];
  }

  private around(object: PageObject | undefined): Outline[] {
    if (object === undefined) return [];
    const { calls } = this.pdfium;
    const outlines = this.around(object.form);
    const clip = calls.FPDFPageObj_GetClipPath(object.handle);
    for (let path = calls.FPDFClipPath_CountPaths(clip) - 1; path >= 0; path--) {
      const key = calls.FPDFClipPath_GetPathSegment(clip, path, 0);
      if (!this.outlines.has(key)) this.outlines.set(key, this.read(clip, path, object.form));
      outlines.push(this.outlines.get(key)!);
    }
    return outlines;
  }

  private read(clip: number, path: number, form: PageObject | undefined): Outline {
    const { pdfium } = this;
    const { calls, scratch } = pdfium;
    const shapes: Point[][] = [];
    for (let at = 0, count = calls.FPDFClipPath_CountPathSegments(clip, path); at < count; at++) {
      const segment = calls.FPDFClipPath_GetPathSegment(clip, path, at);
      if (at === 0 || calls.FPDFPathSegment_GetType(segment) === MOVE_TO) shapes.push([]);
      calls.FPDFPathSegment_GetPoint(segment, scratch, scratch + 4);
      shapes[shapes.length - 1].push([pdfium.float(0), pdfium.float(1)]);
    }
    return shapes.map((shape) => onPage(pdfium, form, shape));
  }
}
