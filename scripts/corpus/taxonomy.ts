// Mycological journals, labelled by La Monte H. P. Yarroll's SKOL project.
// The repository is GPL-3.0 and the articles belong to their publishers.
import { posix } from 'node:path';
import { type Corpus, listed, type ListedFile } from './fetch.js';

const JOURNALS = 'data/annotated/journals';

/** Of the volumes that come as articles, every sixth article is for testing; the other third ones are not used. */
function articles(volume: string, count: number): [string, string][] {
  const numbers = Array.from({ length: count }, (_, index) => index + 1).filter((number) => number % 6 !== 3);
  return numbers.map((number) => [`${volume}/s${number}`, number % 6 === 0 ? 'test' : 'train']);
}

function issues(part: string, ...names: readonly string[]): [string, string][] {
  return names.map((name) => [name, part]);
}

export const TAXONOMY_FILES: readonly ListedFile[] = [
  { source: `${JOURNALS}/Mycologia/Vol41`, target: 'train/Mycologia-Vol041.txt.ann' },
  ...[
    ...issues('train', 'Mycotaxon/Vol054/n1', 'Mycotaxon/Vol055/n1', 'Mycotaxon/Vol057/n1'),
    ...issues(
      'train',
      'Persoonia/Vol016/n1',
      'Persoonia/Vol016/n3',
      'Persoonia/Vol016/n4',
      'Persoonia/Vol017/n1',
    ),
    ...issues(
      'train',
      'Persoonia/Vol017/n2',
      'Persoonia/Vol017/n4',
      'Persoonia/Vol018/n1',
      'Persoonia/Vol018/n3',
    ),
    ...issues('test', 'Mycotaxon/Vol058/n1', 'Persoonia/Vol017/n3', 'Persoonia/Vol018/n2'),
    ...articles('Mycotaxon/Vol117', 49),
    ...articles('Mycotaxon/Vol118', 54),
    ...articles('Mycotaxon/Vol119', 61),
    ...articles('Persoonia/Vol019', 8),
  ].map(([name, part]) => ({
    source: `${JOURNALS}/${name}.txt.ann`,
    target: `${part}/${name.replaceAll('/', '-')}.txt.ann`,
  })),
];

export const TAXONOMY: Corpus = {
  origins: [
    {
      repository: 'https://github.com/piggyatbaqaqi/skol.git',
      commit: 'c6cbda3201d9817ea7f11b11c3b583737aca9cca',
    },
  ],
  // A source without a file name is a folder of one.
  filesAmong: listed(
    TAXONOMY_FILES,
    (path, source) => path === source || (posix.dirname(path) === source && path.endsWith('.ann')),
  ),
  convert: ([yedda]) => yedda,
};
