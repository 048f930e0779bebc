// Edits an article as another journal would: its headings, its names, the order of its sections and its paragraphs.
import type { Dice } from '../dice.js';
import { drawHouseStyle, type HouseStyle } from './house-style.js';
import { identifierFrom, registrationOf } from './identifiers.js';
import { type Paragraph, paragraphOf, type Span } from './paragraph.js';
import {
  COMPARES,
  NEW_TAXON,
  type Section,
  sectionsOf,
  withComparisons,
  withShortDiagnosis,
} from './sections.js';
import { translated } from './translating.js';

const FIGURE_LIST = / ((?:Figs?|Figures?|Plates?)\b.*)$/;
const LONGEST_TITLE = 70;
const SHORTEST_PROSE = 400;

/** Edits articles in one journal's style, which is drawn at random. */
export class Editor {
  private readonly style: HouseStyle;
  private nameCount: number = 0;
  private isUnderDescription: boolean = false;

  constructor(private readonly dice: Dice) {
    this.style = drawHouseStyle(dice);
  }

  edit(article: readonly Span[]): Paragraph[] {
    const edited: Paragraph[] = [];
    for (const section of this.reordered(sectionsOf(article))) {
      const [first, ...rest] = this.paragraphsOf(section);
      if (first === undefined) continue;
      const above = edited.at(-1);
      if (above && this.runsOn(section, above)) {
        const span = { ...first.spans[0], text: this.dice.oneOf(['', '— ']) + first.spans[0].text };
        edited[edited.length - 1] = {
          spans: [...above.spans, span],
          setting: above.setting === 'display' ? 'hanging' : above.setting,
        };
      } else edited.push(first);
      edited.push(...rest);
    }
    return this.style.has.otherLanguage
      ? edited.map((paragraph) => translated(paragraph, this.dice))
      : edited;
  }

  private runsOn({ label, heading = '', texts }: Section, above: Paragraph): boolean {
    const before = above.spans.at(-1)!.label;
    if (this.style.headingMark === undefined || texts.length !== 1 || texts[0].length > 700) return false;
    if (label === 'Diagnosis')
      return this.style.has.runInDiagnoses && this.style.unheaded.has(label) && before === 'Nomenclature';
    return (
      (this.style.has.runInTypes || this.style.has.botanicalProtologues) &&
      /^(holo|lecto)?types?( material)?$/i.test(heading) &&
      (before === 'Nomenclature' || before === 'Diagnosis')
    );
  }

  /** Puts the sections of each treatment in this journal's order. A synopsis leaves out most descriptions. */
  private reordered(sections: readonly Section[]): Section[] {
    const { order } = this.style;
    const groups: Section[][] = [];
    for (const section of sections) {
      if (groups.length === 0 || ['Nomenclature', 'Misc', 'Key', 'Bibliography'].includes(section.label!))
        groups.push([]);
      groups.at(-1)!.push(section);
    }
    const prose = sections
      .flatMap(({ label, texts }) => (label === 'Misc' || label === 'Remarks' ? texts : []))
      .filter((text) => text.length > SHORTEST_PROSE);
    return groups.flatMap(([first, ...given]) => {
      const compared =
        this.style.has.comparisons && given.some(({ label }) => label === 'Description')
          ? withComparisons(given, prose.splice(-this.dice.between(1, 10)))
          : given;
      const rest = this.style.has.botanicalProtologues ? withShortDiagnosis(first, compared) : compared;
      const kept =
        this.style.has.synopsis && this.dice.chance(0.7)
          ? rest.filter(({ label }) => label !== 'Description' && label !== 'Diagnosis')
          : rest;
      // Floats and unknown sections stay behind the section that they followed.
      let rank = -1;
      const ranks = new Map(
        kept.map((section) => [
          section,
          (rank = order?.includes(section.label) ? order.indexOf(section.label) : rank),
        ]),
      );
      const sorted = kept.toSorted((a, b) => ranks.get(a)! - ranks.get(b)!);
      if (this.style.has.registrations && first.label === 'Nomenclature' && sorted.length > 1)
        sorted.splice(this.dice.between(1, sorted.length), 0, registrationOf(first, this.dice));
      return [first, ...sorted];
    });
  }

  private paragraphsOf(section: Section): Paragraph[] {
    const { label, texts } = section;
    switch (label) {
      case 'Nomenclature':
        this.isUnderDescription = false;
        return this.names(texts);
      case 'Figure':
        return texts.map((text) => paragraphOf(this.withFigureWord(text), label));
      case 'Table':
        return texts.map((text) => paragraphOf(text, label, /^Table\b/.test(text) ? 'prose' : 'row'));
      case 'Key':
        return texts.map((text) => paragraphOf(this.withLeader(text), label, 'hanging'));
      case 'Bibliography':
        return texts.map((text) => paragraphOf(text, label, 'hanging'));
      case 'Misc':
        return texts.map((text) =>
          text.length > LONGEST_TITLE
            ? paragraphOf(text, label)
            : paragraphOf(this.cased(text), label, 'display'),
        );
      default:
        return this.headed(section, this.reparagraphed(texts));
    }
  }

  private cased(heading: string): string {
    return this.style.has.capitalHeadings ? heading.toUpperCase() : heading;
  }

  private withFigureWord(text: string): string {
    const { figureWord } = this.style;
    const plural = figureWord.replace(
      /(\w)(\.?)$/,
      (_, last: string, stop: string) => last + (last === last.toUpperCase() ? 'S' : 's') + stop,
    );
    return text.replace(/^Figure(s?)\b/, (_, many: string) => (many ? plural : figureWord));
  }

  private withLeader(lead: string): string {
    const dots = this.dice.oneOf(['.', '. ']).repeat(this.dice.between(3, 25));
    return this.style.has.leaders
      ? lead.replace(/ (\d+|\p{Lu}\p{Ll}*\.? \p{Ll}+(?: [^;]{0,30})?)$/u, ` ${dots} $1`)
      : lead;
  }

  private names([heading, ...synonyms]: readonly string[]): Paragraph[] {
    const [{ dice }, { has }] = [this, this.style];
    const [, figures = ''] = FIGURE_LIST.exec(heading) ?? [];
    const name = heading.replace(FIGURE_LIST, '').replace(NEW_TAXON, this.style.newTaxon);
    const number = has.numberedNames
      ? `${++this.nameCount}${dice.chance(0.1) ? dice.oneOf([...'abc']) : ''}. `
      : '';
    const shown = has.capitalNames ? name.replace(/^\S+ \S+/, (binomial) => binomial.toUpperCase()) : name;
    const title =
      number + shown + (figures && this.style.figureList.replace('$1', () => this.withFigureWord(figures)));
    const identifier = identifierFrom(dice);
    const display = title
      .split('\n')
      .toSpliced(dice.between(1, 2), 0, ...(has.identifiers && NEW_TAXON.test(heading) ? [identifier] : []));
    const citation =
      has.citedNames && synonyms.length === 0 && !NEW_TAXON.test(heading)
        ? [`${name}: ${dice.between(1, 900)}.`]
        : [];
    return [
      // On a line of its own, a list of figures is furniture. Else one that strayed from its name would start a record.
      ...display.map((text, at) =>
        paragraphOf(text, at > 0 && text !== identifier ? 'Figure' : 'Nomenclature', 'display'),
      ),
      ...[...citation, ...synonyms].map((text) => paragraphOf(text, 'Nomenclature', 'hanging')),
    ];
  }

  private reparagraphed(texts: readonly string[]): string[] {
    const [{ dice }, { has }] = [this, this.style];
    const marked = texts.map((text) =>
      has.colons ? text.replace(/^(\p{Lu}[\p{Ll} ]{2,20}(?: \([^)]{1,30}\))?)\. /u, '$1: ') : text,
    );
    if (has.mergedParagraphs && marked.length > 0) return [marked.join(' ')];
    if (!has.splitParagraphs) return marked;
    return marked.flatMap((text) =>
      text
        .replace(/(?<=\p{Ll}{3}\.) (?=\p{Lu}\p{Ll}{3})/gu, () => (dice.chance(0.2) ? '\n' : ' '))
        .split('\n'),
    );
  }

  private headed({ label, heading }: Section, texts: readonly string[]): Paragraph[] {
    const paragraphs = texts.map((text) => paragraphOf(text, label));
    if (heading === undefined) return paragraphs;
    const isPlain = label !== 'Diagnosis' || /latin/i.test(heading) || COMPARES.test(texts[0]?.slice(0, 200));
    const isMain =
      /^((re)?description|diagnosis|latin|remarks|notes|comments|discussion|distribution|etymology|.*(material|examined))$/i.test(
        heading,
      );
    // Under the heading of a description, a reader takes what has none for more of it.
    const mayLackHeading = label === 'Description' || !this.isUnderDescription;
    if (this.style.unheaded.has(label) && isPlain && isMain && mayLackHeading) return paragraphs;
    this.isUnderDescription = label === 'Description';
    const text = this.cased((isMain && this.style.ownHeadings.get(label)) || heading);
    if (this.style.headingMark === undefined) return [paragraphOf(text, label, 'display'), ...paragraphs];
    return [
      paragraphOf((text + this.style.headingMark + (texts[0] ?? '')).trim(), label),
      ...paragraphs.slice(1),
    ];
  }
}
