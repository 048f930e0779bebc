// Publishers' XML has clean labels but no pages, so each article is printed as some random journal would print it.
import { isBlank } from '../../../src/core/document.js';
import type { Annotated } from '../annotated.js';
import { Dice } from '../dice.js';
import { Editor } from './editing.js';
import { type Margins, PageMaker } from './pages.js';
import type { Span } from './paragraph.js';

const RENAMED: Readonly<Record<string, string>> = {
  'Misc-exposition': 'Misc',
  'Habitat-distribution': 'Distribution',
  Comments: 'Remarks',
};

function spansOf({ lines, labels }: Annotated): Span[] {
  return lines.flatMap((line, at) =>
    isBlank(line)
      ? []
      : { text: line.trim().replace(/\s+/g, ' '), label: RENAMED[labels[at]!] ?? labels[at] },
  );
}

/** @param articles With a paragraph on each line. One that is given twice is printed in two ways. */
export function typeset(articles: readonly Annotated[], margins: Margins, seed: number): Annotated[] {
  return articles.map((article, at) => {
    const dice = new Dice(seed, at);
    const edited = new Editor(dice).edit(spansOf(article));
    const lines = new PageMaker(dice, margins, edited).pagesOf(edited);
    return {
      name: `${article.name}#${at}`,
      lines: lines.map(({ text }) => text),
      labels: lines.map(({ label }) => label),
    };
  });
}
