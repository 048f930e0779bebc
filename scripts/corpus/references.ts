// German papers in the social sciences, as lines from their PDFs, in which the EXCITE project marked each reference.
import { type Corpus, pathEndingWith } from './fetch.js';
import { yeddaSpan } from './markup.js';

/** The project's folds 4 to 9, and its folds 0 and 1. */
const PAPERS = {
  train: `
  1181 3169 3823 4004 4135 4737 4782 4930 10454 10939 11258 11413 11448 11593 11916 12455 12715 16521
  17232 17253 17345 18268 18437 18503 18508 18666 19147 19851 20148 20178 20786 20804 21375 23325 24846
  26236 27017 27048 27493 28254 28776 28889 30957 31920 32211 32265 32707 34522 34951 35733 36492 38381
  38687 38850 39206 39337 39796 40052 40890 41733 41740 43934 44133 44553 44735 45570 48144 48150 48259
  48284 48511 50111 50120`,
  test: `
  4379 4605 4752 5675 12248 18189 18495 20044 26992 32408 32521 33418 33447 35306 36820 39454 39580 39677
  39854 41507 41980 42398 44451 45108 47119 48858`,
};

/** Each row is a line's text and then its box, between tabs. A line with any part of a reference belongs to it. */
export function referencesToYedda(rows: string): string {
  const spans: { label: string; lines: string[] }[] = [];
  let isOpen = false;
  for (const [marked] of rows.split(/[\r\n]+/).map((row) => row.split('\t'))) {
    const starts = marked.includes('<ref>');
    const label = starts || isOpen ? 'Reference' : 'Other';
    const text = marked.replace(/<\/?(ref|oth|other)>/g, '').trim();
    if (starts || marked.includes('</ref>'))
      isOpen = marked.lastIndexOf('<ref>') > marked.lastIndexOf('</ref>');
    if (text === '') continue;
    if (starts || spans.at(-1)?.label !== label) spans.push({ label, lines: [] });
    spans.at(-1)!.lines.push(text);
  }
  return spans.map(({ label, lines }) => `${yeddaSpan({ text: lines.join('\n'), label })}\n`).join('');
}

export const REFERENCES: Corpus = {
  origins: [
    {
      repository: 'https://github.com/exciteproject/Exparser.git',
      commit: '9a7de1d8491603be79e5f4230b7b0b73074cb239',
    },
  ],
  filesAmong: (paths) =>
    Object.entries(PAPERS).flatMap(([part, names]) =>
      names
        .trim()
        .split(/\s+/)
        .map((name) => ({
          sources: [pathEndingWith(paths, `LRT/${name}.csv`)],
          target: `${part}/${name}.txt.ann`,
        })),
    ),
  convert: ([rows]) => referencesToYedda(rows.toString()),
};
