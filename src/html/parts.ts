// The small pieces that pages are made of.
import { type Fragment, type Markup, markup } from './markup.js';
import { COLOUR_COUNT } from './theme.js';

/** The class that colours the label at `index`. The commonest label is grey, so that the rare ones stand out. */
export function colourOf(index: number): string {
  return `c${index <= 0 ? 0 : ((index - 1) % COLOUR_COUNT) + 1}`;
}

/** A label's name after a dot of its colour. */
export function chip(labels: readonly string[], index: number): Markup {
  return markup`<span class="label ${colourOf(index)}"><bdi>${labels[index]}</bdi></span>`;
}

export function legend(labels: readonly string[]): Markup {
  return markup`<div class="legend">${labels.map((_, index) => chip(labels, index))}</div>`;
}

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

/** A bar filled to `share`, then the figure that it stands for. */
export function bar(share: number, figure: string, colour?: string): Markup {
  const filled = markup`<rect width="${(100 * share).toFixed(1)}%" height="100%"/>`;
  return markup`<svg class="bar ${colour}" aria-hidden="true">${filled}</svg><span class="figure">${figure}</span>`;
}

export interface Table {
  /** Headings above the header, each with the number of columns that it spans. */
  readonly groups?: readonly (readonly [heading: string, span: number])[];
  readonly header: readonly string[];
  readonly rows: readonly (readonly Fragment[])[];
  /** How many of the first columns hold text rather than figures. */
  readonly textColumns?: number;
  readonly classOfRow?: (row: number) => string;
}

/** A table that scrolls sideways on its own where the screen is too narrow. */
export function table({ groups, header, rows, textColumns = 1, classOfRow }: Table): Markup {
  const top =
    groups &&
    markup`<tr class="groups">${groups.map(([heading, span]) => markup`<th colspan="${span}">${heading}</th>`)}</tr>`;
  const headings = header.map(
    (name, column) => markup`<th class="${column < textColumns && 'text'}">${name}</th>`,
  );
  const cell = (content: Fragment, column: number): Markup =>
    column < textColumns ? markup`<td class="text"><bdi>${content}</bdi></td>` : markup`<td>${content}</td>`;
  const body = rows.map((cells, row) => markup`<tr class="${classOfRow?.(row)}">${cells.map(cell)}</tr>\n`);
  return markup`<div class="scroll"><table><thead>${top}<tr>${headings}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function figure(caption: Fragment, remark: Fragment, chart: Markup, colour?: string): Markup {
  return markup`<figure class="${colour}"><figcaption>${caption}<small>${remark}</small></figcaption>${chart}</figure>\n`;
}

/** A line of a document between its number and a remark. A form feed is no part of the text. */
export function documentLine(
  line: number | undefined,
  text: string,
  remark: Fragment,
  classes: string,
): Markup {
  return markup`<div class="line ${classes}"><span>${line}</span><bdi>${text.replaceAll('\f', '')}</bdi>${remark || markup`<span></span>`}</div>\n`;
}
