/** A grey image over the whole page, as a scanner makes. */
export const SCAN = 'q 595 0 0 842 0 0 cm /Image Do Q';

/** Operators that show text in Courier, whose characters are 0.6 em wide, `y` points below the top of an A4 page. */
export function show(text, x, y, { size = 10, degrees = 0, state = '' } = {}) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180).toFixed(5));
  const codes = Buffer.from(text.replaceAll('–', '\x96').replaceAll('ﬁ', '\x01'), 'latin1').toString('hex');
  return `q BT /Courier ${size} Tf ${state} ${cos} ${sin} ${(-sin).toFixed(5)} ${cos} ${x} ${842 - y} Tm <${codes}> Tj ET Q`;
}

/** The operators for each of these lines, one under the other. */
export function column(lines, x, y, options = {}) {
  return lines.map((line, at) => show(line, x, y + 12 * at, options));
}

export function streamOf(draw, entries = '') {
  const content = [draw].flat(Infinity).join('\n');
  return `<< /Length ${content.length} ${entries} >>\nstream\n${content}\nendstream`;
}

/** A form, which draws with the resources of its page. */
export function form(draw, entries = '/BBox [0 0 595 842]') {
  return streamOf(draw, `/Subtype /Form ${entries}`);
}

/**
 * A PDF. Each page is its lines of Latin-1 text, or `{ draw, entries, stream }`: its operators, and further entries
 * for the dictionaries of the page and of its content. `catalog` has entries for the root. `more` has further objects,
 * by names that are written `@name` wherever they are referred to. Pages know each by that name, as any kind of resource.
 */
export function makePdf(pages, { catalog = '', trailer = '', more = {} } = {}) {
  const names = Object.keys(more);
  const named = names.map((name) => `/${name} @${name}`).join(' ');
  const encoding = '<< /BaseEncoding /WinAnsiEncoding /Differences [1 /fi] >>';
  const resources = `<< /Font << /Courier 3 0 R ${named} >> /XObject << /Image 4 0 R ${named} >> /Properties << ${named} >> /ExtGState << ${named} >> >>`;
  const kids = pages.map((_, at) => `${5 + 2 * at} 0 R`).join(' ');
  const objects = [
    `<< /Type /Catalog /Pages 2 0 R ${catalog} >>`,
    `<< /Type /Pages /Count ${pages.length} /Kids [${kids}] /MediaBox [0 0 595 842] /Resources ${resources} >>`,
    `<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding ${encoding} >>`,
    '<< /Subtype /Image /Width 1 /Height 1 /ColorSpace /DeviceGray /BitsPerComponent 8 /Length 1 >>\nstream\nx\nendstream',
    ...pages.flatMap((page, at) => {
      const { draw, entries = '', stream = '' } = Array.isArray(page) ? { draw: column(page, 40, 60) } : page;
      return [
        `<< /Type /Page /Parent 2 0 R /Contents ${6 + 2 * at} 0 R ${entries} >>`,
        streamOf(draw, stream),
      ];
    }),
    ...Object.values(more),
  ].map((object) =>
    object.replace(/@(\w+)/g, (_, name) => `${5 + 2 * pages.length + names.indexOf(name)} 0 R`),
  );
  let body = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  objects.forEach((object, at) => {
    table += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${at + 1} 0 obj\n${object}\nendobj\n`;
  });
  const end = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R ${trailer} >>\nstartxref\n${body.length}\n%%EOF\n`;
  return Buffer.from(body + table + end, 'latin1');
}
