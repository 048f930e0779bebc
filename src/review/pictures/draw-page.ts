import type { LineBox } from '../../core/document.js';
import { bottomOf } from '../../formats/layout/geometry.js';
import { turned } from '../../formats/pdf/directions.js';
import type { Pdfium } from '../../formats/pdf/pdfium.js';
import type { PictureBox } from '../protocol.js';

/** In pixels. Enough to read small print on a dense screen. */
const LONGEST_SIDE = 1800;
const WHITE = 0xffffffff;
/** FPDF_ANNOT, and FPDF_REVERSE_BYTE_ORDER for RGBA. */
const FLAGS = 0x01 | 0x10;
/** The picture travels no further than this machine. */
const QUICKEST_COMPRESSION = 1;
/** PDFium maps a point to whole pixels, so it is asked for a picture of this many. */
const GRID = 10_000;
/** In ems: how far above its baseline a line is tinted. */
const ASCENT = 0.9;

/** A page as a viewer would show it, as a PNG. */
export function drawPage(pdfium: Pdfium, page: number): Uint8Array {
  const { calls, scratch } = pdfium;
  const sides = [calls.FPDF_GetPageWidthF(page), calls.FPDF_GetPageHeightF(page)];
  const [width, height] = sides.map((side) => Math.ceil((LONGEST_SIDE * side) / Math.max(...sides)));
  const bitmap = calls.FPDFBitmap_Create(width, height, 1);
  calls.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
  calls.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, FLAGS);
  const pixels = calls.FPDFBitmap_GetBuffer(bitmap);
  const size = calls.EPDF_PNG_EncodeRGBA(pixels, width, height, 4 * width, QUICKEST_COMPRESSION, scratch);
  calls.FPDFBitmap_Destroy(bitmap);
  if (size === 0) throw new RangeError('there is no room to draw it');
  const encoded = pdfium.bytesAt(scratch, 4).readUInt32LE();
  const png = new Uint8Array(pdfium.bytesAt(encoded, size));
  calls.free(encoded);
  return png;
}

/** Where a line stands in the picture that `drawPage` makes. */
export function boxInPicture(pdfium: Pdfium, page: number, box: LineBox): PictureBox {
  const { calls, scratch } = pdfium;
  const shown = (along: number, down: number): number[] => {
    const [x, y] = turned(along, down, -box.angle);
    calls.FPDF_PageToDevice(page, 0, 0, GRID, GRID, 0, x, -y, scratch, scratch + 4);
    return [0, 4].map((offset) => pdfium.bytesAt(scratch, 8).readInt32LE(offset) / GRID);
  };
  const [[x0, y0], [x1, y1]] = [
    shown(box.left, box.baseline - ASCENT * box.size),
    shown(box.right, bottomOf(box)),
  ];
  return [Math.min(x0, x1), Math.min(y0, y1), Math.abs(x1 - x0), Math.abs(y1 - y0)];
}
