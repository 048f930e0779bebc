// Recent articles on animals, plants and fungi, whose sections Plazi has marked. They are those of its sample that are
// under CC BY or CC0 and describe taxa: in checklists and catalogues, sections are typed by position and not by content.
import { type Corpus, listed, type ListedFile } from './fetch.js';
import { goldenGateToYedda } from './golden-gate.js';

const SAMPLE = 'ggxml/articles_sample_500';

/** By journal: what its files' names begin with, and the rest of each name. */
type Articles = Readonly<Record<string, string>>;

const TRAIN: Articles = {
  'Acarologia.': `
    63.2.428-453 63.2.529-538 63.3.619-636 63.3.725-734 63.3.751-756 63.3.757-769 63.3.826-833
    63.3.969-977 63.4.1039-1047 63.4.1048-1061 63.4.1072-1084 63.4.1154-1162 63.4.1187-1196
    63.4.1211-1218 63.Suppl.29-38.pdf.imf 63.Suppl.45-68.pdf.imf 64.1.105-122.pdf.imf
    64.1.244-255.pdf.imf 64.1.256-276.pdf.imf 64.1.277-311.pdf.imf 64.1.3-17.pdf.imf
    64.2.315-322.pdf.imf`,
  'IntJAcarol.': '48.4-5.348-358',
  'LinzerbiolBeitr.': `
    55.1.155-186 55.1.3-7 55.1.307-349 55.1.351-354 55.1.355-371 55.1.37-45 55.1.373-380
    55.1.381-385 55.1.47-60 55.2.405-415 55.2.417-424 55.2.495-622 55.2.641-692 55.2.705-711`,
  MycoKeys_: `
    102__183-200 102__201-224 102__225-243 102__245-266 102__267-284 102__285-299 102__301-315
    103__1-24`,
  VertZool_: '74__169-192 74__193-207',
  ZooKeys_: `
    1192__111-140 1192__213-235 1192__257-279 1193__1-18 1193__111-123 1193__125-144 1193__145-160
    1193__171-179 1193__181-194 1193__19-23 1193__195-218 1193__219-243 1193__25-48 1193__49-61
    1193__63-79 1193__81-94 1193__95-110`,
  ZoosystEvol_: '100_1___199-221 100_1___223-231 100_1___233-253 100_1___255-277',
  'adansonia.': '2024.46.4',
  'algologie.': '2024.45.2',
  'mycologie.': '2024.45.3',
  'zoosystema.': '2024.46.5',
};

/** Other journals than those for training, to show how far a model carries. */
const TEST: Articles = {
  'AmMusNovit.': '2023.4005.1-12 2024.4007.1-19 2024.4008.1-14 2024.4009.1-47',
  'EJT.': `
    2024.922.1-61 2024.925.1-45 2024.925.100-134 2024.925.135-160 2024.925.46-66 2024.925.76-99`,
  PhytoKeys_: '238__157-197',
  'RafflesBZool.': '71.702-712 72.1-25 72.26-41 72.42-61 72.62-70 72.71-83 72.84-90',
  'SpeciesDiversity.': '29.1.37-42 29.1.53-64 29.1.65-72 29.1.81-90 29.1.9-21',
};

function filesOf(part: string, articles: Articles): ListedFile[] {
  return Object.entries(articles)
    .flatMap(([journal, names]) =>
      names
        .trim()
        .split(/\s+/)
        .map((name) => journal + name),
    )
    .map((name) => ({ source: `${SAMPLE}/${name}`, target: `${part}/${name}.txt.ann` }));
}

export const TREATMENT_FILES = [...filesOf('train', TRAIN), ...filesOf('test', TEST)];

export const TREATMENTS: Corpus = {
  origins: [
    {
      repository: 'https://github.com/plazi/ggxml2taxpub.git',
      commit: 'aaa52f91d0c21b711b1f9d9f9010360468347667',
    },
  ],
  filesAmong: listed(
    TREATMENT_FILES,
    (path, source) => path === `${source}.xml` || path === `${source}.pdf.xml`,
  ),
  convert: ([xml]) => goldenGateToYedda(xml.toString()),
};
