import { servePool } from '../../compute/threads/pool.js';
import { asBuffer } from '../../core/file-bytes.js';
import { allBytes, readChunks, unpack } from '../../formats/input/read-bytes.js';
import { usePdfPage } from '../../formats/pdf/read-pdf.js';
import type { PdfSource } from '../documents/read-documents.js';
import { boxInPicture, drawPage } from './draw-page.js';
import type { PictureTask } from './pictures.js';

async function bytesOf(pdf: PdfSource, name: string): Promise<Buffer> {
  const chunks =
    typeof pdf === 'string' ? readChunks(pdf, undefined) : (await unpack([asBuffer(pdf)], name)).chunks;
  return allBytes(chunks, 0, name);
}

servePool(
  () =>
    async ({ pdf, name, page, rows }: PictureTask) =>
      usePdfPage(
        await bytesOf(pdf, name),
        name,
        page - 1,
        (pdfium, handle) =>
          rows?.map(({ row, box }) => ({ row, box: boxInPicture(pdfium, handle, box) })) ??
          drawPage(pdfium, handle),
      ),
);
