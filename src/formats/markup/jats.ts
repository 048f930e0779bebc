// JATS, in which journals publish articles, and TaxPub, which adds the parts of a taxonomic treatment to it.
import { type Emphasis, isBlank } from '../../core/document.js';
import { LIMITS } from '../../core/limits.js';
import { quote } from '../../core/wording.js';
import type { Format, Sample } from '../format.js';
import type { Script } from '../layout/characters.js';
import { BLANK_LINE, type PrintedLine } from '../layout/page.js';
import { type Section, sectionsOf } from '../text/sections.js';
import { childrenOf, collapsed, type Element, textInside } from './element.js';
import { formulaText } from './mathml.js';
import { joinPieces, type Piece, SEAM } from './pieces.js';
import { readElements, tooMuchText } from './read-elements.js';
import { rootOf } from './root.js';

const names = (list: string): ReadonlySet<string> => new Set(list.split(' '));

/** What a reader of the article is not shown. */
const UNPRINTED = names(
  'object-id alt-text long-desc permissions journal-meta processing-meta sec-meta treatment-meta index-term annotation annotation-xml',
);
/** The parts of an article's description that are printed as its head. */
const PRINTED_HEAD = names(
  'title-group contrib-group aff aff-alternatives author-notes abstract trans-abstract kwd-group',
);
const HEADS = names('article-meta front-stub');
/** These end the line that they stand in, and begin lines of their own. */
const BLOCKS = names(
  'p title subtitle trans-title license-p aff sec list def-list disp-quote boxed-text statement speech verse-line attrib ' +
    'list-item table array ref-list nomenclature-citation-list taxon-treatment treatment-sec',
);
/** These are blocks too, except within a sentence. */
const DISPLAYS = names('disp-formula chem-struct-wrap preformat code');
const VERBATIM = names('preformat code');
/** These are titles only in such a parent. */
const TITLES = names('title-group/article-title abstract/label trans-abstract/label ack/label');
/** These are one line, even if they have paragraphs. */
const ONE_LINE = names('tr row ref fig nomenclature nomenclature-citation contrib def-item kwd-group');
/** These may stand within a paragraph, and are printed after it. */
const FLOATS = names('fig fig-group table-wrap table-wrap-group fn supplementary-material');
/** Their children are fields, with no space typed between them. */
const RECORDS = names(
  'name string-name person-group element-citation nlm-citation citation contrib taxon-name nomenclature nomenclature-citation ' +
    'mixed-citation ref fig caption def-item abbrev aff institution-wrap kwd-group',
);
/** These may begin or end in the middle of a word or a number. */
const STYLES = names(
  'italic bold roman sc underline overline strike monospace sans-serif fixed-case styled-content sub sup',
);
const SCRIPTS: ReadonlyMap<string, Script> = new Map([
  ['sup', '^'],
  ['sub', '_'],
]);
/** Within a line, these have a space on either side. */
const SPACED = names('break hr label def disp-formula chem-struct-wrap preformat');
/** Of HTML's tables and of OASIS's. */
const CELLS = names('td th entry');
const INNER_ARTICLES = names('sub-article response');
/** XML cannot hold these two spaces, so they are never taken for its indentation. */
const [CELL_GAP, KEPT_BREAK] = ['\v', '\f'];

/** The children that are printed. Of alternatives, that is the first one with any text, and TeX only as a last resort. */
function printedIn(element: Element): (Element | string)[] {
  const { name, children } = element;
  if (HEADS.has(name)) return childrenOf(element).filter((child) => PRINTED_HEAD.has(child.name));
  if (name === 'contrib')
    return childrenOf(element).filter((child) => !['contrib-id', 'uri'].includes(child.name));
  if (!name.endsWith('alternatives')) {
    const hasMathMl = name.endsWith('formula') && childrenOf(element, 'math').length > 0;
    return children.filter(
      (child) =>
        typeof child === 'string' || !(UNPRINTED.has(child.name) || (hasMathMl && child.name === 'tex-math')),
    );
  }
  const options = childrenOf(element).filter(
    (child) => child.children.length > 0 && !child.name.endsWith('graphic'),
  );
  return [options.find((child) => child.name !== 'tex-math') ?? options[0] ?? ''];
}

/** Files are often indented inside their paragraphs, which puts spaces where print has none. */
function withoutIndentation(text: string): string {
  return text
    .replace(/[ \t\r\n]{2,}/g, (spaces) => (spaces.includes('\n') ? '\n' : ' '))
    .replace(/(?<=[([\u00ad])\n|\n(?=[;:)\]]|[.,](?!\d))/g, '');
}

/** PubMed Central wraps each formula in a whole document of LaTeX. */
function texOf(element: Element): string {
  return textInside(element).split('\\begin{document}').at(-1)!.split('\\end{document}')[0].trim();
}

/** Whether print has a space between two elements that have none typed between them. */
function standApart(first: Element, second: Element, parent: Element): boolean {
  if (SCRIPTS.has(second.name) || first.name === 'x' || second.name === 'x') return false;
  if (RECORDS.has(parent.name) && first.name !== second.name) return true;
  return !STYLES.has(first.name) && !STYLES.has(second.name);
}

/** Where an element stands. */
interface Setting {
  readonly isOneLine: boolean;
  readonly level: string;
  readonly keepsBreaks?: boolean;
}

/** Turns an article into lines, with an empty one between two blocks. */
class Typesetter {
  readonly lines: PrintedLine[] = [];
  /** The articles inside this one, which are not set with it. */
  readonly inner: Element[] = [];
  private pieces: Piece[] = [];
  /** What the line has so far. A label, such as a section's number, goes with what follows. */
  private holds: 'nothing' | 'label' | 'text' = 'nothing';
  private characters: number = 0;
  private floats: Element[] = [];
  private emphases: Emphasis[] = [];

  constructor(private readonly file: string) {}

  /** Sets an element that stands on lines of its own. */
  block(element: Element): void {
    const { name } = element;
    if (this.holds !== 'label' || name === 'table') this.endBlock();
    this.contentOf(element, { isOneLine: ONE_LINE.has(name), level: '', keepsBreaks: VERBATIM.has(name) });
    this.endBlock();
  }

  private contentOf(element: Element, setting: Setting): void {
    const children = printedIn(element);
    const isProse =
      element.name === 'p' || children.some((child) => typeof child === 'string' && !isBlank(child));
    children.forEach((child, at) => {
      if (typeof child === 'string') return this.add(child, setting);
      const last = children[at - 1];
      if (typeof last === 'object' && standApart(last, child, element)) this.add(' ', setting);
      const isListing = VERBATIM.has(child.name) && textInside(child).trim().includes('\n');
      const isBlock =
        BLOCKS.has(child.name) ||
        ONE_LINE.has(child.name) ||
        TITLES.has(`${element.name}/${child.name}`) ||
        (DISPLAYS.has(child.name) && (!isProse || isListing));
      this.child(child, isBlock, setting);
    });
  }

  private child(child: Element, isBlock: boolean, setting: Setting): void {
    const { name } = child;
    const { isOneLine } = setting;
    const isSetApart =
      FLOATS.has(name) || name === 'nomenclature-citation-list' || (name === 'aff' && isOneLine);
    if (INNER_ARTICLES.has(name)) this.inner.push(child);
    else if (isSetApart && (isOneLine || this.holds === 'text')) {
      this.floats.push(child);
      this.pieces.push(SEAM);
    } else if ((isSetApart || isBlock) && !isOneLine) this.block(child);
    else this.inline(child, isBlock || SPACED.has(name), setting);
  }

  private inline(element: Element, isSpaced: boolean, setting: Setting): void {
    const { name } = element;
    const startsLine = this.holds === 'nothing';
    const addEdge = (): void => {
      if (CELLS.has(name)) this.add(CELL_GAP, setting);
      // Like indentation, this gives way to punctuation.
      else if (isSpaced) this.add('\n', setting);
      else if (!STYLES.has(name)) this.pieces.push(SEAM);
    };
    addEdge();
    if (name === 'bold' || name === 'italic')
      this.emphases.push({ text: collapsed(textInside(element)), face: name });
    if (name === 'math') this.add(formulaText(element), setting);
    else if (name === 'tex-math') this.add(texOf(element), setting);
    else
      this.contentOf(element, {
        isOneLine: setting.isOneLine || name === 'def',
        level: setting.level + (SCRIPTS.get(name) ?? ''),
        keepsBreaks: setting.keepsBreaks,
      });
    addEdge();
    if (name === 'label' && startsLine && this.holds === 'text') this.holds = 'label';
  }

  private add(text: string, { level, keepsBreaks }: Setting): void {
    if ((this.characters += text.trim().length) > LIMITS.markupText) {
      const start = collapsed(
        (this.pieces.find((piece) => !isBlank(piece.text))?.text ?? text).slice(0, 200),
      );
      throw tooMuchText(`the paragraph that begins ${quote(start)}`, { file: this.file });
    }
    this.pieces.push({ text: keepsBreaks ? text.replace(/\r\n?|\n/g, KEPT_BREAK) : text, level });
    if (!isBlank(text)) this.holds = 'text';
  }

  private endBlock(): void {
    const { floats, pieces, holds, emphases } = this;
    [this.pieces, this.holds, this.characters, this.floats, this.emphases] = [[], 'nothing', 0, [], []];
    if (holds !== 'nothing') {
      if (this.lines.length > 0) this.lines.push(BLANK_LINE);
      const texts = withoutIndentation(joinPieces(pieces)).trim().split(KEPT_BREAK);
      const print = texts.length === 1 && emphases.length > 0 ? { emphases } : undefined;
      for (const text of texts) this.lines.push({ text: collapsed(text), print });
    }
    for (const float of floats) this.block(float);
  }
}

/** The lines of an article, and then those of each article inside it, such as a referee's report. */
function textsOf(article: Element, file: string): PrintedLine[][] {
  const typesetter = new Typesetter(file);
  typesetter.block(article);
  return [typesetter.lines, ...typesetter.inner.flatMap((inner) => textsOf(inner, file))].filter(
    (lines) => lines.length > 0,
  );
}

function sectionsOfLines(lines: readonly PrintedLine[], name: string): Section[] {
  return sectionsOf({ name, lines: lines.map(({ text }) => text), prints: lines.map(({ print }) => print) });
}

function isJats(sample: Sample): boolean {
  const root = rootOf(sample);
  if (root === 'article') return /<(front|body|back)[\s>]/.test(sample.text);
  return root === 'pmc-articleset' || root === 'taxon-treatment';
}

export const jats: Format = {
  title: 'JATS',
  extensions: ['.nxml'],
  holds: 'unlabelled text',
  isCertain: isJats,
  isPortable: true,
  async *read(content, source) {
    const isWanted = ({ name }: Element): boolean => name === 'article' || name === 'taxon-treatment';
    // Each text waits for the next, since only one of several has a number in its name.
    let waiting: PrintedLine[] = [];
    let count = 0;
    for await (const article of readElements(content, source, { isWanted, wanted: 'an article' })) {
      for (const lines of textsOf(article, source.name)) {
        if (count > 0) yield* sectionsOfLines(waiting, `${source.name}#${count}`);
        [waiting, count] = [lines, count + 1];
      }
    }
    yield* sectionsOfLines(waiting, count > 1 ? `${source.name}#${count}` : source.name);
  },
};
