// JATS, in which journals publish articles, and TaxPub, which adds the parts of a taxonomic treatment to it.
import type { Format, Sample } from '../format.js';
import { SectionCutter } from '../text/sections.js';
import { childrenOf, collapsed, type Element } from './element.js';
import { readElements } from './read-elements.js';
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
    'preformat table array ref-list nomenclature-citation-list taxon-treatment treatment-sec',
);
/** These are titles only in such a parent. */
const TITLES = names('title-group/article-title abstract/label trans-abstract/label ack/label');
/** These are one line, even if they have paragraphs. */
const ONE_LINE = names('tr ref fig nomenclature nomenclature-citation contrib def-item kwd-group');
/** These may stand within a paragraph, and are printed after it. */
const FLOATS = names('fig fig-group table-wrap table-wrap-group fn supplementary-material');
/** Their children are fields, with no space typed between them. */
const RECORDS = names(
  'name string-name person-group element-citation nlm-citation citation contrib taxon-name nomenclature nomenclature-citation ' +
    'ref tr fig caption def-item abbrev aff institution-wrap kwd-group',
);
const CITATIONS = names('element-citation nlm-citation citation mixed-citation');

/** The children that are printed. Of alternatives, that is the first one with any text, and TeX only as a last resort. */
function printedIn(element: Element): (Element | string)[] {
  const { name, children } = element;
  if (HEADS.has(name)) return childrenOf(element).filter((child) => PRINTED_HEAD.has(child.name));
  if (name === 'contrib')
    return childrenOf(element).filter((child) => !['contrib-id', 'uri'].includes(child.name));
  if (!name.endsWith('alternatives'))
    return children.filter((child) => typeof child === 'string' || !UNPRINTED.has(child.name));
  const options = childrenOf(element).filter(
    (child) => child.children.length > 0 && !child.name.endsWith('graphic'),
  );
  return [options.find((child) => child.name !== 'tex-math') ?? options[0] ?? ''];
}

/** Files are often indented inside their paragraphs, which puts spaces where print has none. */
function withoutIndentation(text: string): string {
  return text
    .replace(/[ \t\r\n]+/g, (spaces) => (spaces.includes('\n') ? '\n' : ' '))
    .replace(/(?<=[([])\n|\n(?=[,;:.)\]])/g, '');
}

/** Turns elements into lines. */
class Typesetter {
  readonly lines: string[] = [];
  private line: string = '';
  /** Whether the line holds only a label, such as a section's number, which goes with what follows. */
  private isLabel: boolean = false;
  private floats: Element[] = [];

  /** Sets an element that stands on lines of its own. */
  block(element: Element): void {
    if (!this.isLabel) this.endLine();
    this.contentOf(element, ONE_LINE.has(element.name));
    this.endLine();
  }

  private contentOf(element: Element, isOneLine: boolean): void {
    const isRecord = RECORDS.has(element.name);
    let last: Element | string | undefined;
    for (const child of printedIn(element)) {
      if (typeof child === 'string') this.text(child);
      else {
        const follows =
          typeof last === 'object' && (isRecord || (CITATIONS.has(element.name) && last.name !== child.name));
        if (follows || ['break', 'label', 'def'].includes(child.name)) this.line += ' ';
        this.child(child, element, isOneLine);
      }
      last = child;
    }
  }

  private child(child: Element, parent: Element, isOneLine: boolean): void {
    const { name } = child;
    const isSetApart =
      FLOATS.has(name) || name === 'nomenclature-citation-list' || (name === 'aff' && isOneLine);
    const isBlock = BLOCKS.has(name) || ONE_LINE.has(name) || TITLES.has(`${parent.name}/${name}`);
    const isInLine = isOneLine || (this.line.trim() !== '' && !this.isLabel);
    if (isSetApart && isInLine) this.floats.push(child);
    else if ((isSetApart || isBlock) && !isOneLine && parent.name !== 'def') this.block(child);
    else {
      const startsLine = this.line.trim() === '';
      if (isBlock) this.line += ' ';
      this.contentOf(child, isOneLine || name === 'def');
      if (name === 'label') [this.line, this.isLabel] = [`${this.line} `, startsLine];
    }
  }

  private text(text: string): void {
    this.line += text;
    this.isLabel &&= text.trim() === '';
  }

  private endLine(): void {
    const { floats } = this;
    const line = collapsed(withoutIndentation(this.line));
    if (line !== '') this.lines.push(line);
    [this.line, this.isLabel, this.floats] = ['', false, []];
    for (const float of floats) this.block(float);
  }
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
    const cutter = new SectionCutter(source.name);
    const isWanted = ({ name }: Element): boolean => name === 'article' || name === 'taxon-treatment';
    for await (const article of readElements(content, source, { isWanted, wanted: 'an article' })) {
      const typesetter = new Typesetter();
      typesetter.block(article);
      for (const line of typesetter.lines) {
        if (cutter.nextLine > 1) cutter.add('', undefined, undefined);
        cutter.add(line, undefined, undefined);
      }
      yield* cutter.take();
    }
    yield* cutter.end();
  },
};
