// npm run bench -- [--corpora FOLDER] [benchmark…]. Run it with nothing else on the machine.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ablation } from './ablation.js';
import { accuracy, decision, mammography } from './accuracy.js';
import { paper, species } from './bundled.js';
import { backends, kernels } from './compute.js';
import { jobs } from './jobs.js';
import { fineTuning, journals } from './journals.js';
import { hints, kinds } from './kinds.js';
import type { Bench } from './measure.js';
import { pdf } from './pdf.js';
import { folder, predict, queue, server, start } from './predicting.js';
import { reviewPage } from './review-page.js';
import { reviewLoop, slips } from './review.js';
import { spark } from './spark.js';
import { classical, crf, csv, models, rnn, scaling, threads, training } from './training.js';

const BENCHMARKS: Readonly<Record<string, (bench: Bench) => void | Promise<void>>> = {
  ...{
    training,
    rnn,
    crf,
    accuracy,
    kinds,
    hints,
    decision,
    species,
    paper,
    journals,
    fineTuning,
    ablation,
    classical,
    spark,
    models,
    mammography,
    csv,
  },
  ...{ jobs, predict, pdf, folder, server, start, threads, scaling, kernels, backends, queue },
  ...{ reviewPage, reviewLoop, slips },
};

const { values, positionals } = parseArgs({
  options: { corpora: { type: 'string', default: 'corpora' } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : Object.keys(BENCHMARKS);

if (!names.every((name) => Object.hasOwn(BENCHMARKS, name))) {
  console.error(`The benchmarks are: ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exitCode = 2;
} else if (!existsSync(join(values.corpora, 'taxonomy'))) {
  console.error(
    `There is no ${values.corpora}/taxonomy. Run "npm run corpus" first, or name the folder with --corpora.`,
  );
  process.exitCode = 1;
} else {
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}\n`);
  const scratch = mkdtempSync(join(tmpdir(), 'linetag-bench-'));
  try {
    for (const name of names) {
      console.log(`## ${name}\n`);
      await BENCHMARKS[name]({ corpora: values.corpora, scratch });
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
