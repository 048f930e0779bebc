// One sheet of ECMA-376's SpreadsheetML, written as its rows come. SheetJS would hold them all, several times over.
import { escapeUTF8 } from 'entities/escape';
import { Zip, ZipDeflate } from 'fflate';
import { LinetagError } from '../../core/errors.js';
import { type Chunks, peek, type Stream } from '../../core/streams.js';
import { thousands } from '../../core/wording.js';
import type { Cell } from '../records/record-table.js';

/** Excel's limit, and what a zip archive holds without its 64-bit extension. */
const MOST = { rows: 2 ** 20, columns: 2 ** 14, bytes: 2 ** 32 - 1 };
const PIECE_LENGTH = 2 ** 16;
const WIDTH = { least: 12, most: 48 };
/** With a fixed date, equal rows give equal bytes. The extra field shows who wrote them, until a spreadsheet saves them anew. */
const ATTRIBUTES = { mtime: new Date(2000, 0, 1), extra: { 0x746c: Buffer.from('linetag') } };

const OPEN_XML = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${OPEN_XML}/spreadsheetml/2006/main"`;
const RELATIONS = `${OPEN_XML}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
/** Places among `cellXfs`. With `quotePrefix`, text stays text even when its cell is edited. */
const STYLE = { text: 1, heading: 2, share: 3 };

function relationships(targets: Readonly<Record<string, string>>): string {
  const each = Object.entries(targets).map(
    ([type, target]) => `<Relationship Id="${type}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function contentType(part: string, type: string): string {
  return `<Override PartName="/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.${type}+xml"/>`;
}

const FIXED_PARTS: Readonly<Record<string, string>> = {
  'docProps/app.xml': `<Properties xmlns="${OPEN_XML}/officeDocument/2006/extended-properties"><Application>linetag</Application></Properties>`,
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets><sheet name="Records" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
  '_rels/.rels': relationships({
    officeDocument: 'xl/workbook.xml',
    'extended-properties': 'docProps/app.xml',
  }),
  '[Content_Types].xml': `<Types xmlns="${OPEN_XML}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${contentType('docProps/app', 'extended-properties')}${contentType('xl/workbook', 'spreadsheetml.sheet.main')}
${contentType('xl/styles', 'spreadsheetml.styles')}${contentType('xl/worksheets/sheet1', 'spreadsheetml.worksheet')}</Types>`,
  'xl/styles.xml': `<styleSheet ${MAIN}>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="4"><xf xfId="0"/><xf xfId="0" quotePrefix="1"/><xf xfId="0" fontId="1" applyFont="1" quotePrefix="1"/>
<xf xfId="0" numFmtId="2" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
};

/** What XML cannot hold is written `_x0001_`, and so is the `_` of a text that looks like that. */
const NEEDS_CODE = /_(?=x[\dA-Fa-f]{4}_)|[^\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function columnName(index: number): string {
  return (index >= 26 ? columnName(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

function cellXml(cell: Cell, place: string, isHeading: boolean): string {
  if (cell === null) return '';
  if (typeof cell === 'boolean') return `<c r="${place}" t="b"><v>${Number(cell)}</v></c>`;
  if (typeof cell === 'number')
    return `<c r="${place}" s="${Number.isInteger(cell) ? 0 : STYLE.share}"><v>${cell}</v></c>`;
  const text = escapeUTF8(cell).replace(
    NEEDS_CODE,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
  return `<c r="${place}" t="inlineStr" s="${isHeading ? STYLE.heading : STYLE.text}"><is><t xml:space="preserve">${text}</t></is></c>`;
}

function checkSize(size: number, unit: keyof typeof MOST): void {
  if (size <= MOST[unit]) return;
  throw new LinetagError(`a workbook cannot hold more than ${thousands(MOST[unit])} ${unit}`, {
    code: 'LIMIT_EXCEEDED',
    remedy: 'Write CSV, or give --output a folder.',
  });
}

async function* sheetXml(rows: Stream<readonly Cell[]>): AsyncGenerator<string> {
  const [headings = [], all] = await peek(rows);
  checkSize(headings.length, 'columns');
  const names = headings.map((_, index) => columnName(index));
  const widths = headings.map((heading, index) => {
    const width = /Page$|Line$|^confidence$|^checked$/.test(String(heading)) ? WIDTH.least : WIDTH.most;
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  let piece = `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">${frozen}</sheetView></sheetViews><cols>${widths.join('')}</cols><sheetData>`;
  let row = 0;
  for await (const cells of all) {
    checkSize(++row, 'rows');
    piece += `<row r="${row}">${cells.map((cell, index) => cellXml(cell, names[index] + row, row === 1)).join('')}</row>`;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  yield `${piece}</sheetData><autoFilter ref="A1:${names.at(-1)}${row}"/></worksheet>`;
}

/** A workbook whose first row is its headings. No text becomes a formula, a number or a date. */
export async function* xlsxChunks(rows: Stream<readonly Cell[]>): Chunks {
  const [, sheetPieces] = await peek(sheetXml(rows));
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  const added = (name: string): ZipDeflate => {
    const file = Object.assign(new ZipDeflate(name, { level: 1 }), ATTRIBUTES);
    zip.add(file);
    return file;
  };
  for (const [name, xml] of Object.entries(FIXED_PARTS))
    added(name).push(Buffer.from(DECLARATION + xml), true);
  const sheet = added('xl/worksheets/sheet1.xml');
  let size = 0;
  for await (const piece of sheetPieces) {
    const bytes = Buffer.from(piece);
    checkSize((size += bytes.length), 'bytes');
    sheet.push(bytes);
    yield* ready.splice(0);
  }
  sheet.push(new Uint8Array(), true);
  zip.end();
  yield* ready;
}
