// Excerpts of film scripts, whose lines three annotators of USC's SAIL labelled. Each has a workbook, with a sheet for each film.
import { read, utils, type WorkSheet } from '@e965/xlsx';
import { bothParts, type Corpus } from './fetch.js';
import { jsonLines, type LabelledText } from './markup.js';

/** By their columns. An annotator labels a line by copying it into one. */
const LABELS = {
  S: 'Scene',
  N: 'Action',
  C: 'Character',
  D: 'Dialogue',
  E: 'Parenthetical',
  T: 'Transition',
};
const OTHER = 'Other';

const TEST = [
  '44_inch_chest',
  'bodyguard',
  'bounty_hunter_the',
  'candle_to_water',
  'gamer',
  'shawshank_redemption_the',
  'suspect_zero',
  'up_in_the_air',
];

/** The columns' names are in the second row. */
function linesOf(sheet: WorkSheet): LabelledText[] {
  const rows = utils.sheet_to_json<Record<string, string | number>>(sheet, {
    range: 1,
    blankrows: true,
    defval: '',
  });
  return rows.map((row) => {
    const text = String(row.line);
    if (text.trim() === '') return { text: '', label: null };
    const chosen = Object.entries(LABELS).filter(([column]) => String(row[column]).trim() === text.trim());
    return { text, label: chosen.length === 1 ? chosen[0][1] : OTHER };
  });
}

function byMajority([first, second, third]: readonly LabelledText[][]): LabelledText[] {
  return first.map(({ text, label }, line) => {
    const [b, c] = [second[line]?.label, third[line]?.label];
    return { text, label: label === null || label === b || label === c ? label : (b === c && b) || OTHER };
  });
}

export const SCREENPLAYS: Corpus = {
  origins: [
    {
      repository: 'https://github.com/usc-sail/mica-screenplay-parser.git',
      commit: '60ce59ea2f53df105029736dbfd96b5ad16fdc24',
    },
  ],
  filesAmong: bothParts([1, 2, 3].map((annotator) => `Annotator_${annotator}.xlsx`)),
  convert(contents, { target }) {
    const books = contents.map((bytes) => read(bytes));
    // The first sheet is no film's.
    return books[0].SheetNames.slice(1)
      .filter((film) => TEST.includes(film) === (target === 'test.jsonl'))
      .sort()
      .map((film) => jsonLines(film, byMajority(books.map(({ Sheets }) => linesOf(Sheets[film])))))
      .join('');
  },
};
