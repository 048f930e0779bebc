// Streams XML or HTML, and holds only the element in hand: one page of a book, however long the book is.
import type { Parser } from 'htmlparser2';
import { warn, yieldToEventLoop } from '../../core/context.js';
import { LinetagError, type Place } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { quote, thousands } from '../../core/wording.js';
import type { Content, Source } from '../format.js';
import type { Element } from './element.js';

export interface Dialect {
  /** Whether an element is to be given whole. Those inside it are not asked about. */
  readonly isWanted: (element: Element) => boolean;
  /** What such an element is, for messages. */
  readonly wanted: string;
  /** Whether it is a page, whose text is limited as a whole. */
  readonly isPage?: boolean;
  /** HTML may leave some tags unclosed. */
  readonly isHtml?: boolean;
}

type OpenElement = Element & {
  readonly children: (Element | string)[];
  readonly line: number;
  readonly tagEnd: number;
};

const ENTITY = /&#?[\w.-]{1,64};/g;
/** JATS also has the Greek letters of ISO 8879, such as `&mgr;` and `&Dgr;`. These are their stems, from alpha on. */
const GREEK = 'a b g d e z ee th i k l m n x o p r sf s t u ph kh ps oh'.split(' ');
const XHTML = /^\s*<(\?xml|!DOCTYPE[^>]*XHTML)/i;
/** The end tags that HTML, but not XHTML, may leave out. */
const OPTIONAL_END = /^(html|body|p)$/;
/** Shared, since an article may have millions of elements. */
const [NO_ATTRIBUTES, NO_CHILDREN] = [{}, []] as const;

function greekLetter(entity: string): string | undefined {
  const at = entity.endsWith('gr;') ? GREEK.indexOf(entity.slice(1, -3).toLowerCase()) : -1;
  if (at < 0) return undefined;
  const letter = String.fromCharCode('α'.charCodeAt(0) + at);
  return /^&[A-Z]/.test(entity) ? letter.toUpperCase() : letter;
}

export function tooMuchText(holder: string, place: Place): LinetagError {
  return new LinetagError(`${holder} has more than ${thousands(LIMITS.markupText)} characters of text`, {
    code: 'LIMIT_EXCEEDED',
    ...place,
    remedy: 'Split it into several.',
  });
}

/** Takes the parser's events. The parser forgives everything, so what would lose text is refused here. */
class TreeBuilder {
  readonly finished: Element[] = [];
  private parser!: Parser;
  private readonly open: OpenElement[] = [];
  /** The place in `open` of the wanted element that is being built, and where in the file the last one ended. */
  private depth?: number;
  private lastEnd: number = 0;
  /** The elements and attributes since then, and the characters of text. */
  private nodes: number = 0;
  private characters: number = 0;
  private hasAttributes: boolean = false;
  private isXml: boolean;
  /** The parser gives text in pieces, which may part an entity. */
  private text: string = '';
  private isLiteral: boolean = false;
  private chunk: string = '';
  private chunkStart: number = 0;
  private nextBreak: number = -1;
  private line: number = 1;
  private hasWarned: boolean = false;

  constructor(
    private readonly dialect: Dialect,
    private readonly source: Source,
    private readonly decodeEntity: (entity: string) => string,
  ) {
    this.isXml = !dialect.isHtml;
  }

  write(chunk: string): void {
    this.chunkStart += this.chunk.length;
    this.isXml ||= this.chunkStart === 0 && XHTML.test(chunk);
    this.chunk = chunk;
    this.nextBreak = chunk.indexOf('\n');
    this.parser.write(chunk);
    this.lineAt(Infinity);
    if (this.chunkStart + chunk.length - this.lastEnd <= LIMITS.markupCharacters) return;
    throw this.excess(
      `${this.dialect.wanted} takes more than ${thousands(LIMITS.markupCharacters)} characters`,
      'Split the file.',
    );
  }

  end(): void {
    const last = this.open.at(-1);
    if (last === undefined) return;
    const isInTag = this.chunk.lastIndexOf('<') > this.chunk.lastIndexOf('>');
    if (this.isXml || isInTag || !this.open.every(({ name }) => OPTIONAL_END.test(name)))
      throw this.refusal(`the file is cut short, inside <${last.name}>`, 'Get a new copy.');
    this.parser.end();
  }

  onopentagname(): void {
    this.countNode();
    this.hasAttributes = false;
  }

  onattribute(): void {
    this.countNode();
    this.hasAttributes = true;
  }

  onparserinit(parser: Parser): void {
    this.parser = parser;
  }

  onopentag(tag: string, attributes: Record<string, string>): void {
    this.endText();
    const { startIndex, endIndex } = this.parser;
    const line = this.lineAt(startIndex);
    if (this.open.length === LIMITS.markupNesting)
      throw this.excess(
        `elements are nested more than ${LIMITS.markupNesting} deep`,
        'Check for unclosed tags.',
      );
    for (const name in attributes) attributes[name] = this.decoded(attributes[name]);
    const element = {
      name: tag.slice(tag.indexOf(':') + 1),
      attributes: this.hasAttributes ? attributes : NO_ATTRIBUTES,
      children: [],
      line,
      tagEnd: endIndex,
    };
    if (this.depth === undefined && this.dialect.isWanted(element)) this.depth = this.open.length;
    this.open.push(element);
  }

  onclosetag(_: string, isImplied: boolean): void {
    this.endText();
    const element = this.open.pop()!;
    const { endIndex } = this.parser;
    if (isImplied && endIndex !== element.tagEnd && !this.dialect.isHtml)
      throw this.refusal(
        `<${element.name}> is never closed`,
        'Mend the XML, or get a new copy.',
        element.line,
      );
    if (this.depth === undefined) return;
    const { name, attributes, children } = element;
    // A copy has no room to grow, which would be most of a small element's size.
    const whole = { name, attributes, children: children.length > 0 ? children.slice() : NO_CHILDREN };
    if (this.open.length > this.depth) this.open[this.open.length - 1].children.push(whole);
    else {
      this.finished.push(whole);
      [this.depth, this.lastEnd, this.nodes, this.characters] = [undefined, endIndex, 0, 0];
    }
  }

  ontext(piece: string): void {
    if (this.depth !== undefined) this.text += piece;
  }

  oncdatastart(): void {
    this.endText();
    this.isLiteral = true;
  }

  oncdataend(): void {
    this.endText();
    this.isLiteral = false;
  }

  private countNode(): void {
    if (++this.nodes <= LIMITS.markupNodes) return;
    throw this.excess(
      `${this.dialect.wanted} has more than ${thousands(LIMITS.markupNodes)} elements and attributes`,
      'Split the file, or take its largest tables out.',
    );
  }

  private endText(): void {
    if (this.text === '') return;
    this.lineAt(this.parser.startIndex);
    if (this.dialect.isPage) this.checkText((this.characters += this.text.trim().length), 'a page');
    this.open[this.open.length - 1].children.push(this.isLiteral ? this.text : this.decoded(this.text));
    this.text = '';
  }

  private checkText(length: number, holder: string): void {
    if (length > LIMITS.markupText) throw tooMuchText(holder, { file: this.source.name, line: this.line });
  }

  /** Knows the named characters of HTML, which JATS has too. No DTD is read, and none of its entities expanded. */
  private decoded(text: string): string {
    if (!text.includes('&')) return text;
    this.checkText(text.length, 'an element');
    return text.replace(ENTITY, (entity) => {
      const character = greekLetter(entity) ?? this.decodeEntity(entity);
      if (character !== entity || this.hasWarned) return character;
      this.hasWarned = true;
      warn(this.source.context, 'AMBIGUOUS_VALUE', `the entity ${quote(entity)} is left as it stands`, {
        file: this.source.name,
        line: this.line,
        remedy: 'If the file defines it, and you trust the file, expand it first with "xmllint --noent".',
      });
      return entity;
    });
  }

  /** Moves on to a place in the file, and gives its line. */
  private lineAt(index: number): number {
    for (; this.nextBreak >= 0 && this.chunkStart + this.nextBreak < index; this.line++)
      this.nextBreak = this.chunk.indexOf('\n', this.nextBreak + 1);
    return this.line;
  }

  private excess(problem: string, remedy: string): LinetagError {
    return new LinetagError(problem, {
      code: 'LIMIT_EXCEEDED',
      file: this.source.name,
      line: this.line,
      remedy,
    });
  }

  private refusal(problem: string, remedy: string, line: number = this.line): LinetagError {
    return new LinetagError(problem, { file: this.source.name, line, remedy });
  }
}

/** The wanted elements of a file, in order. Throws if there is none. */
export async function* readElements(
  content: Pick<Content, 'text'>,
  source: Source,
  dialect: Dialect,
): AsyncGenerator<Element> {
  const [{ Parser }, { decodeHTMLStrict }] = await Promise.all([
    import('htmlparser2'),
    import('entities/decode'),
  ]);
  const builder = new TreeBuilder(dialect, source, decodeHTMLStrict);
  const xmlMode = !dialect.isHtml;
  new Parser(builder, { xmlMode, decodeEntities: false, recognizeSelfClosing: true, recognizeCDATA: true });
  let isEmpty = true;
  for await (const chunk of content.text()) {
    builder.write(chunk);
    isEmpty &&= builder.finished.length === 0;
    yield* builder.finished.splice(0);
    await yieldToEventLoop(source.context);
  }
  builder.end();
  yield* builder.finished;
  if (!isEmpty || builder.finished.length > 0) return;
  throw new LinetagError(`the file does not hold ${dialect.wanted}`, {
    file: source.name,
    remedy: 'Check that it is whole, and in this format. --format text reads it as it stands.',
  });
}
