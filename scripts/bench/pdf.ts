import { existsSync, readdirSync, rmSync } from 'node:fs';
import { type Bench, inTurns, linetag, measure, type Measured, print } from './measure.js';

const FOLDERS = ['species', 'pdf'];
const EACH_IN_TURN = 'for file; do pdftotext -q "$file" /dev/null; done';

function pdfsIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.filter((name) => name.endsWith('.pdf')).map((name) => `${folder}/${name}`);
}

function extraction(files: readonly string[], output: string): Measured {
  rmSync(output, { force: true });
  return linetag('extract', ...files, '--model', 'species', '--threads', '2', '--output', output);
}

/** Extracting the records of each folder of PDFs, against Poppler's extraction of their text alone. */
export function pdf({ corpora, scratch }: Bench): void {
  const rows = FOLDERS.flatMap((folder) => {
    const files = pdfsIn(`${corpora}/${folder}`);
    if (files.length === 0) return [];
    const { theirs, ours } = inTurns(
      7,
      () => measure(['bash', '-c', EACH_IN_TURN, 'bash', ...files]),
      () => extraction(files, `${scratch}/records.jsonl`),
    );
    return Object.entries({ pdftotext: theirs, 'linetag extract': ours }).map(([run, own]) => ({
      PDFs: `${files.length} in ${folder}`,
      run,
      seconds: own.seconds,
      'speed by the clock': theirs.seconds / own.seconds,
      'CPU seconds': own.cpuSeconds,
      'speed by CPU time': theirs.cpuSeconds / own.cpuSeconds,
      MB: own.megabytes,
    }));
  });
  if (rows.length > 0) print(rows);
  else console.log(`Put some PDFs in ${corpora}/pdf to measure this.\n`);
}
