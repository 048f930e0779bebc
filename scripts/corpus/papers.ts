// Scholarly papers of all fields, as lines from their PDFs: the training data of GROBID's segmentation model.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { isBlank } from '../../src/core/document.js';
import { readAnnotated } from '../models/annotated.js';
import type { Corpus } from './fetch.js';
import { yeddaSpan } from './markup.js';

const FOLDER = 'grobid-trainer/resources/dataset/segmentation/corpus';
const TEI = new RegExp(`^${FOLDER}/tei/([^/]+)\\.training\\.segmentation\\.tei\\.xml$`);
/** By a name's checksum. The second part is left out. */
const PART_BY_REMAINDER = ['test', undefined, 'train', 'train', 'train', 'train', 'train'];
const LEAST_AGREEMENT = 0.95;

/** The feature file tells where blocks and pages start. Undefined where it is plainly of another text. */
export async function segmentationToYedda(tei: Buffer, features: Buffer): Promise<string | undefined> {
  const folder = mkdtempSync(join(tmpdir(), 'linetag-paper-'));
  try {
    const path = join(folder, 'paper.training.segmentation');
    writeFileSync(path, features);
    writeFileSync(`${path}.tei.xml`, tei);
    const [{ lines, labels }] = await readAnnotated(`${path}.tei.xml`);
    const counts = [lines, features.toString().split('\n')].map(
      (all) => all.filter((line) => !isBlank(line)).length,
    );
    if (Math.min(...counts) < LEAST_AGREEMENT * Math.max(...counts)) return undefined;
    return lines.map((text, at) => `${yeddaSpan({ text, label: labels[at] })}\n`).join('');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const PAPERS: Corpus = {
  origins: [
    {
      repository: 'https://github.com/kermitt2/grobid.git',
      commit: 'b8d6bec302189e29a6c358ea513f8be834004a86',
    },
  ],
  filesAmong: (paths) =>
    paths.flatMap((path) => {
      const [, name] = TEI.exec(path) ?? [];
      const [part, features] = [
        name && PART_BY_REMAINDER[crc32(name) % 7],
        `${FOLDER}/raw/${name}.training.segmentation`,
      ];
      return part && paths.includes(features)
        ? { sources: [path, features], target: `${part}/${name}.txt.ann` }
        : [];
    }),
  convert: ([tei, features]) => segmentationToYedda(tei, features),
};
