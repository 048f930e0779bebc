// Documents that have no reader are refused by name, with a program that converts them.
import { LinetagError } from '../../core/errors.js';
import { byPandoc } from '../markup/other-markup.js';
import { extensionOf } from './gzip.js';

export const BY_LIBREOFFICE = 'Convert it first: "soffice --headless --convert-to pdf".';

/** The name of a part of the archive, or its stated type, says what it is. So does the extension, if that comes late. */
const ARCHIVES: readonly (readonly [part: RegExp, extension: RegExp, kind: string, remedy: string])[] = [
  [/application\/epub\+zip|META-INF\/container\.xml/, /^\.epub/, 'an EPUB book', byPandoc('epub')],
  [/opendocument\.text/, /^\.o[dt]t/, 'an OpenDocument text (odt)', byPandoc('odt')],
  [/opendocument\.presentation/, /^\.o[dt]p/, 'an OpenDocument presentation (odp)', BY_LIBREOFFICE],
  [/opendocument\.graphics/, /^\.o[dt]g/, 'an OpenDocument drawing (odg)', BY_LIBREOFFICE],
  [/\0word\/(?:document|_rels|styles)/, /^\.do[ct][xm]/, 'a Word document (docx)', byPandoc('docx')],
  [
    /\0ppt\/(?:presentation|_rels|slide)/,
    /^\.p[po][st][xm]/,
    'a PowerPoint presentation (pptx)',
    BY_LIBREOFFICE,
  ],
  [/\.fdseq|\.fpage/, /^\.o?xps/, 'an XPS document', 'Convert it first: "mutool convert -o out.pdf".'],
  [
    /\0Index\/\w+\.iwa/,
    /^\.(?:pages|numbers|key)$/,
    'a file of Pages, Numbers or Keynote',
    'Export it from that program as PDF, text or CSV.',
  ],
];

const INNER_ARCHIVE = /\.(?:docx|pptx|xlsx|od[tpsg]|epub|zip)/i;

/* eslint-disable no-control-regex -- file signatures are made of control characters */
const SIGNATURES: readonly (readonly [start: RegExp, kind: string, remedy: string])[] = [
  [/^%PDF-\d/, 'a PDF file', 'Leave --format out, or give --format pdf.'],
  [/^PK\x03\x04/, 'a zip archive or an Office file', 'Unpack it, or save it as text or CSV.'],
  [/^\xd0\xcf\x11\xe0/, 'an Office file', 'Leave --format out, or save it as text or CSV.'],
  [/^(\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, 'a compressed file', 'Unpack it, or pack it with gzip.'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*)/, 'an image', 'Extract its text first, with OCR.'],
  [/^[^]{4}\0{4}\{"/, 'a model file', 'Give a text file or a table. A model goes after --model.'],
];
/* eslint-enable no-control-regex */

/** Throws if a file that starts with `head` is a document in a zip archive. */
function refuseOtherDocument(file: string, head: Buffer): void {
  if (head.toString('latin1', 0, 4) !== 'PK\x03\x04') return;
  // The parts of an archive within this one show through, and say nothing of it.
  const [start] = head.toString('latin1').split(INNER_ARCHIVE, 1);
  const first = ARCHIVES.find(([part]) => part.test(start));
  const [, , kind, remedy] = first ?? ARCHIVES.find(([, name]) => name.test(extensionOf(file))) ?? [];
  if (kind !== undefined)
    throw new LinetagError(`this is ${kind}, which linetag does not read`, {
      code: 'UNSUPPORTED_FORMAT',
      file,
      remedy,
    });
}

/** Throws if a file that is to be read as text starts as some other kind does. */
export function refuseBinaryFile(file: string, head: Buffer): void {
  refuseOtherDocument(file, head);
  const [, kind, remedy] = SIGNATURES.find(([start]) => start.test(head.toString('latin1', 0, 16))) ?? [];
  if (kind) throw new LinetagError(`this is ${kind}, not text`, { code: 'UNSUPPORTED_FORMAT', file, remedy });
}
