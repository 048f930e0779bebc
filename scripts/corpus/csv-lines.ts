// Statistical tables as CSV, whose lines the Strudel project labelled: its SAUS and Troy sets.
import { gunzipSync } from 'node:zlib';
import { bothParts, type Corpus } from './fetch.js';
import { jsonLines, type LabelledText } from './markup.js';

interface Sheet {
  readonly file_name: string;
  readonly table_id: string;
  readonly table_array: readonly (readonly string[])[];
  readonly line_annotation: readonly string[];
}

const SETS = ['saus', 'troy'];

const TEST_SAUS = `
  10s0002.xls 10s0022.xls 10s0024.xls 10s0026.xls 10s0070.xls 10s0076.xls 10s0116.xls 10s0320.xls
  10s0491.xls 10s0561.xls 10s0605.xls 10s0627.xls 10s0691.xlsx 10s0719.xls 10s0728.xls 10s0748.xls
  10s0797.xls 10s0803.xls 10s0813.xls 10s0830.xls 10s0832.xls 10s0838.xls 10s0856.xls 10s0936.xls
  10s0960.xls 10s0962.xls 10s1005.xls 10s1049.xls 10s1071.xls 10s1096.xls 10s1125.xls 10s1172.xls
  10s1181.xls 10s1214.xls 10s1299.xls 10s1333.xls 10s1350.xls 10s1365.xls`;
const TEST_TROY = `
  C10001 C10013 C10014 C10015 C10028 C10033 C10034 C10046 C10047 C10049 C10052 C10060 C10066 C10067 C10079
  C10082 C10089 C10094 C10101 C10104 C10105 C10106 C10109 C10111 C10113 C10116 C10119 C10125 C10128 C10129
  C10134 C10139 C10152 C10170 C10183 C10185 C10188 C10193 C10195 C10196`;
/** A fifth of the sheets. */
const TEST: ReadonlySet<string> = new Set([
  ...TEST_SAUS.trim()
    .split(/\s+/)
    .map((file) => `saus/${file}#Data`),
  ...TEST_TROY.trim()
    .split(/\s+/)
    .map((file) => `troy/${file}#${file}`),
  'saus/10s0007.xls#2000, April (Estimates Base)',
  'saus/10s0062.xls#2000 detail',
  'saus/10s0262.xls#historical',
  'saus/10s0719.xls#Historical data',
  'saus/10s0848.xls#NAICS data',
  'saus/10s0950.xls#2007 data',
]);

function csvCell(cell: string): string {
  const text = cell.replace(/[\r\n]+/g, ' ');
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function linesOf({ table_array: rows, line_annotation: labels }: Sheet): LabelledText[] {
  return rows.map((cells, row) => {
    if (cells.every((cell) => cell.trim() === '')) return { text: '', label: null };
    return { text: cells.map(csvCell).join(','), label: labels[row] === 'empty' ? null : labels[row] };
  });
}

export const CSV_LINES: Corpus = {
  origins: [
    {
      repository: 'https://github.com/lanchiang/strudel.git',
      commit: '765570bfa29fa3493dfdcfcd0852759b4ad44ad2',
    },
  ],
  filesAmong: bothParts(SETS.map((set) => `data/${set}.jl.gz`)),
  convert: (archives, { target }) =>
    archives
      .flatMap((archive, set) =>
        gunzipSync(archive)
          .toString()
          .trim()
          .split('\n')
          .map((row) => {
            const sheet = JSON.parse(row) as Sheet;
            const name = `${SETS[set]}/${sheet.file_name}#${sheet.table_id}`;
            return TEST.has(name) === (target === 'test.jsonl') ? jsonLines(name, linesOf(sheet)) : '';
          }),
      )
      .join(''),
};
