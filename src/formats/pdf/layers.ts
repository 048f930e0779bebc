// PDFium tells which layers a viewer hides only by drawing, so the text of each is drawn alone.
import { groupBy } from '../../core/arrays.js';
import { hasImage, Kind, type PageObject, TextMode, withForms } from './page-objects.js';
import type { Pdfium } from './pdfium.js';

/** In pixels: the side of the picture in which a layer is looked for. */
const PROBE_SIDE = 300;
/** In points: off any page. */
const FAR_AWAY = 1e5;
/** Hidden text stays where it is this share of a scanned page's: some OCR programs put it there. */
const OCR_SHARE = 0.9;

function hasInkThenDestroy(pdfium: Pdfium, bitmap: number): boolean {
  if (bitmap === 0) return false;
  const { calls } = pdfium;
  const length = calls.FPDFBitmap_GetStride(bitmap) * calls.FPDFBitmap_GetHeight(bitmap);
  const pixels = pdfium.bytesAt(calls.FPDFBitmap_GetBuffer(bitmap), length);
  const isBlank = pixels.equals(Buffer.alloc(length));
  calls.FPDFBitmap_Destroy(bitmap);
  return !isBlank;
}

/**
 * Switches off the text in layers that a viewer would not show.
 * @param formsMayBeLayered Whether the file may put a whole form in a layer, which no mark shows.
 */
export function switchOffHiddenLayers(
  pdfium: Pdfium,
  { document, page }: { document: number; page: number },
  objects: readonly PageObject[],
  formsMayBeLayered: () => boolean,
): void {
  const { calls } = pdfium;
  const texts = objects.filter(({ kind }) => kind === Kind.Text);
  const layered = texts.filter(
    (text) =>
      (text.layer !== undefined ||
        (text.form !== undefined && formsMayBeLayered()) ||
        withForms(text.form).some(({ layer }) => layer !== undefined)) &&
      calls.FPDFTextObj_GetTextRenderMode(text.handle) !== TextMode.Invisible,
  );
  if (layered.length === 0) return;
  const switchTo = (isOn: boolean, some: readonly PageObject[]): void =>
    some.forEach(({ handle }) => calls.FPDFPageObj_SetIsActive(handle, Number(isOn)));
  const isShown = (some: readonly PageObject[]): boolean => {
    const drawn = [...some, ...withForms(some[0].form)];
    const bitmap = calls.FPDFBitmap_Create(PROBE_SIDE, PROBE_SIDE, 1);
    calls.FPDFBitmap_FillRect(bitmap, 0, 0, PROBE_SIDE, PROBE_SIDE, 0);
    switchTo(true, drawn);
    calls.FPDF_RenderPageBitmap(bitmap, page, 0, 0, PROBE_SIDE, PROBE_SIDE, 0, 0);
    switchTo(false, drawn);
    return hasInkThenDestroy(pdfium, bitmap);
  };
  // This drawing ignores layers. Text in a font that the file leaves to the viewer may have no ink here at all.
  const hasInk = ({ handle }: PageObject): boolean =>
    hasInkThenDestroy(pdfium, calls.FPDFTextObj_GetRenderedBitmap(document, page, handle, 1));

  switchTo(false, objects);
  const blank = [...groupBy(layered, ({ layer, form }) => layer ?? form!.handle).values()].filter(
    (layer) => !isShown(layer.slice(0, 1)) && !isShown(layer),
  );
  switchTo(true, objects);
  const hidden = blank.filter((layer) => layer.some(hasInk)).flat();
  if (hasImage(objects) && hidden.length >= OCR_SHARE * texts.length) return;
  switchTo(false, hidden);
  // PDFium leaves out text that repeats other text in the same place, even if that is switched off.
  for (const { handle } of hidden) calls.FPDFPageObj_Transform(handle, 1, 0, 0, 1, FAR_AWAY, 0);
}
