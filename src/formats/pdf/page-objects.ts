// What a page draws besides its text, and what it hides.
import { groupBy } from '../../core/arrays.js';
import type { Pdfium } from './pdfium.js';

const Kind = { Text: 1, Path: 2, Image: 3, Form: 5 } as const;
export const INVISIBLE_TEXT_MODE = 3;
/** More shapes than a background and some rules: a drawing, or letters turned into outlines. */
const MANY_PATHS = 20;
/** In pixels: the side of the picture in which a layer is looked for. */
const PROBE_SIDE = 400;

export interface PageObject {
  readonly handle: number;
  readonly kind: number;
  /** The names of the layers that it is in, joined. */
  readonly layers?: string;
}

function layersOf(pdfium: Pdfium, object: number, outer: string | undefined): string | undefined {
  const { calls } = pdfium;
  let layers = outer;
  for (let at = calls.FPDFPageObj_CountMarks(object) - 1; at >= 0; at--) {
    const mark = calls.FPDFPageObj_GetMark(object, at);
    // Nearly all marks are of a tagged PDF's structure, and the length of their names tells most of them at once.
    calls.FPDFPageObjMark_GetName(mark, 0, 0, pdfium.scratch);
    if (pdfium.bytesAt(pdfium.scratch, 1)[0] !== 2 * 'OC\0'.length) continue;
    const tag = pdfium.text('utf16le', (to, size) =>
      calls.FPDFPageObjMark_GetName(mark, to, size, to + size),
    );
    if (tag !== 'OC') continue;
    const name = pdfium.text('utf16le', (to, size) =>
      calls.FPDFPageObjMark_GetParamStringValue(mark, pdfium.cString('Name'), to, size, to + size + 8),
    );
    layers = `${layers ?? ''}/${name}`;
  }
  return layers;
}

/** All that a page draws, with what is inside its forms. */
export function objectsOf(pdfium: Pdfium, page: number): PageObject[] {
  const { calls } = pdfium;
  const objects: PageObject[] = [];
  const add = (handle: number, outerLayers?: string): void => {
    const kind = calls.FPDFPageObj_GetType(handle);
    const holdsText = kind === Kind.Text || kind === Kind.Form;
    const layers = holdsText ? layersOf(pdfium, handle, outerLayers) : undefined;
    if (kind !== Kind.Form) return void objects.push({ handle, kind, layers });
    for (let at = 0, count = calls.FPDFFormObj_CountObjects(handle); at < count; at++)
      add(calls.FPDFFormObj_GetObject(handle, at), layers);
  };
  for (let at = 0, count = calls.FPDFPage_CountObjects(page); at < count; at++)
    add(calls.FPDFPage_GetObject(page, at));
  return objects;
}

export function hasImage(objects: readonly PageObject[]): boolean {
  return objects.some(({ kind }) => kind === Kind.Image);
}

export function hasDrawing(objects: readonly PageObject[]): boolean {
  return objects.filter(({ kind }) => kind === Kind.Path).length > MANY_PATHS;
}

function leavesInk(pdfium: Pdfium, page: number): boolean {
  const { calls } = pdfium;
  const bitmap = calls.FPDFBitmap_Create(PROBE_SIDE, PROBE_SIDE, 1);
  calls.FPDFBitmap_FillRect(bitmap, 0, 0, PROBE_SIDE, PROBE_SIDE, 0);
  calls.FPDF_RenderPageBitmap(bitmap, page, 0, 0, PROBE_SIDE, PROBE_SIDE, 0, 0);
  const pixels = pdfium.bytesAt(calls.FPDFBitmap_GetBuffer(bitmap), 4 * PROBE_SIDE ** 2);
  const isBlank = pixels.equals(Buffer.alloc(pixels.length));
  calls.FPDFBitmap_Destroy(bitmap);
  return !isBlank;
}

/**
 * Switches off the text in layers that a viewer would not show. PDFium tells which those are only by drawing, so each
 * layer's text is drawn alone. Hidden text stays where it is most of a scanned page's: some OCR programs put it there.
 */
export function switchOffHiddenLayers(pdfium: Pdfium, page: number, objects: readonly PageObject[]): void {
  const { calls } = pdfium;
  const layered = objects.filter(
    ({ handle, layers }) =>
      layers !== undefined && calls.FPDFTextObj_GetTextRenderMode(handle) !== INVISIBLE_TEXT_MODE,
  );
  if (layered.length === 0) return;
  const switchTo = (isOn: boolean, some: readonly PageObject[]): void =>
    some.forEach(({ handle }) => calls.FPDFPageObj_SetIsActive(handle, Number(isOn)));
  switchTo(false, objects);
  const hidden = [...groupBy(layered, ({ layers }) => layers).values()].flatMap((layer) => {
    const sample = layer.filter((_, at) => at % Math.ceil(layer.length / 8) === 0);
    switchTo(true, sample);
    const isShown = leavesInk(pdfium, page);
    switchTo(false, sample);
    return isShown ? [] : layer;
  });
  switchTo(true, objects);
  const textCount = objects.filter(({ kind }) => kind === Kind.Text).length;
  if (!hasImage(objects) || hidden.length < 0.9 * textCount) switchTo(false, hidden);
}
