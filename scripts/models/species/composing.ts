// Breaks paragraphs into lines, as they come out of a PDF or a scan.
import type { Dice } from '../dice.js';
import type { Paragraph, Span } from './paragraph.js';

export const BLANK: Span = { text: '', label: null };

/** What OCR mistakes for each. */
const MISREADINGS: Readonly<Record<string, readonly string[]>> = {
  m: ['rn'],
  t: ['f', 'r'],
  l: ['1', 'I'],
  i: ['l'],
  e: ['c'],
  h: ['b'],
  n: ['u'],
  a: ['u'],
  '1': ['l', 'I'],
  '0': ['O'],
  '5': ['S'],
  '.': [',', ' .', ''],
  ',': ['.'],
  '-': ['', '—'],
  ' ': [''],
};
const PLAIN_SIGNS: Readonly<Record<string, string>> = {
  '–': '-',
  '×': 'x',
  µ: 'p',
  μ: 'p',
  '♂': 'd',
  '♀': '9',
};

/** One journal's way of setting type, drawn at random. */
export class Compositor {
  readonly width: number;
  private readonly indent: number;
  private readonly hang: number;
  private readonly spacesParagraphs: number;
  private readonly spacesSections: boolean;
  private readonly spacesDisplays: boolean;
  private readonly centres: boolean;
  /** A PDF's broken words are mended when it is read, and a text file's are not. */
  private readonly brokenWords: 'none' | 'mended' | 'broken';
  private readonly misreadShare: number;
  private readonly rows: 'spaced' | 'tight' | 'cells';

  constructor(private readonly dice: Dice) {
    this.width = dice.chance(0.5) ? dice.between(42, 68) : dice.between(68, 125);
    this.indent = dice.chance(0.55) ? dice.between(2, 5) : 0;
    this.hang = dice.chance(0.7) ? dice.between(2, 6) : 0;
    this.spacesParagraphs = dice.oneOf(this.indent > 0 ? [0, 0, 0, 0.1, 1] : [0, 0, 0.1, 1, 1, 1]);
    this.spacesSections = dice.chance(0.4);
    this.spacesDisplays = dice.chance(0.9);
    this.centres = dice.chance(0.3);
    this.brokenWords = dice.oneOf(['none', 'none', 'mended', 'mended', 'mended', 'broken'] as const);
    this.misreadShare = dice.chance(0.15) ? 0.04 * dice.uniform() : 0;
    this.rows = dice.oneOf(['spaced', 'tight', 'tight', 'cells'] as const);
  }

  /** Whether a blank line stands between two paragraphs. */
  separates(above: Paragraph, below: Paragraph): boolean {
    const sectionOf = ({ label }: Span): string | null => (label === 'Figure' ? 'Nomenclature' : label);
    const isNewSection = sectionOf(above.spans.at(-1)!) !== sectionOf(below.spans[0]);
    if (below.setting === 'row') return this.rows !== 'tight';
    if (below.setting === 'display')
      return this.spacesDisplays && (isNewSection || above.setting !== 'display');
    if (above.setting === 'display')
      return this.spacesDisplays && this.dice.chance(isNewSection || this.spacesSections ? 0.9 : 0.4);
    return (isNewSection && this.spacesSections) || this.dice.chance(this.spacesParagraphs);
  }

  /** A line has the label that most of its text has. The first has that of its start. */
  linesOf({ spans, setting }: Paragraph, width: number = this.width): Span[] {
    const text = spans.map((span) => span.text).join(' ');
    if (setting === 'row')
      return this.cellsOf(text, width).map((cells) => ({ text: this.read(cells), label: spans[0].label }));
    const labelAt = (place: number): string | null =>
      spans.find((span) => (place -= span.text.length + 1) < 0)!.label;
    const lines: Span[] = [];
    for (let start = 0; start < text.length;) {
      const margin =
        start === 0 ? (setting === 'prose' ? this.indent : 0) : setting === 'hanging' ? this.hang : 0;
      const [end, hyphen] = this.lineEnd(text, start, width - margin);
      const shift = setting === 'display' && this.centres ? Math.max(0, (width - end + start) >> 1) : margin;
      lines.push({
        text: ' '.repeat(shift) + this.read(text.slice(start, end) + hyphen),
        label: labelAt(start && (start + end) >> 1),
      });
      start = text[end] === ' ' ? end + 1 : end;
    }
    return lines;
  }

  read(text: string): string {
    const { dice, misreadShare } = this;
    if (misreadShare === 0) return text;
    const plain = text.replace(/[–×µμ♂♀]/g, (sign) => PLAIN_SIGNS[sign]);
    return (
      plain
        .replace(/./g, (one) =>
          one in MISREADINGS && dice.chance(misreadShare) ? dice.oneOf(MISREADINGS[one]) : one,
        )
        .trim() || text
    );
  }

  private lineEnd(text: string, start: number, width: number): [end: number, hyphen: string] {
    // Letters differ in width.
    const limit = start + Math.round(width * (0.95 + 0.1 * this.dice.uniform()));
    if (limit >= text.length) return [text.length, ''];
    if (this.brokenWords !== 'none' && /^\p{L}{6}$/u.test(text.slice(limit - 4, limit + 2)))
      return this.brokenWords === 'broken' ? [limit - 1, '-'] : [`${text} `.indexOf(' ', limit), ''];
    const space = text.lastIndexOf(' ', limit);
    return [space > start ? space : limit, ''];
  }

  /** The source does not tell where a row's cells end, so that is guessed. */
  private cellsOf(row: string, width: number): string[] {
    const cells = row
      .replace(/ /g, (_, at: number) =>
        this.dice.chance(/[\dA-Z]/.test(row[at + 1]) ? 0.7 : 0.2) ? '\n' : ' ',
      )
      .split('\n');
    if (this.rows === 'cells' && cells.length < 8) return cells;
    return cells
      .join('   ')
      .match(new RegExp(`\\S.{0,${width}}(?= |$)|\\S+`, 'g'))!
      .map((line) => line.trim());
  }
}
