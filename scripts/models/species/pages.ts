// Makes up pages: text runs on from one to the next, around running heads, page numbers, footers, figures and tables.
import { isBlank } from '../../../src/core/document.js';
import type { Annotated } from '../annotated.js';
import type { Dice } from '../dice.js';
import { BLANK, Compositor } from './composing.js';
import { type Paragraph, paragraphOf, type Span } from './paragraph.js';

/** Real lines from the margins of other papers. */
export interface Margins {
  readonly heads: readonly string[];
  readonly footers: readonly string[];
  readonly footnotes: readonly string[];
}

const FLOATS: readonly (string | null)[] = ['Figure', 'Table'];

/** The lines that recur on a paper's pages. */
export function marginsOf(papers: readonly Annotated[]): Margins {
  const recurring = (label: string): string[] =>
    papers.flatMap(({ lines, labels }) => {
      const own = lines
        .filter((line, at) => labels[at] === label && line.length > 12)
        .map((line) => line.trim());
      return [...new Set(own.filter((line, at) => own.indexOf(line) < at))].slice(0, 3);
    });
  const footnotes = papers.flatMap(({ lines, labels }) =>
    lines.flatMap((line, at) =>
      labels[at] === 'Footnote' && labels[at + 1] === 'Footnote' && /^[\d*†] ?\p{Lu}/u.test(line)
        ? `${line} ${lines[at + 1]}`
        : [],
    ),
  );
  return { heads: recurring('Running-head'), footers: recurring('Footnote'), footnotes };
}

function furniture(text: string): Span {
  return { text, label: 'Page-header' };
}

/** One journal's pages, drawn at random. */
export class PageMaker {
  private readonly compositor: Compositor;
  private readonly linesPerColumn: number;
  private readonly columns: number;
  /** On left-hand and right-hand pages. */
  private readonly heads: readonly string[];
  private readonly footer?: string;
  private readonly numberPlace: 'apart' | 'in head' | 'foot';
  private readonly letteredFigures: boolean;
  private pageNumber: number;

  constructor(
    private readonly dice: Dice,
    private readonly margins: Margins,
    article: readonly Paragraph[],
  ) {
    this.compositor = new Compositor(dice);
    this.columns = this.compositor.width < 68 ? 2 : 1;
    this.linesPerColumn = dice.between(38, 66);
    const title = article[0].spans[0].text.split(' ').slice(0, dice.between(3, 9)).join(' ');
    const cited = article.filter(({ spans }) => spans[0].label === 'Bibliography');
    const author =
      dice.oneOf([...cited, article[0]]).spans[0].text.split(' ')[0] + dice.oneOf([' et al.', '']);
    const own = [title, author, `${author}: ${title}`].map((head) =>
      dice.chance(0.3) ? head.toUpperCase() : head,
    );
    this.heads = dice.shuffle([
      dice.oneOf(own),
      dice.chance(0.7) ? dice.oneOf(margins.heads) : dice.oneOf(own),
    ]);
    this.footer = dice.chance(0.3) ? dice.oneOf(margins.footers) : undefined;
    this.numberPlace = dice.oneOf(['apart', 'apart', 'apart', 'in head', 'foot'] as const);
    this.letteredFigures = dice.chance(0.4);
    this.pageNumber = dice.oneOf([1, dice.between(2, 900)]);
  }

  pagesOf(article: readonly Paragraph[]): Span[] {
    const { text, floats } = this.galleyOf(article);
    const lines: Span[] = [];
    for (let next = 0, placed = 0; next < text.length || placed < floats.length; this.pageNumber++) {
      const body: Span[] = [];
      const float = floats[placed]?.after <= next ? floats[placed++].lines : [];
      const isPlate = float.length > 0 && this.dice.chance(0.35);
      const height = isPlate ? 0 : float.length > 0 ? this.dice.between(6, 30) : this.linesPerColumn;
      const floatColumn = this.dice.oneOf([0, 0, this.columns, this.dice.below(this.columns + 1)]);
      for (let column = 0; column <= this.columns; column++) {
        if (column === floatColumn && float.length > 0) body.push(BLANK, ...float, BLANK);
        if (column < this.columns)
          body.push(...text.slice(next, (next += height)), ...(this.dice.chance(0.7) ? [BLANK] : []));
      }
      const page = [
        ...(lines.length > 0 ? this.top() : []),
        BLANK,
        ...body,
        ...this.footnote(),
        ...this.foot(),
        BLANK,
      ].filter((line, at, all) => !isBlank(line.text) || (at > 0 && !isBlank(all[at - 1].text)));
      lines.push(
        ...page.map((line, at) =>
          at === 0 && lines.length > 0 ? { ...line, text: `\f${line.text}` } : line,
        ),
      );
    }
    return lines;
  }

  /** The running text, and each figure or table with the line after which it may come. */
  private galleyOf(article: readonly Paragraph[]): {
    text: Span[];
    floats: { after: number; lines: Span[] }[];
  } {
    const { compositor } = this;
    const [text, floats]: [Span[], { after: number; lines: Span[] }[]] = [[], []];
    let above: Paragraph | undefined;
    article.forEach((paragraph, at) => {
      const { label } = paragraph.spans[0];
      if (!FLOATS.includes(label) || paragraph.setting === 'display') {
        if (above && compositor.separates(above, paragraph)) text.push(BLANK);
        text.push(...compositor.linesOf((above = paragraph)));
        return;
      }
      const lines = compositor.linesOf(
        paragraph,
        Math.round(compositor.width * this.dice.oneOf([1.1, 1.1 * this.columns])),
      );
      if (paragraph.setting === 'row' && article[at - 1]?.spans[0].label === label)
        floats
          .at(-1)!
          .lines.push(...(compositor.separates(article[at - 1], paragraph) ? [BLANK] : []), ...lines);
      else
        floats.push({
          after: text.length,
          lines: [...(label === 'Figure' ? this.lettering() : []), ...lines],
        });
    });
    return { text, floats };
  }

  /** The letters, numbers and scales that stand in a figure. */
  private lettering(): Span[] {
    const { dice } = this;
    if (!this.letteredFigures || dice.chance(0.3)) return [];
    const marks = dice.oneOf([
      [...'abcdefgh'],
      [...'ABCDEFGH'],
      Array.from({ length: 30 }, (_, at) => String(at + 1)),
    ]);
    return Array.from({ length: dice.between(1, 8) }, () => {
      const row = dice.chance(0.15)
        ? [`${dice.oneOf([0.5, 1, 2, 5, 10, 50])} ${dice.oneOf(['mm', 'cm', 'µm'])}`]
        : Array.from({ length: dice.oneOf([1, 1, 2, 3]) }, () => dice.oneOf(marks));
      return [
        { text: ' '.repeat(dice.below(50)) + row.join('   '), label: 'Figure' },
        ...(dice.chance(0.8) ? [BLANK] : []),
      ];
    }).flat();
  }

  private top(): Span[] {
    const { compositor, pageNumber, numberPlace } = this;
    const [number, head] = [String(pageNumber), compositor.read(this.heads[pageNumber % 2])];
    const parts = pageNumber % 2 === 0 ? [number, head] : [head, number];
    if (numberPlace === 'apart') return [furniture(parts[0]), BLANK, furniture(parts[1])];
    return [furniture(numberPlace === 'foot' ? head : parts.join('   '))];
  }

  private footnote(): Span[] {
    const { dice } = this;
    if (dice.chance(0.95)) return [];
    return [
      ...(dice.chance(0.7) ? [BLANK] : []),
      ...this.compositor.linesOf(paragraphOf(dice.oneOf(this.margins.footnotes), 'Misc')),
    ];
  }

  private foot(): Span[] {
    const lines = [this.footer, this.numberPlace === 'foot' && String(this.pageNumber)];
    return lines.flatMap((text) =>
      text ? [...(this.dice.chance(0.8) ? [BLANK] : []), furniture(text)] : [],
    );
  }
}
