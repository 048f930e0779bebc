import type { LineBox } from '../../core/document.js';
import type { ReviewDocument } from '../documents/document.js';
import { titleOf } from '../documents/file-names.js';
import type { PdfSource } from '../documents/read-documents.js';
import type { RowPlace } from '../protocol.js';
import { Thread } from '../thread.js';

export interface PictureTask {
  readonly pdf: PdfSource;
  readonly name: string;
  /** Counts from 1. */
  readonly page: number;
  /** Given where their places are wanted, and not the picture. */
  readonly rows?: readonly { readonly row: number; readonly box: LineBox }[];
}

/** Draws the pages of PDFs on a thread of its own, since a scan's page can take seconds. */
export class Pictures {
  private readonly thread: Thread<PictureTask>;

  constructor(signal: AbortSignal | undefined) {
    this.thread = new Thread('review-pictures', signal);
  }

  draw({ pdf, fileName }: ReviewDocument, page: number): Promise<Uint8Array> {
    return this.thread.run({ pdf: pdf!, name: titleOf(fileName), page });
  }

  placesOn({ pdf, fileName, work: { text } }: ReviewDocument, page: number): Promise<RowPlace[]> {
    const rows = text.rows.flatMap((index, row) => {
      const box = text.pages?.[index] === page && text.prints?.[index]?.box;
      return box ? { row, box } : [];
    });
    return this.thread.run({ pdf: pdf!, name: titleOf(fileName), page, rows });
  }
}
