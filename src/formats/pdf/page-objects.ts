// What a page draws, with the marks that bear on its text.
import type { Pdfium } from './pdfium.js';

export const Kind = { Text: 1, Path: 2, Image: 3, Form: 5 } as const;
export const TextMode = { Outline: 1, Invisible: 3 } as const;
/** More shapes than a background and some rules: a drawing, or letters turned into outlines. */
const MANY_PATHS = 20;
/** From 0 to 255: ink that is lighter than this, or less opaque than that, lets other text be read through it. */
const FAINT = { lightness: 127, opacity: 200 };

export type Point = readonly [x: number, y: number];

export interface PageObject {
  readonly handle: number;
  readonly kind: number;
  /** Its place in the order of drawing. */
  readonly order: number;
  /** The form that draws it. */
  readonly form: PageObject | undefined;
  /** The innermost mark that puts it in a layer. Objects within one mark share its handle. */
  layer: number | undefined;
  /** The mark that gives text in place of its glyphs. */
  replacement: number | undefined;
}

function readMarks(pdfium: Pdfium, object: PageObject): void {
  const { calls } = pdfium;
  for (let at = 0, count = calls.FPDFPageObj_CountMarks(object.handle); at < count; at++) {
    const mark = calls.FPDFPageObj_GetMark(object.handle, at);
    if (calls.FPDFPageObjMark_GetParamValueType(mark, pdfium.cString('ActualText')))
      object.replacement = mark;
    // Nearly all marks are of a tagged PDF's structure, and the length of their names tells most of them at once.
    calls.FPDFPageObjMark_GetName(mark, 0, 0, pdfium.scratch);
    if (pdfium.integer(0) !== 2 * 'OC\0'.length) continue;
    const tag = pdfium.text('utf16le', (to, size) =>
      calls.FPDFPageObjMark_GetName(mark, to, size, to + size),
    );
    if (tag === 'OC') object.layer = mark;
  }
}

/** All that a page draws. A form is followed by what is inside it. */
export function objectsOf(pdfium: Pdfium, page: number): PageObject[] {
  const { calls } = pdfium;
  const objects: PageObject[] = [];
  const add = (handle: number, form?: PageObject): void => {
    const kind = calls.FPDFPageObj_GetType(handle);
    const object = { handle, kind, order: objects.length, form, layer: undefined, replacement: undefined };
    objects.push(object);
    if (kind === Kind.Text || kind === Kind.Form) readMarks(pdfium, object);
    if (kind !== Kind.Form) return;
    for (let at = 0, count = calls.FPDFFormObj_CountObjects(handle); at < count; at++)
      add(calls.FPDFFormObj_GetObject(handle, at), object);
  };
  for (let at = 0, count = calls.FPDFPage_CountObjects(page); at < count; at++)
    add(calls.FPDFPage_GetObject(page, at));
  return objects;
}

/** An object and the forms around it, from the inside out. */
export function withForms(object: PageObject | undefined): PageObject[] {
  return object ? [object, ...withForms(object.form)] : [];
}

/** Where points in an object's own space are on the page. PDFium gives places in the space of the form around them. */
export function onPage(
  pdfium: Pdfium,
  space: PageObject | undefined,
  points: readonly Point[],
): readonly Point[] {
  return withForms(space).reduce((inner, { handle }) => {
    pdfium.calls.FPDFPageObj_GetMatrix(handle, pdfium.scratch);
    const [a, b, c, d, e, f] = pdfium.firstFloats(6);
    return inner.map(([x, y]): Point => [a * x + c * y + e, b * x + d * y + f]);
  }, points);
}

/** The corners of an object's ink. The first two are the ends of its lower edge. */
export function cornersOf(pdfium: Pdfium, { handle, form }: PageObject): readonly Point[] {
  pdfium.calls.FPDFPageObj_GetRotatedBounds(handle, pdfium.scratch);
  const corners = [0, 2, 4, 6].map((at): Point => [pdfium.float(at), pdfium.float(at + 1)]);
  return onPage(pdfium, form, corners);
}

/** Whether text is light, translucent or only outlined. */
export function isFaint(pdfium: Pdfium, text: PageObject): boolean {
  const { calls, scratch } = pdfium;
  if (calls.FPDFTextObj_GetTextRenderMode(text.handle) === TextMode.Outline) return true;
  return withForms(text).some(({ handle, kind }) => {
    if (!calls.FPDFPageObj_GetFillColor(handle, scratch, scratch + 4, scratch + 8, scratch + 12))
      return false;
    const [red, green, blue, opacity] = [0, 1, 2, 3].map((at) => pdfium.integer(at));
    return opacity < FAINT.opacity || (kind === Kind.Text && (red + green + blue) / 3 >= FAINT.lightness);
  });
}

export function hasImage(objects: readonly PageObject[]): boolean {
  return objects.some(({ kind }) => kind === Kind.Image);
}

export function hasDrawing(objects: readonly PageObject[]): boolean {
  return objects.filter(({ kind }) => kind === Kind.Path).length > MANY_PATHS;
}
