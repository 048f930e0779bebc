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

/** Throws if a file that starts with `head` is a document in a zip archive. */
export function refuseOtherDocument(file: string, head: Buffer): void {
  if (head.toString('latin1', 0, 4) !== 'PK\x03\x04') return;
  // The parts of an archive within this one show through, and say nothing of it.
  const [start] = head.toString('latin1').split(INNER_ARCHIVE, 1);
  const first = ARCHIVES.find(([part]) => part.test(start));
  const [, , kind, remedy] = first ?? ARCHIVES.find(([, name]) => name.test(extensionOf(file))) ?? [];
  if (kind !== undefined)
    throw new LinetagError(`this is ${kind}, which linetag does not read`, { file, remedy });
}
